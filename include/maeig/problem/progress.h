#pragma once

#include <maeig/result.h>

namespace maeig
{
/// How far a run has come. With the mesh and u, this is all that a restart needs.
struct Progress
{
  /// The last one is under way, or has just finished.
  std::vector<Cycle> cycles;
  bool needs_newton = false;
  /// ‖u‖ at the end of the first cycle, which the paper's warm start refers to.
  double first_norm = 0;

  unsigned int cycle() const { return cycles.size() - 1; }
};

/// The sum of one count over all @p cycles.
inline unsigned int total(const std::vector<Cycle> &cycles, unsigned int Cycle::*count)
{
  unsigned int sum = 0;
  for (const Cycle &cycle : cycles)
    sum += cycle.*count;
  return sum;
}
} // namespace maeig
