#include <maeig/geometry/meshing/polytope_mesher.h>
#include <maeig/geometry/shapes/shapes.h>

namespace maeig::shapes
{
template <int dim>
Domain<dim> box(const Parameters &parameters, Notes & /*notes*/)
{
  auto frame = AffineMap<dim>::scaling(parameters.domain.side_lengths);
  frame.matrix /= 2;
  for (unsigned int axis = 0; axis < dim; ++axis)
    frame.offset[axis] = frame.matrix[axis][axis];
  Domain<dim> domain = exact_polytope(frame, Hull<dim>(cube_vertices<dim>()).simplified(1e-12));
  std::get<FlatBoundary<dim>>(domain.boundary).is_box = true;
  // The frame takes these to 0 and to the lengths without rounding.
  for (const Point<dim> &vertex : cube_vertices<dim>())
    domain.given_vertices.push_back(frame(vertex));
  return domain;
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(box);
} // namespace maeig::shapes
