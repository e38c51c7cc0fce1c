#pragma once

#include <maeig/parameters/plan.h>
#include <maeig/problem/estimate.h>
#include <maeig/result.h>
#include <maeig/solvers/stopping.h>

namespace maeig
{
struct Verdict
{
  bool converged = false;
  std::string reason;
};

/// Whether the run ends after the last of @p cycles, whose iteration had @p ending, and why.
std::optional<Verdict> judge(const Parameters &parameters, const Plan &plan,
                             const std::vector<Cycle> &cycles, Ending ending,
                             const std::optional<Estimate> &estimate);

/// The solved, convex cycle with the smallest estimate; the latest, if that leaves a choice.
const Cycle &best_cycle(const std::vector<Cycle> &cycles);
} // namespace maeig
