#include <maeig/base/collective.h>
#include <maeig/solvers/blended_newton.h>

namespace maeig
{
namespace
{
constexpr double largest_blend = 0.1;

/// In 3D the factors are in single precision, whose rounding depends on the number of ranks. The
/// step must not.
double reduction(const Equation &equation)
{
  return equation.operators.dimension() == 2 ? 1e-2 : 1e-5;
}
} // namespace

BlendedNewton::BlendedNewton(const Equation &equation, Factorization &factorization,
                             const std::optional<double> eigenvalue, const bool is_close)
    : EquationIteration(equation), system(equation, factorization, reduction(equation), 0.99),
      eigenvalue(eigenvalue), is_close(is_close)
{}

Ending BlendedNewton::solve(Iterate &iterate, const IterationOptions &options,
                            const StepObserver &observer)
{
  constexpr unsigned int inner_limit = 3;
  Tolerances tolerances = options.tolerances;
  tolerances.patience = 30;
  StoppingTest stopping_test(
      tolerances, [&](const Iterate &current) { return equation.rounding_level(current); },
      [&](const Iterate &current) { return equation.is_admissible(current, tolerances.weighted); });
  equation.differentiate(iterate);
  best = {};
  bool may_go_on = true;
  const auto follow = [&](const Step &step, const Iterate &current, const bool is_last) {
    ++best.steps_since;
    if (const double residual = current.residual.weighted; residual < best.weighted_residual)
      best = {current.u, residual, residual < 0.7 * best.weighted_residual ? 0 : best.steps_since,
              best.is_final};
    may_go_on = observer(step, current, is_last || best.is_final || lacks_memory());
    return may_go_on && !best.is_final && !lacks_memory();
  };
  const Ending ending = InexactAkiController(*this, options.inner_rule,
                                             std::min(options.inner_limit, inner_limit), this)
                            .solve(iterate, stopping_test, follow);
  if (ending == Ending::stalled || ending == Ending::diverged) {
    retreat(iterate);
    equation.update_source(iterate);
  }
  return ending == Ending::interrupted && may_go_on ? Ending::stalled : ending;
}

std::optional<StepKind> BlendedNewton::step(Iterate &iterate)
{
  constexpr unsigned int steps_on_a_plateau = 7;
  if (best.weighted_residual < useful_residual && best.steps_since >= steps_on_a_plateau) {
    iterate.u = best.u;
    equation.differentiate(iterate);
    best.is_final = true;
    return StepKind::newton;
  }

  double residual = evaluate(iterate);
  if (!foothold)
    residual =
        lower_blend(iterate, is_close ? std::min(largest_blend, 1e-4 * residual) : largest_blend);
  else if (residual < 1.5 * blend)
    residual = lower_blend(iterate, std::max(0.3 * residual, 0.03 * blend));

  constexpr unsigned int patience = 15;
  if (++foothold->steps_since <= patience && std::isfinite(residual) && take_step(iterate))
    return StepKind::newton;
  retreat(iterate);
  return std::nullopt;
}

InnerError BlendedNewton::apply(Iterate &iterate)
{
  system.evaluate_frozen(iterate, blend);
  take_step(iterate);
  return inner_error(iterate);
}

double BlendedNewton::evaluate(Iterate &iterate)
{
  system.evaluate(iterate, eigenvalue, blend);
  const AdmissibleForm &form = system.form;
  std::array<double, 2> sums{};
  for (unsigned int i = 0, n = iterate.u.locally_owned_size(); i < n; ++i) {
    const double weight = equation.operators.mass().local_element(i) *
                          std::abs(iterate.u.local_element(i)) * iterate.source.local_element(i);
    // A node that is far off counts as wholly wrong, and no more.
    if (weight > 0)
      sums[0] += weight * std::min(1.0, std::abs(form.value.local_element(i)) /
                                            form.source_derivative.local_element(i));
    sums[1] += weight;
  }
  sum_in_place(iterate.u.get_mpi_communicator(), sums.data(), sums.size());
  return sums[0] / sums[1];
}

double BlendedNewton::lower_blend(Iterate &iterate, const double value)
{
  foothold = {iterate.u, eigenvalue, std::max(blend, value)};
  blend = value;
  return evaluate(iterate);
}

bool BlendedNewton::take_step(Iterate &iterate)
{
  // The coefficients change so much at a few nodes that an old factorization is of no help.
  if (!system.solve(iterate, 0))
    return false;
  const double change = system.advance(iterate.u, Vector(iterate.u), 1);
  if (eigenvalue)
    *eigenvalue *= std::exp(std::clamp(change, -0.5, 0.5));
  equation.differentiate(iterate);
  return true;
}

void BlendedNewton::retreat(Iterate &iterate)
{
  iterate.u = foothold->u;
  eigenvalue = foothold->eigenvalue;
  blend = foothold->blend = std::min(largest_blend, 100 * foothold->blend);
  foothold->steps_since = 0;
  equation.differentiate(iterate);
}
} // namespace maeig
