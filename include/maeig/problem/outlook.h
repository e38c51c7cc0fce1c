#pragma once

#include <maeig/parameters.h>
#include <maeig/result.h>

namespace maeig
{
/// If the estimates of @p cycles fall too slowly to reach the target within the @p limits, says so,
/// and names a target that is reached.
std::optional<std::string> hopeless_outlook(const std::vector<Cycle> &cycles,
                                            const RefinementParameters &limits);

/// What the cycles that are still to come will take.
struct Forecast
{
  double seconds = 0;
  /// Of the last of them.
  double unknowns = 0;
};

/// From the finished @p cycles of a run that refines until it reaches a limit or its @p target,
/// which may be 0. Nothing, if they tell too little.
std::optional<Forecast> forecast(const std::vector<Cycle> &cycles, const Parameters &parameters,
                                 double target);
} // namespace maeig
