#include <maeig/flags/accuracy.h>

namespace maeig
{
namespace
{
constexpr double safety_of_tails = 8;
constexpr std::size_t cycles_for_an_estimate = 3;
/// The tails mean little before this weighted residual.
constexpr double loosest_tolerance = 1e-3;

/// The relative error of λ per unit of weighted residual, in most cases.
constexpr double usual_sensitivity = 0.15;

/// In thin flags a few nodes dominate η for many steps, with no bearing on the answer.
Tolerances with_weighted_residual(Tolerances given)
{
  given.weighted_suffices = true;
  given.weighted = given.residual;
  return given;
}
} // namespace

std::optional<double> error_on_flags(const std::vector<ErrorSigns> &cycles)
{
  if (cycles.size() < cycles_for_an_estimate)
    return std::nullopt;
  const ErrorSigns &last = cycles.back();
  const ErrorSigns &before = cycles[cycles.size() - 2];
  const ErrorSigns &earliest = cycles[cycles.size() - 3];

  // The changes since a cycle show its error. That falls with the tails, at best.
  const double from_before = last.change * std::clamp(20 * last.tails / before.tails, 0.3, 1.0);
  const double from_earliest = 3 * (last.change + before.change) * last.tails / earliest.tails;
  return std::max({safety_of_tails * last.tails, from_before, from_earliest});
}

double AccuracyGoal::caution() const
{
  // No layer holds all the exponents that a fractional power brings, and the rest enter λ to first
  // order.
  return boundary_power == std::round(boundary_power) ? 1 : 10;
}

double AccuracyGoal::error_from_tails(const double tails) const
{
  // The tails are energies, and the error of u in L² is far below the root of its energy.
  return kind.is_eigenproblem() ? caution() * tails : 0.01 * std::sqrt(tails);
}

double AccuracyGoal::iteration_sensitivity() const
{
  // Next to a short edge of a polygon, more than 0.5 has been seen.
  return !kind.is_stationary() ? kind.first_order_sensitivity()
         : dim == 2            ? 0.8
                               : usual_sensitivity;
}

Tolerances AccuracyGoal::on_the_way(Tolerances given, const std::vector<ErrorSigns> &history) const
{
  if (target == 0)
    return with_weighted_residual(given);
  // The error of the last cycle, roughly. In thin flags the tails can be far above it.
  double before = history.empty() ? 1 : history.back().tails;
  if (history.size() > 1)
    before = std::min(before, 3 * history.back().change);
  const double error =
      std::max(iteration_share * target, (kind.is_eigenproblem() ? 0.15 : 0.05) * before);
  given.residual = std::numeric_limits<double>::infinity();
  given.weighted =
      std::min(loosest_tolerance,
               error / (kind.is_stationary() ? usual_sensitivity : iteration_sensitivity()));
  return given;
}

Tolerances AccuracyGoal::for_the_answer(Tolerances given, const double error,
                                        const unsigned int unknowns) const
{
  // Where a step takes seconds, only a Tolerance below the default is worth further ones.
  if ((dim == 3 || unknowns > 100000) && given.residual >= SolverParameters().tolerance)
    given.residual = std::numeric_limits<double>::infinity();
  given = with_weighted_residual(given);
  const double allowed =
      std::clamp(0.5 * (target - error), 0.02 * target, iteration_share * target);
  given.weighted = std::min({given.weighted, loosest_tolerance, allowed / iteration_sensitivity()});
  return given;
}

double AccuracyGoal::next_gain(const double tails, const std::vector<ErrorSigns> &history) const
{
  // A cycle that gains less than the least says too little about the error of the one before. In 2D
  // unknowns cost less than further cycles, so those aim higher.
  constexpr double least = 8;
  const double most = dim == 2 ? 400 : 100;
  if (target == 0)
    return most;

  const double margin = dim == 2 ? 8 : 2;
  const double excess = margin * safety_of_tails * error_from_tails(tails) / target;
  const double remaining = kind.is_eigenproblem() ? excess : excess * excess;
  const double cycles_left = std::max(
      {1.0, static_cast<double>(cycles_for_an_estimate - 1) - static_cast<double>(history.size()),
       std::ceil(std::log(remaining) / std::log(most))});
  // The late cycles cost the most, so those before them leave them as much as they can gain.
  const double usual = dim == 2 ? 100 : 40;
  return std::clamp(remaining / std::pow(usual, cycles_left - 1), least, most);
}
} // namespace maeig
