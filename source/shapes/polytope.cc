#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/geometry/polytope_domain.h>
#include <maeig/shapes/shapes.h>

namespace maeig::shapes
{
template <int dim>
std::unique_ptr<Domain<dim>> polytope(const Parameters &parameters)
{
  const std::string entry = "Domain/Vertices";
  std::vector<Point<dim>> given;
  for (const std::vector<double> &vertex : parameters.domain.vertices)
    given.push_back(to_point<dim>(vertex));

  const std::optional<AffineMap<dim>> frame = round_frame(given);
  if (!frame)
    throw InputError(
        entry,
        format("the domain is flat: the points lie in one %s, to rounding. Add a point outside it.",
               dim == 2 ? "line" : "plane"));
  const std::vector<Point<dim>> points = frame->preimages(given);
  const double rounding = 100 * frame->rounding_error();
  const Hull<dim> hull(points);
  if (const auto inside = hull.point_inside(points, std::max(1e-9, rounding)))
    throw InputError(entry, format("point %d, %s, lies inside the convex hull of the others, so a "
                                   "polytope with that vertex is not convex. Remove or move it.",
                                   *inside + 1, point_text(given[*inside])));

  std::unique_ptr<Domain<dim>> domain = simplified_polytope(*frame, hull, parameters);
  domain->given_vertices = std::move(given);
  return domain;
}

template std::unique_ptr<Domain<2>> polytope(const Parameters &);
template std::unique_ptr<Domain<3>> polytope(const Parameters &);
} // namespace maeig::shapes
