#include <maeig/base/per_dimension.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/input/parameters/shape_names.h>
#include <maeig/input/parameters/values.h>

#include <set>

namespace maeig
{
const ShapeName *ShapeName::find(const std::string &text)
{
  static const std::vector<ShapeName> names = {{"disk", "ellipsoid", 2, "ellipse"},
                                               {"disc", "ellipsoid", 2, "ellipse"},
                                               {"circle", "ellipsoid", 2, "ellipse"},
                                               {"ellipse", "ellipsoid", 2},
                                               {"ball", "ellipsoid", 3, "ellipsoid"},
                                               {"sphere", "ellipsoid", 3, "ellipsoid"},
                                               {"superellipse", "superellipsoid", 2},
                                               {"square", "box", 2, "rectangle"},
                                               {"rectangle", "box", 2},
                                               {"cube", "box", 3, "cuboid"},
                                               {"cuboid", "box", 3},
                                               {"polygon", "polytope", 2},
                                               {"triangle", "polytope", 2, nullptr, true},
                                               {"polyhedron", "polytope", 3},
                                               {"tetrahedron", "polytope", 3, nullptr, true},
                                               {"tesseract", "box", 4, "box"},
                                               {"simplex", "polytope", 0, nullptr, true}};
  for (const ShapeName &known : names)
    if (folded(text) == known.name)
      return &known;
  return nullptr;
}

void ShapeName::set_dimension(Parameters &parameters, const bool dimension_is_given) const
{
  // Balls and cubes keep their names in 4D.
  if (dimension == 0 ||
      (dimension_is_given && parameters.dimension == 4 && dimension == 3 && unequal != nullptr))
    return;
  if (dimension_is_given && parameters.dimension != dimension)
    throw InputError(
        "Domain/Shape",
        format("a %1% is %2%D, but Dimension = %3%. Set Dimension = %2%, or Shape = %4%.", name,
               dimension, parameters.dimension, shape));
  parameters.dimension = dimension;
}

void ShapeName::apply_to(DomainParameters &domain, const unsigned int dim) const
{
  const std::vector<double> &sizes =
      domain.shape == Shape::box ? domain.side_lengths : domain.semi_axes;
  if (unequal != nullptr && std::set<double>(sizes.begin(), sizes.end()).size() > 1)
    throw InputError("Domain/Shape",
                     format("a %s has one size, but %s are given. Give one, with a decimal "
                            "point, or set Shape = %s.",
                            name, values::write(sizes), unequal));
  if (!is_simplex || dim > highest_dimension)
    return;
  if (domain.vertices.empty()) {
    domain.vertices.assign(dim + 1, std::vector<double>(dim));
    for (unsigned int axis = 0; axis < dim; ++axis)
      domain.vertices[axis + 1][axis] = 1;
  }
  if (const std::size_t count = std::set(domain.vertices.begin(), domain.vertices.end()).size();
      count != dim + 1)
    throw InputError("Domain/Shape",
                     format("a %s has %d vertices, but %d are given. Correct the Vertices, "
                            "or set Shape = polytope.",
                            name, dim + 1, count));
}
} // namespace maeig
