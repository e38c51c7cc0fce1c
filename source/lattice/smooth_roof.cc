#include <maeig/lattice/smooth_roof.h>

namespace maeig
{
template <int dim>
SmoothRoof<dim>::SmoothRoof(std::shared_ptr<const Roof<dim>> given)
    : roof(std::move(given)), from_frame(invert(roof->lattice->to_frame.matrix)),
      slopes(roof->lattice->n_nodes)
{
  for (unsigned int node = 0; node < slopes.size(); ++node)
    slopes[node] = roof->slope(node);
}

/// A quadratic function lies halfway between its chords and its tangent planes.
template <int dim>
Sample<dim> SmoothRoof<dim>::operator()(const Point<dim> &in_frame) const
{
  const Point<dim> x(from_frame * (in_frame - roof->lattice->to_frame.offset));
  last_simplex = roof->locate(x, last_simplex);
  const auto &simplex = roof->simplices[last_simplex];
  const SimplexShape<dim> shape(*roof->lattice, simplex);
  const Tensor<1, dim> chord = shape.slope(roof->heights_of(simplex));
  Sample<dim> sample{roof->heights[simplex[0]] + chord * (x - shape.corners[0]), chord};
  for (unsigned int k = 0; k <= dim && sample.u > 0; ++k)
    if (simplex[k] < slopes.size()) {
      const Tensor<1, dim> bend =
          std::clamp(shape.share(k, x), 0.0, 1.0) * (slopes[simplex[k]] - chord);
      sample.u += std::max(bend * (x - shape.corners[k]) / 2, 0.0);
      sample.gradient += bend;
    }
  return {std::max(sample.u, 0.0), sample.gradient * from_frame};
}

template class SmoothRoof<2>;
template class SmoothRoof<3>;
} // namespace maeig
