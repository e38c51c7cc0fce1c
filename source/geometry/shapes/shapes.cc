#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/geometry/shapes/shapes.h>
#include <maeig/input/parameters/implied.h>

namespace maeig
{
double shapes::blur_by(const double distance, const double rounding_of_frame,
                       const std::string &entry, Notes &notes)
{
  const double blur = distance <= usual_blur(rounding_of_frame) ? 0 : distance < 1 ? distance : 1;
  if (blur > 1e-7)
    notes.warn(format("%s: rounding leaves the boundary open by %.0e of the domain's size. Write "
                      "it without large numbers that cancel.",
                      entry, blur));
  return blur;
}

template <int dim>
Domain<dim> make_domain(const Parameters &parameters, Notes &notes)
{
  std::map<Shape, Domain<dim> (*)(const Parameters &, Notes &)> makers = {
      {Shape::ellipsoid, shapes::ellipsoid<dim>},
      {Shape::superellipsoid, shapes::superellipsoid<dim>},
      {Shape::box, shapes::box<dim>},
      {Shape::polytope, shapes::polytope<dim>},
      {Shape::level_set, shapes::level_set<dim>},

      {Shape::support_function, shapes::support_function<dim>}};
  if constexpr (has_meshes(dim))
    makers[Shape::mesh_file] = shapes::mesh_file<dim>;
  const Shape shape = parameters.domain.shape;
  Domain<dim> domain = makers.at(shape)(parameters, notes);
  const std::string entry = "Domain/" + entry_with_the_size(shape);

  // det D²u of the normalized eigenfunction scales like volume^(-2 - d/2), and must be a double.
  const double volume = domain.frame.determinant();
  if (!(volume > 1e-75 && volume < 1e75 && std::isfinite(domain.frame.rounding_error())))
    throw InputError(entry,
                     "the domain is too small or too large for double precision. Choose units in "
                     "which its volume is between 1e-70 and 1e70.");

  // A formula for a coordinate may lose more than the digit that the frame allows for.
  const std::vector<double> &doubts = parameters.domain.rounding.doubts;
  const Tensor<2, dim> columns = transpose(invert(domain.frame.matrix));
  double blur = 0;
  for (unsigned int axis = 0; axis < std::min<std::size_t>(dim, doubts.size()); ++axis)
    blur += doubts[axis] * columns[axis].norm();
  domain.blur += shapes::blur_by(blur, domain.frame.rounding_error(), entry, notes);
  return domain;
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(make_domain);
} // namespace maeig
