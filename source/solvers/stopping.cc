#include <maeig/solvers/stopping.h>

namespace maeig
{
StoppingTest::StoppingTest(const Tolerances &tolerances, RoundingLevel rounding_level,
                           Predicate acceptable)
    : tolerances(tolerances), rounding_level(std::move(rounding_level)),
      acceptable(std::move(acceptable))
{}

double StoppingTest::tested(const Residual &residual) const
{
  return tolerances.rule == StoppingRule::relative ? residual.relative : residual.published;
}

double StoppingTest::distance(const Residual &residual) const
{
  return std::max(tested(residual) / tolerances.residual, residual.weighted / tolerances.weighted);
}

std::optional<Ending> StoppingTest::operator()(const Iterate &iterate)
{
  constexpr unsigned int longest_overtime = 12;
  ++iterations;
  const std::optional<Ending> ending = ending_by_residual(iterate);
  if (ending == Ending::converged && acceptable && iterations < tolerances.maximum_iterations &&
      !acceptable(iterate) && ++overtime <= longest_overtime)
    return std::nullopt;
  return ending;
}

std::optional<Ending> StoppingTest::ending_by_residual(const Iterate &iterate)
{
  if (!std::isfinite(iterate.residual.relative))
    return Ending::diverged;
  const double remaining = distance(iterate.residual);
  const bool is_slow =
      iterate.residual.relative > 0.1 * std::exchange(last_residual, iterate.residual.relative);
  if (remaining <= 1 ||
      (tolerances.weighted_suffices && is_slow && iterate.residual.weighted <= tolerances.weighted))
    return Ending::converged;

  if (remaining < 0.8 * best_distance) {
    best_distance = remaining;
    last_progress = iterations;
  }
  // The rounding level costs a Hessian, so it is looked at only now and then in a standstill.
  const unsigned int standstill = iterations - last_progress;
  if (standstill % 8 == 2)
    if (const std::optional<Ending> ending = ending_by_rounding(iterate))
      return ending;
  if (iterations >= tolerances.maximum_iterations)
    return Ending::iteration_limit;
  if (standstill >= tolerances.patience)
    return Ending::stalled;
  return std::nullopt;
}

std::optional<Ending> StoppingTest::ending_by_rounding(const Iterate &iterate) const
{
  constexpr double margin = 4;
  const Residual &residual = iterate.residual;
  const Residual floor = rounding_level(iterate);
  const bool met = tested(residual) <= tolerances.residual;
  if ((!met && tested(residual) > margin * tested(floor)) ||
      residual.weighted > margin * floor.weighted)
    return std::nullopt;
  // Rounding in a few tiny cells can dominate η although it has no bearing on the answer.
  const bool is_local = residual.weighted <= 1e-3 * tolerances.residual;
  return met || is_local ? Ending::converged : Ending::rounding;
}
} // namespace maeig
