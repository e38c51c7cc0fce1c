#include <maeig/lattice/gap_effect.h>

namespace maeig
{
/// δλ / λ = −(d + 1) ∫ gap(p) dp / Σ μ z, over all slopes p of the roof. The gap is of degree 1 in
/// p, so each direction counts with the power d + 1 of the steepest slope in it.
template <int dim>
Sampled gap_effect(const Roof<dim> &roof, const Outline<dim> &outline, const double directions)
{
  const Lattice<dim> &lattice = *roof.lattice;
  const double energy =
      std::inner_product(roof.masses.begin(), roof.masses.end(), roof.heights.begin(), 0.0) /
      lattice.to_frame.determinant();

  // A plane that rests on the outline is tilted until it touches the roof. On a concave roof, a
  // node that stops it sooner than its neighbours is the one that it touches.
  unsigned int touched = roof.highest_node();
  const auto weight = [&](const Tensor<1, dim> &direction, const double reach) {
    const Tensor<1, dim> normal = direction * lattice.to_frame.matrix;
    const double offset = reach - direction * lattice.to_frame.offset;
    const auto slope_at = [&](const unsigned int node) {
      return roof.heights[node] / (offset - normal * lattice.point(node));
    };
    double steepest = slope_at(touched);
    for (unsigned int last = Roof<dim>::none; std::exchange(last, touched) != touched;)
      roof.for_each_edge(last, [&](const unsigned int other, double /*weight*/) {
        if (other < lattice.n_nodes && slope_at(other) > steepest) {
          steepest = slope_at(other);
          touched = other;
        }
      });
    return std::pow(steepest, dim + 1) / energy;
  };
  return outline.weighted_gap(weight, directions);
}

template Sampled gap_effect(const Roof<2> &, const Outline<2> &, double);
template Sampled gap_effect(const Roof<3> &, const Outline<3> &, double);
} // namespace maeig
