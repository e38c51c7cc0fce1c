#include <maeig/numerics/solvers/inexact_aki_controller.h>

namespace maeig
{
InexactAkiController::InexactAkiController(InnerIteration &fixed_point, InnerRule rule,
                                           const unsigned int inner_limit, Accelerator *accelerator)
    : fixed_point(fixed_point), rule(std::move(rule)), inner_limit(inner_limit),
      accelerator(accelerator)
{}

Ending InexactAkiController::solve(Iterate &iterate, StoppingTest &stopping_test,
                                   const StepObserver &observer)
{
  OuterState state = fixed_point.freeze_source(iterate);
  for (unsigned int k = 1;; ++k) {
    Step step;
    if (accelerator == nullptr) {
      step = outer_step(iterate, state);
    } else if (const std::optional<StepKind> kind = accelerator->step(iterate)) {
      step.kind = *kind;
      step.inner_iterations = *kind == StepKind::anderson ? 1 : 0;
    } else {
      step = outer_step(iterate, fixed_point.freeze_source(iterate));
    }

    state = fixed_point.freeze_source(iterate);
    step.iteration = k;
    step.relative_residual = state.relative_residual;
    step.published_residual = state.published_residual;

    const std::optional<Ending> ending = stopping_test(iterate);
    if (!observer(step, iterate, ending.has_value()))
      return Ending::interrupted;
    if (ending)
      return *ending;
  }
}

Step InexactAkiController::outer_step(Iterate &iterate, const OuterState &state)
{
  Step step;
  step.kind = rule.kind;
  step.xi = rule.advance(state);
  Assert(*step.xi >= 0 || std::isnan(*step.xi), dealii::ExcInternalError());
  InnerError error;
  do {
    error = fixed_point.apply(iterate);
    ++step.inner_iterations;
  } while (!rule.holds(error) && step.inner_iterations < inner_limit &&
           std::isfinite(error.largest) && !error.is_final);
  step.conditions_held = rule.holds(error);
  return step;
}
} // namespace maeig
