#include <maeig/geometry/shapes/shapes.h>

namespace maeig::shapes
{
template <int dim>
Domain<dim> ellipsoid(const Parameters &parameters, Notes & /*notes*/)
{
  CurvedBoundary<dim> sphere{[](const Point<dim> &x) { return x / x.norm(); }};
  sphere.is_sphere = sphere.is_smooth = true;
  return {AffineMap<dim>::scaling(parameters.domain.semi_axes), ConvexSet<dim>::unit_ball(2),
          sphere, volume_of_unit_ball(dim)};
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(ellipsoid);
} // namespace maeig::shapes
