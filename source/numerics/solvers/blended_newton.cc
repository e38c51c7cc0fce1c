#include <maeig/base/collective.h>
#include <maeig/base/per_dimension.h>
#include <maeig/numerics/solvers/blended_newton.h>

namespace maeig
{
namespace
{
/// Fitted so that the random polygons and polyhedra of tests/program/test_properties.py converge
/// from the start function, in few steps.
struct BlendTuning
{
  /// ε at a cold start, and the most that it ever is.
  static constexpr double largest = 0.1;
  /// ε over the residual, at a start from the solution on other cells.
  static constexpr double warm_share = 1e-4;
  /// ε is lowered once the residual is below this multiple of it. It becomes a share of the
  /// residual, but falls by no more than a factor at a time.
  static constexpr double settled = 1.5;
  static constexpr double share_of_residual = 0.3;
  static constexpr double steepest_fall = 0.03;
  /// After so many steps at one ε it goes back, and raises ε by a factor.
  static constexpr unsigned int patience = 15;
  static constexpr double retreat = 100;
  /// A residual is progress if it is below this share of the best. So many steps without any are
  /// a plateau, and so many a stall.
  static constexpr double progress = 0.7;
  static constexpr unsigned int plateau = 7;
  static constexpr unsigned int stall = 30;
  /// Newton steps in one inexact AKI step.
  static constexpr unsigned int inner_limit = 3;
  /// Of log λ in one step.
  static constexpr double largest_change = 0.5;
  /// In 3D the factors are in single precision, whose rounding depends on the number of ranks. The
  /// step must not, so GMRES goes further there.
  static constexpr PerMeshDimension<double> reduction{1e-2, 1e-5};
  static constexpr double share_of_zero_order = 0.99;
};
} // namespace

BlendedNewton::BlendedNewton(const Equation &equation, Factorization &factorization,
                             const std::optional<double> eigenvalue, const bool is_close)
    : EquationIteration(equation),
      system(equation, factorization, BlendTuning::reduction(equation.operators.dimension()),
             BlendTuning::share_of_zero_order),
      eigenvalue(eigenvalue), is_close(is_close)
{}

Ending BlendedNewton::solve(Iterate &iterate, const IterationOptions &options,
                            const StepObserver &observer)
{
  Tolerances tolerances = options.tolerances;
  tolerances.patience = BlendTuning::stall;
  StoppingTest stopping_test(
      tolerances, [&](const Iterate &current) { return equation.rounding_level(current); },
      [&](const Iterate &current) { return equation.is_admissible(current, tolerances.weighted); });
  equation.differentiate(iterate);
  best = {};
  bool may_go_on = true;
  const auto follow = [&](const Step &step, const Iterate &current, const bool is_last) {
    ++best.steps_since;
    if (const double residual = current.residual.weighted; residual < best.weighted_residual)
      best = {current.u, residual,
              residual < BlendTuning::progress * best.weighted_residual ? 0 : best.steps_since,
              best.is_final};
    may_go_on = observer(step, current, is_last || best.is_final || lacks_memory());
    return may_go_on && !best.is_final && !lacks_memory();
  };
  const Ending ending =
      InexactAkiController(*this, options.inner_rule,
                           std::min(options.inner_limit, BlendTuning::inner_limit), this)
          .solve(iterate, stopping_test, follow);
  if (ending == Ending::stalled || ending == Ending::diverged) {
    retreat(iterate);
    equation.update_source(iterate);
  }
  return ending == Ending::interrupted && may_go_on ? Ending::stalled : ending;
}

std::optional<StepKind> BlendedNewton::step(Iterate &iterate)
{
  if (best.weighted_residual < useful_residual && best.steps_since >= BlendTuning::plateau) {
    iterate.u = best.u;
    equation.differentiate(iterate);
    best.is_final = true;
    return StepKind::newton;
  }

  double residual = evaluate(iterate);
  if (!foothold)
    residual = lower_blend(
        iterate, is_close ? std::min(BlendTuning::largest, BlendTuning::warm_share * residual)
                          : BlendTuning::largest);
  else if (residual < BlendTuning::settled * blend)
    residual = lower_blend(iterate, std::max(BlendTuning::share_of_residual * residual,
                                             BlendTuning::steepest_fall * blend));

  if (++foothold->steps_since <= BlendTuning::patience && std::isfinite(residual) &&
      take_step(iterate))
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
    *eigenvalue *=
        std::exp(std::clamp(change, -BlendTuning::largest_change, BlendTuning::largest_change));
  equation.differentiate(iterate);
  return true;
}

void BlendedNewton::retreat(Iterate &iterate)
{
  iterate.u = foothold->u;
  eigenvalue = foothold->eigenvalue;
  blend = foothold->blend = std::min(BlendTuning::largest, BlendTuning::retreat * foothold->blend);
  foothold->steps_since = 0;
  equation.differentiate(iterate);
}
} // namespace maeig
