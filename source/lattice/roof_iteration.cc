#include <maeig/lattice/roof_iteration.h>
#include <maeig/linear/sparse_solver.h>

namespace maeig
{
namespace
{
/// Fitted to the times of `tests/benchmark/benchmark.py --lattice`.
struct RoofTuning
{
  /// Linear solves with one triangulation, and what each gains.
  static constexpr unsigned int sweeps = 4;
  static constexpr double reduction_per_sweep = 0.1;
  /// Rounding swamps the edges of a node with less than this share of its mass. It is left to be
  /// lifted.
  static constexpr double faint_share = 1e-5;
  static constexpr unsigned int most_halvings = 4;
};

double dot(const std::vector<double> &a, const std::vector<double> &b)
{
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}
} // namespace

template <int dim>
RoofIteration<dim>::RoofIteration(const Equation &equation, const LatticeOperators<dim> &operators,
                                  std::shared_ptr<const Roof<dim>> &roof, const bool is_stationary)
    : EquationIteration(equation), operators(operators), roof(roof), is_stationary(is_stationary)
{}

template <int dim>
void RoofIteration<dim>::start(Iterate &iterate, const double eigenvalue)
{
  if (const std::optional<double> &norm = equation.right_hand_side->norm)
    multiply(iterate.u, *norm / operators.norm(iterate.u));
  equation.set_source(iterate, eigenvalue);
  settle(iterate, iterate.source);
}

template <int dim>
void RoofIteration<dim>::settle(Iterate &iterate, const Vector &source)
{
  roof.reset();
  roof = operators.roof_over(iterate.u, source);
  operators.describe(*roof, iterate);
  equation.update_source(iterate);
}

/// L y = d μ (f / det H)^(1/d). The source is taken anew from each y, which costs a few cycles of
/// the multigrid where a further step would cost a triangulation.
template <int dim>
Vector RoofIteration<dim>::newton_target(const Iterate &iterate)
{
  const SparseSolver solver(roof->laplacian(), dim);
  const std::vector<double> &masses = roof->masses;
  const auto is_faint = [&](const unsigned int node) {
    return iterate.invariant.local_element(node) <=
           RoofTuning::faint_share * iterate.source.local_element(node);
  };

  const double norm = operators.norm(iterate.u);
  Vector u = iterate.u;
  Vector source;
  std::vector<double> load(masses.size());
  std::vector<double> product(masses.size());
  for (unsigned int sweep = 0; sweep < RoofTuning::sweeps; ++sweep) {
    equation.right_hand_side->evaluate(u, source);
    const std::vector<double> y = heights_of(u);
    solver.matrix.multiply(product.data(), y.data());
    for (unsigned int node = 0; node < load.size(); ++node)
      if (is_faint(node)) {
        load[node] = product[node] = 0;
      } else {
        const double ratio = source.local_element(node) / iterate.invariant.local_element(node);
        load[node] = masses[node] * (dim == 2 ? std::sqrt(ratio) : std::cbrt(ratio));
      }
    // This stands for d λ^(1/d), and leaves nothing along y to solve for.
    const double factor = dot(y, product) / dot(y, load);
    for (unsigned int node = 0; node < load.size(); ++node)
      load[node] = factor * load[node] - product[node];
    n_cg_iterations += solver.solve(product, load, RoofTuning::reduction_per_sweep);
    ++n_solves;
    for (unsigned int node = 0; node < load.size(); ++node)
      u.local_element(node) = -(y[node] + product[node]);
    multiply(u, norm / operators.norm(u));
  }
  for (unsigned int node = 0; node < load.size(); ++node)
    u.local_element(node) = is_faint(node) ? 0 : u.local_element(node);
  return u;
}

template <int dim>
InnerError RoofIteration<dim>::apply(Iterate &iterate)
{
  const Vector from = iterate.u;
  const Vector frozen = iterate.source;
  const double eigenvalue = iterate.eigenvalue;
  const double residual = iterate.residual.weighted;
  // Either may rise in a good step: λ by the lifts, and the residual far from the solution.
  const auto is_better = [&] {
    return iterate.residual.weighted < (is_stationary ? 1 : 2) * residual ||
           (is_stationary && iterate.eigenvalue < eigenvalue);
  };
  Vector to = newton_target(iterate);
  const bool is_finite = std::isfinite(operators.norm(to));
  for (unsigned int halvings = 0;; ++halvings, to.sadd(0.5, 0.5, from)) {
    const bool gives_up = !is_finite || halvings > RoofTuning::most_halvings;
    iterate.u = gives_up ? from : to;
    settle(iterate, frozen);
    if (gives_up || is_better())
      break;
  }
  iterate.source = frozen;
  return inner_error(iterate);
}

template class RoofIteration<2>;
template class RoofIteration<3>;
} // namespace maeig
