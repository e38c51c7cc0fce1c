#include <maeig/base/text.h>
#include <maeig/problem/outlook.h>

#include <cmath>

namespace maeig
{
namespace
{
/// Rules of thumb, which tests/program/test_limits.py tries on hopeless targets.
struct OutlookTuning
{
  /// Smaller cycles cost too little to give up on.
  static constexpr unsigned long costly_unknowns = 20000;
  /// A time limit below this ends the run soon enough, and with a better result.
  static constexpr double short_seconds = 60;
  /// The rate is taken over so many cycles, since single estimates are erratic.
  static constexpr std::size_t window = 3;
  /// Convergence may yet become this much faster.
  static constexpr double optimism = 2;
  /// The time of a smaller cycle is no guide to that of larger ones.
  static constexpr unsigned long telling_unknowns = 10000;
  /// A forecast takes it that each cycle leaves at most this share of the error.
  static constexpr double slowest_fall = 0.5;
};

double rounded_up_to_one_digit(const double value)
{
  const double unit = std::pow(10, std::floor(std::log10(value)));
  return std::ceil(value / unit) * unit;
}
} // namespace

std::optional<Reason> hopeless_outlook(const Cycles &cycles, const RefinementParameters &limits,
                                       const Plan &plan)
{
  if (limits.maximum_seconds.value_or(OutlookTuning::short_seconds) < OutlookTuning::short_seconds)
    return std::nullopt;
  std::vector<const Cycle *> estimated;
  double best = 1;
  for (const Cycle &cycle : cycles)
    if (cycle.relative_error_estimate) {
      estimated.push_back(&cycle);
      best = std::min(best, *cycle.relative_error_estimate);
    }
  const auto giving_up = [&](const bool is_by_unknowns) {
    return Reason{"at the observed rate, the Target accuracy cannot be reached within " +
                      (is_by_unknowns ? format("Maximum unknowns (%d)", limits.maximum_unknowns)
                                      : format("Maximum cycles (%d)", limits.maximum_cycles)),
                  best < 0.9 ? format("Target accuracy = %.0e can", rounded_up_to_one_digit(best))
                             : "No target can"};
  };
  if (plan.best_hope && cycles.back().relative_error_estimate) {
    const double hope = plan.best_hope(cycles);
    if (hope > limits.target_accuracy)
      return giving_up(true);
    if (plan.trend)
      return std::nullopt;
  }
  if (estimated.size() <= OutlookTuning::window || estimated.back() != &cycles.back() ||
      cycles.back().unknowns < OutlookTuning::costly_unknowns)
    return std::nullopt;

  // How far the logarithm of the estimate can still fall, by the best rate of the last cycles.
  const Cycle &last = cycles.back();
  double by_unknowns = 0;
  double by_cycles = 0;
  for (std::size_t back = 1; back <= OutlookTuning::window + 1 && back < estimated.size(); ++back) {
    const Cycle &earlier = *estimated[estimated.size() - 1 - back];
    const double gain = std::log(*earlier.relative_error_estimate / best);
    const auto growth = [&](const double from, const double to) {
      return std::log(std::max(to / from, 1.01));
    };
    by_unknowns = std::max(by_unknowns, gain * growth(last.unknowns, limits.maximum_unknowns) /
                                            growth(earlier.unknowns, last.unknowns));
    by_cycles =
        std::max(by_cycles, gain * static_cast<double>(limits.maximum_cycles - cycles.size()) /
                                static_cast<double>(&last - &earlier));
  }
  if (OutlookTuning::optimism * std::min(by_unknowns, by_cycles) >
      std::log(best / limits.target_accuracy))
    return std::nullopt;
  return giving_up(by_unknowns < by_cycles);
}

std::optional<Forecast> forecast(const Cycles &cycles, const Parameters &parameters,
                                 const Plan &plan)
{
  const Cycle &last = cycles.back();
  if (plan.strategy == Strategy::none || cycles.size() < 2 ||
      last.unknowns < OutlookTuning::telling_unknowns ||
      cycles.end()[-2].cells_used != last.cells_used)
    return std::nullopt;
  const Cycle &before = cycles.end()[-2];
  if (plan.target > 0 && !plan.trend &&
      !(last.relative_error_estimate && before.relative_error_estimate))
    return std::nullopt;
  const double growth = std::max(1.0 * last.unknowns / before.unknowns, 1.0);
  const double fall = std::min(last.relative_error_estimate.value_or(1) /
                                   before.relative_error_estimate.value_or(1),
                               OutlookTuning::slowest_fall);
  const Trend trend =
      plan.trend ? plan.trend(before, last)
                 : Trend{last.seconds / last.unknowns,
                         [=](const double error, double /*unknowns*/) { return fall * error; }};

  Forecast rest{0, static_cast<double>(last.unknowns)};
  const RefinementParameters &limits = parameters.refinement;
  double error = last.relative_error_estimate.value_or(1);
  for (std::size_t count = cycles.size();
       !(error <= plan.target) && count < limits.maximum_cycles &&
       growth * rest.unknowns <= limits.maximum_unknowns;
       ++count) {
    rest.unknowns *= growth;
    rest.seconds += trend.seconds_per_unknown * rest.unknowns;
    error = trend.next_estimate(error, rest.unknowns);
  }
  rest.seconds = std::min(rest.seconds, limits.maximum_seconds.value_or(HUGE_VAL));
  return rest;
}
} // namespace maeig
