#pragma once

#include <maeig/problem/plan.h>

namespace maeig
{
/// If the estimates of @p cycles fall too slowly to reach the target within the @p limits, says so,
/// and names a target that is reached.
std::optional<Reason> hopeless_outlook(const Cycles &cycles, const RefinementParameters &limits,
                                       const Plan &plan);

/// What the cycles that are still to come will take.
struct Forecast
{
  double seconds = 0;
  /// Of the last of them.
  double unknowns = 0;
};

/// From the finished @p cycles of a run that refines until it reaches a limit or the target of its
/// @p plan. Nothing, if they tell too little.
std::optional<Forecast> forecast(const Cycles &cycles, const Parameters &parameters,
                                 const Plan &plan);
} // namespace maeig
