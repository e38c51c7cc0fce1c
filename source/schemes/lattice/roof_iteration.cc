#include <maeig/base/per_dimension.h>
#include <maeig/schemes/lattice/roof_iteration.h>

#include <numeric>

namespace maeig
{
namespace
{
/// Fitted to the times of tests/benchmark/lattice.py.
struct RoofTuning
{
  /// Of the residual, by a linear solve.
  static constexpr PerDimension<double> reduction{5e-3, 2e-2, 2e-2};
  static constexpr double reduction_for_a_source = 1e-3;
  /// It is close enough even where z is tiny.
  static constexpr double reduction_for_influence = 1e-7;
  /// No step leaves a node less than this share of its height.
  static constexpr double least_share_of_height = 0.25;
  /// Next to the boundary the masses are far from linear in the heights, and all later steps gain
  /// this multiple of the quadratic model. Fitted to lattices that were solved to the end, on which
  /// it is 1.1 to 1.35.
  static constexpr double full_gain = 1.2;
  static constexpr unsigned int most_halvings = 6;
  /// Below this misfit, a Dirichlet problem is close to a solution even if that is unstable.
  static constexpr double close_misfit = 0.2;
  /// A misfit this small is rounding, which a good step may raise.
  static constexpr double tiny_misfit = 1e-11;
  /// An inner loop ends after so many steps that leave more than this share of both its errors.
  static constexpr unsigned int most_idle_steps = 3;
  static constexpr double progress = 0.9;
};
} // namespace

template <int dim>
RoofIteration<dim>::RoofIteration(const Equation &equation, LatticeOperators<dim> &operators,
                                  const bool is_stationary)
    : EquationIteration(equation), operators(operators), is_stationary(is_stationary)
{}

template <int dim>
void RoofIteration<dim>::start(Iterate &iterate, const double eigenvalue)
{
  // A node on or beyond the last outline has no height yet, and would want no mass.
  const double shallowest = 1e-6 * iterate.u.linfty_norm();
  for (double &value : iterate.u)
    value = value < 0 ? value : -shallowest;
  if (const std::optional<double> &norm = equation.right_hand_side->norm)
    multiply(iterate.u, *norm / operators.norm(iterate.u));
  equation.set_source(iterate, eigenvalue);
  settle(iterate, iterate.source);
  update_source(iterate);
}

template <int dim>
void RoofIteration<dim>::settle(Iterate &iterate, const Vector &source)
{
  planned.reset();
  operators.settle(iterate, source);
}

/// The usual weights of a Dirichlet problem are traces, which are huge next to the boundary here.
template <int dim>
void RoofIteration<dim>::update_source(Iterate &iterate) const
{
  equation.update_source(iterate);
  if (!equation.is_eigenproblem())
    iterate.residual.weighted = misfit(iterate);
}

template <int dim>
OuterState RoofIteration<dim>::freeze_source(Iterate &iterate)
{
  const OuterState state = EquationIteration::freeze_source(iterate);
  if (!equation.is_eigenproblem())
    iterate.residual.weighted = misfit(iterate);
  return state;
}

template <int dim>
double RoofIteration<dim>::misfit(const Iterate &iterate) const
{
  std::array<double, 3> sums{};
  auto &[miss, of_masses, of_source] = sums;
  for (unsigned int i = 0, n = iterate.u.locally_owned_size(); i < n; ++i) {
    const double weight = -operators.unit_mass(i) * iterate.u.local_element(i);
    const double f = iterate.source.local_element(i);
    miss += weight * std::abs(iterate.invariant.local_element(i) - f);
    of_masses += weight * iterate.invariant.local_element(i);
    of_source += weight * f;
  }
  sum_in_place(operators.roof.team.communicator, sums.data(), sums.size());
  return miss == 0 ? 0 : miss / std::min(of_masses, of_source);
}

template <int dim>
auto RoofIteration<dim>::next_step(const Iterate &iterate) -> const NewtonStep &
{
  if (planned)
    return *planned;
  const Roof<dim> &roof = operators.roof;
  Linearization<dim> linear(
      operators, iterate, &equation,
      is_stationary ? RoofTuning::reduction(dim) : RoofTuning::reduction_for_a_source, count);
  if (!equation.is_eigenproblem() &&
      (has_users_start || iterate.residual.weighted < RoofTuning::close_misfit))
    linear.insist();
  const std::vector<double> &z = linear.heights;
  auto &[change, gain] = planned.emplace(NewtonStep{linear.solve(linear.residual), {}});
  if (equation.is_eigenproblem() && !is_stationary) {
    // The size of u matters, and is to stay as it is.
    const std::vector<double> growth = linear.growth();
    change = linear.combined(change, -linear.dot(z, change) / linear.dot(z, growth), growth);
  }
  gain.heights = std::sqrt(linear.dot(change, change) / linear.dot(z, z));
  if (!is_stationary)
    return *planned;
  std::vector<double> &excess = linear.residual;
  for (std::size_t i = 0; i < excess.size(); ++i)
    excess[i] = roof.masses[i] - (z[i] > 0 ? roof.masses[i] * iterate.source.local_element(i) /
                                                 iterate.invariant.local_element(i)
                                           : 0);
  gain.eigenvalue = RoofTuning::full_gain * (dim + 1) / 2.0 * linear.dot(excess, change) /
                    linear.dot(roof.masses, z);
  const unsigned int top = roof.heights.top;
  gain.depth = roof.own.contains(top) ? change[top - roof.own.first] / roof.heights[top] : 0;
  sum_in_place(roof.team.communicator, &gain.depth, 1);
  gain.depth -= linear.dot(z, change) / linear.dot(z, z);
  return *planned;
}

/// A step keeps ‖z‖, so A ψ has to be a multiple of z.
template <int dim>
std::vector<double> RoofIteration<dim>::influence(const Iterate &iterate)
{
  if (is_stationary)
    return {};
  Linearization<dim> linear(operators, iterate, &equation, RoofTuning::reduction_for_influence,
                            count);
  linear.insist();
  const std::vector<double> &z = linear.heights;
  const std::vector<double> growth = linear.growth();
  const std::vector<double> response = linear.solve(z);
  const std::vector<double> stiffness = linear.stiffness();
  return linear.combined(
      growth, linear.dot(stiffness, growth) / (linear.dot(z, z) - linear.dot(stiffness, response)),
      response);
}

template <int dim>
std::vector<double> RoofIteration<dim>::response_to(const std::vector<double> &masses,
                                                    const Iterate &iterate)
{
  Linearization<dim> linear(operators, iterate, &equation, RoofTuning::reduction_for_a_source,
                            count);
  linear.insist();
  return linear.solve(masses);
}

template <int dim>
void RoofIteration<dim>::take_step(Iterate &iterate, const std::vector<double> &change,
                                   const std::function<bool()> &is_better)
{
  const Vector from = iterate.u;
  const Vector frozen = iterate.source;
  const bool is_finite =
      !on_any_rank(operators.roof.team.communicator,
                   !std::isfinite(std::accumulate(change.begin(), change.end(), 0.0)));
  double length = operators.depth_per_height(from);
  for (unsigned int halvings = 0;; ++halvings, length /= 2) {
    const bool gives_up = !is_finite || halvings > RoofTuning::most_halvings;
    for (unsigned int i = 0; i < change.size(); ++i)
      iterate.u.local_element(i) =
          std::min(from.local_element(i) - (gives_up ? 0 : length * change[i]),
                   RoofTuning::least_share_of_height * from.local_element(i));
    settle(iterate, frozen);
    if (is_better() || gives_up)
      break;
  }
  iterate.source = frozen;
}

template <int dim>
InnerError RoofIteration<dim>::apply(Iterate &iterate)
{
  next_step(iterate);
  const double eigenvalue = iterate.eigenvalue;
  const double residual = iterate.residual.weighted;
  // Either may rise in a good step: λ by the lifts, and the residual far from the solution.
  take_step(iterate, std::vector<double>(std::move(planned->change)), [&] {
    update_source(iterate);
    // Without a solution, a Dirichlet problem would run away by doubling it.
    const bool may_rise =
        !is_stationary && (equation.is_eigenproblem() || residual < RoofTuning::close_misfit);
    return iterate.residual.weighted < (may_rise ? 2 : 1) * residual ||
           (is_stationary && iterate.eigenvalue < eigenvalue);
  });
  return inner_error(iterate);
}

template <int dim>
InnerError RoofIteration<dim>::apply_to_frozen_source(Iterate &iterate)
{
  Linearization<dim> linear(operators, iterate, nullptr, RoofTuning::reduction_for_a_source, count);
  const double before = std::max(misfit(iterate), RoofTuning::tiny_misfit);
  take_step(iterate, linear.solve(linear.residual), [&] { return misfit(iterate) < 2 * before; });
  return inner_error(iterate);
}

template <int dim>
OuterState RoofSubproblem<dim>::freeze_source(Iterate &iterate)
{
  least.reset();
  return newton.freeze_source(iterate);
}

template <int dim>
InnerError RoofSubproblem<dim>::apply(Iterate &iterate)
{
  InnerError error = newton.apply_to_frozen_source(iterate);
  const bool is_idle = least && error.largest >= RoofTuning::progress * least->largest &&
                       error.deficit >= RoofTuning::progress * least->deficit;
  idle_steps = is_idle ? idle_steps + 1 : 0;
  error.is_final = idle_steps >= RoofTuning::most_idle_steps;
  least = {std::min(error.largest, least.value_or(error).largest),
           std::min(error.deficit, least.value_or(error).deficit)};
  return error;
}

MAEIG_INSTANTIATE_TO_4D(class RoofIteration);
MAEIG_INSTANTIATE_TO_4D(class RoofSubproblem);
} // namespace maeig
