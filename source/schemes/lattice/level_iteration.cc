#include <maeig/base/per_dimension.h>
#include <maeig/numerics/solvers/inexact_aki_controller.h>
#include <maeig/schemes/lattice/level_iteration.h>

namespace maeig
{
namespace
{
/// Fitted to seeds below 100 of tests/benchmark/lattice_estimates.py.
struct IterationEstimate
{
  /// The gain of the step that is not taken is right to this share.
  static constexpr double error_of_gain = 0.15;
  /// Derived: λ is stationary, so the gain goes with the square of the weighted residual. It is not
  /// worth computing while this multiple of that is too much.
  static constexpr double least_gain_per_squared_residual = 0.1;
  /// Algorithm 1 leaves a smooth error, for which the gain is less exact. So it goes further.
  static constexpr double share_for_frozen_sources = 0.1;
  /// Where λ is not stationary, the iteration may leave this share of the lattice's remainder.
  static constexpr double share_of_remainder = 0.1;
  /// Or this share of the target, since a source mostly leaves far more than the remainder.
  static constexpr double share_of_target = 1e-3;
  /// A cell is as thin as its source is small, and rounding leaves it no shape below this share of
  /// the largest source, times the nodes along an axis. Such nodes are left on the roof of the
  /// others. Fitted to |u|^10 on the disk, where the cells then still settle.
  static constexpr double least_share_of_source = 2e-11;
  /// If they have the share s of Σ z f, that costs the answer this factor times a power of s.
  /// Fitted to |u|^10 with larger shares.
  static constexpr double for_faint_nodes = 2;
  static constexpr PerDimension<double> power_for_faint_nodes{0.9, 0.7, 0.6};
  /// In the Dirichlet problem the step that is not taken may be this multiple of h². The step is
  /// not worth computing while the weighted residual is so many times that.
  static constexpr double step_per_h_squared = 0.05;
  static constexpr double residual_per_step = 1000;
  /// Derived: rounding the heights moves each mass by some ε/h² of the mean.
  static constexpr double rounding_of_masses = 1e-15;
  /// The steps without progress that are a stall: Newton's, and those of Algorithm 1.
  static constexpr unsigned int patience = 8;
  static constexpr unsigned int patience_for_frozen_sources = 30;
  /// A stalled iteration is kept if it leaves less error than this, which the estimate then counts.
  static constexpr double useful_error = 1e-3;
};
} // namespace

template <int dim>
LevelIteration<dim>::LevelIteration(const RunContext<dim> &context, const Plan &plan,
                                    const LatticeSize &size, LatticeOperators<dim> &operators,
                                    const PlacedNodes<dim> &nodes, Iterate &iterate)
    : equation(context.problem.equation_on(nodes)),
      newton(equation, operators, context.problem.kind.is_stationary()), context(context),
      plan(plan), size(size), operators(operators), nodes(nodes), iterate(iterate)
{
  newton.has_users_start = context.problem.initial_function || context.problem.earlier.values;
  if (kind.has_formula)
    operators.least_share_of_mass =
        IterationEstimate::least_share_of_source * std::pow(size.nodes(), 1.0 / dim);
}

template <int dim>
void LevelIteration<dim>::start_cold()
{
  iterate.u = operators.start_from_faces();
  // It only sizes the lifts of hidden nodes, and this function hides none.
  iterate.eigenvalue = 1;
  if (!kind.is_eigenproblem())
    fit_the_size();
  if (!is_flat())
    start_warm();
  // The user's function need not vanish on the boundary, so it enters as in Algorithm 1.
  if (const std::optional<Vector> source =
          context.problem.source_of_initial_function(equation, nodes);
      source && !is_flat()) {
    solve_for(*source);
    if (!kind.is_eigenproblem()) {
      // On an unstable branch that step magnifies an error in size, so the user's size stays.
      const double ratio =
          operators.inner_product(*context.problem.initial_values(nodes), *source) /
          operators.inner_product(iterate.u, *source);
      multiply(iterate.u, ratio > 0 ? ratio : 1);
    }
    start_warm();
  }
}

/// The least multiple of u whose masses are on average no less than its own f asks for. If f always
/// asks for more, it takes the one that comes closest.
template <int dim>
void LevelIteration<dim>::fit_the_size()
{
  iterate.source = iterate.u;
  iterate.source = 1e-30;
  operators.settle(iterate, iterate.source);
  const Vector shape = iterate.u;
  const double energy = operators.inner_product(shape, iterate.invariant);
  constexpr int lowest = -200;
  double best = 1;
  double least_excess = HUGE_VAL;
  for (int exponent = lowest; exponent <= -lowest && least_excess > 1; ++exponent) {
    const double factor = std::ldexp(1, exponent);
    iterate.u.equ(factor, shape);
    equation.set_source(iterate, 1);
    if (const double excess =
            operators.inner_product(shape, iterate.source) / (power_of(factor, dim) * energy);
        excess < least_excess) {
      least_excess = excess;
      best = exponent == lowest && excess <= 1
                 ? 0
                 : factor * std::min(std::pow(excess, 1.0 / dim), 1.0);
    }
  }
  iterate.u.equ(best, shape);
  if (best > 0)
    return;
  iterate.invariant = 0;
  for (Vector &component : iterate.hessian)
    component = 0;
  iterate.source = 0;
  iterate.residual = {};
}

template <int dim>
void LevelIteration<dim>::solve_for(const Vector &source)
{
  constexpr unsigned int most_steps = 20;
  constexpr double close_enough = 1e-2;
  // An eigenfunction has its size already, and a Dirichlet problem gets that of the source.
  const double ratio = operators.inner_product(iterate.u, source) /
                       operators.inner_product(iterate.u, iterate.invariant);
  iterate.source = source;
  if (kind.is_eigenproblem())
    multiply(iterate.source, 1 / ratio);
  else
    multiply(iterate.u, std::pow(ratio, 1.0 / dim));
  operators.settle(iterate, iterate.source);
  for (unsigned int step = 0; step < most_steps && newton.misfit(iterate) > close_enough; ++step)
    newton.apply_to_frozen_source(iterate);
}

template <int dim>
double LevelIteration<dim>::share_of_faint_nodes() const
{
  Vector faint = iterate.source;
  const double least = operators.least_share_of_mass * faint.linfty_norm();
  for (double &value : faint)
    value = value > least ? 0 : value;
  const double part = operators.inner_product(iterate.u, faint);
  return part == 0 ? 0 : part / operators.inner_product(iterate.u, iterate.source);
}

template <int dim>
double LevelIteration<dim>::error_of_faint_nodes() const
{
  return kind.has_formula
             ? IterationEstimate::for_faint_nodes *
                   std::pow(share_of_faint_nodes(), IterationEstimate::power_for_faint_nodes(dim))
             : 0;
}

template <int dim>
double LevelIteration<dim>::largest_gain() const
{
  if (!kind.is_eigenproblem())
    return IterationEstimate::step_per_h_squared * std::pow(size.nodes(), -2.0 / dim);
  return (freezes_the_source ? IterationEstimate::share_for_frozen_sources : 1) *
         size.largest_gain(plan.target);
}

template <int dim>
Tolerances LevelIteration<dim>::tolerances() const
{
  const SolverParameters &solver = context.parameters.solver;
  Tolerances tolerances;
  tolerances.residual = std::numeric_limits<double>::infinity();
  if (kind.is_stationary())
    tolerances.weighted =
        std::sqrt(largest_gain() / IterationEstimate::least_gain_per_squared_residual);
  else if (kind.is_eigenproblem())
    tolerances.weighted = std::max(
        {IterationEstimate::share_of_remainder * size.remainder() / kind.first_order_sensitivity(),
         IterationEstimate::share_of_target * plan.target, 2 * share_of_faint_nodes(),
         IterationEstimate::rounding_of_masses * std::pow(size.nodes(), 2.0 / dim)});
  else
    tolerances.weighted = std::min(
        (freezes_the_source ? 1 : IterationEstimate::residual_per_step) * largest_gain(), 0.05);
  if (plan.target == 0 || solver.tolerance < SolverParameters().tolerance)
    tolerances.weighted = std::min(tolerances.weighted, solver.tolerance);
  tolerances.maximum_iterations = solver.maximum_iterations;
  tolerances.patience = freezes_the_source ? IterationEstimate::patience_for_frozen_sources
                                           : IterationEstimate::patience;
  return tolerances;
}

template <int dim>
bool LevelIteration<dim>::is_close()
{
  if (kind.is_eigenproblem() && !kind.is_stationary()) {
    error = kind.first_order_sensitivity() * iterate.residual.weighted;
    return true;
  }
  rest = newton.next_step(iterate);
  const double gain = kind.is_eigenproblem() ? std::abs(rest.gain.eigenvalue) : rest.gain.heights;
  error = (kind.is_eigenproblem() ? IterationEstimate::error_of_gain : 1) * gain;
  return gain <= largest_gain();
}

template <int dim>
SolveReport LevelIteration<dim>::run(const WorkObserver &observer)
{
  const auto work = [&] { return Work{newton.count.solves, newton.count.cg_iterations}; };
  if (is_flat())
    return {observer({}, iterate, work(), true) ? Ending::converged : Ending::interrupted, true, 1};
  StoppingTest stopping_test(
      tolerances(), [](const Iterate & /*current*/) { return Residual(); },
      [&](const Iterate & /*current*/) { return is_close(); });
  RoofSubproblem<dim> subproblem(newton);
  const IterationOptions options = context.iteration_options(plan, size.level);
  Ending ending = (freezes_the_source
                       ? InexactAkiController(subproblem, options.inner_rule, options.inner_limit)
                       : InexactAkiController(newton, InnerRule::relative(), 1))
                      .solve(iterate, stopping_test,
                             [&](const Step &step, const Iterate &current, const bool is_last) {
                               return observer(step, current, work(), is_last);
                             });
  if ((ending == Ending::converged || ending == Ending::stalled) && !is_close()) {
    // So far from the solution, the gain is only a guess.
    error = kind.is_eigenproblem()
                ? std::max(std::abs(rest.gain.eigenvalue), std::pow(iterate.residual.weighted, 2))
                : std::max(rest.gain.heights, iterate.residual.weighted);
    if (stopping_test.is_in_overtime())
      ending = Ending::stalled;
    else if (ending == Ending::converged)
      ending = Ending::iteration_limit;
  }
  // The same may come of an equation that has no solution.
  if (ending == Ending::stalled && plan.target > 0 && error < IterationEstimate::useful_error &&
      !context.problem.may_lack_solution())
    ending = Ending::converged;
  equation.check_source(iterate);
  return {ending, std::isfinite(iterate.residual.relative), iterate.eigenvalue, work()};
}

MAEIG_INSTANTIATE_TO_4D(class LevelIteration);
} // namespace maeig
