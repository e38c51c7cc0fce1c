#include <maeig/proof/bounds/upper_hull.h>
#include <maeig/proof/bounds/weighted_roof.h>

namespace maeig
{
namespace
{
/// Near the boundary masses are tiny: they converge last, and rounding moves them most. Those nodes
/// hardly count in λ, so they are asked for more than they need, which costs about the @p
/// tolerance.
template <int dim>
std::vector<double> generous_weights(const SafeLattice<dim> &safe, const double tolerance)
{
  const double deepest = *std::max_element(safe.depths.begin(), safe.depths.end());
  std::vector<double> weights = safe.weights;
  for (std::size_t node = 0; node < weights.size(); ++node)
    weights[node] *= 1 + tolerance / 10 * std::pow(deepest / safe.depths[node], 2);
  return weights;
}
} // namespace

template <int dim>
WeightedRoof<dim>::WeightedRoof(const std::shared_ptr<const Hull<dim>> &polytope, const double size,
                                const double tolerance, const WeightedRoof *coarser,
                                const Team &team)
    : safe(polytope, size), tolerance(tolerance),
      operators(safe.lattice, {}, team, generous_weights(safe, tolerance)), equation(operators),
      iteration(equation, operators, true)
{
  iterate.u = coarser != nullptr ? operators.start_from(SmoothRoof<dim>(coarser->operators.roof))
                                 : operators.start_from_faces();
  iteration.start(iterate, coarser != nullptr ? coarser->iterate.eigenvalue : 1);
}

template <int dim>
void WeightedRoof<dim>::step()
{
  const double before = iterate.residual.weighted;
  iteration.apply(iterate);
  equation.update_source(iterate);
  idle_steps += before < tolerance && iterate.residual.weighted > 0.9 * before ? 1 : 0;
}

template <int dim>
bool WeightedRoof<dim>::is_done() const
{
  bool is_met = true;
  for (unsigned int node = 0; node < lattice().n_nodes(); ++node)
    is_met =
        is_met && iterate.invariant.local_element(node) * operators.mass().local_element(node) >=
                      (1 - tolerance) * iterate.source.local_element(node) * safe.weights[node] *
                          operators.to_solver.determinant();
  return is_met || idle_steps >= 3;
}

template <int dim>
proof::Certificate<dim> WeightedRoof<dim>::certificate() const
{
  proof::Certificate<dim> result;
  for (unsigned int point = 0; point < lattice().n_nodes() + lattice().vertices.size(); ++point)
    result.points.push_back(lattice().coordinates(point));
  result.heights = heights_of(iterate.u);
  result.weights = safe.weights;
  // Cells may disagree about slivers, and a proof needs simplices that fit together exactly.
  result.simplices = exact::upper_hull(result.points, result.heights);
  result.guests = safe.guests;
  result.centre = safe.centre;
  return result;
}

MAEIG_INSTANTIATE(class WeightedRoof);
} // namespace maeig
