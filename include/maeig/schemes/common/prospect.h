#pragma once

#include <maeig/result.h>

#include <algorithm>
#include <cmath>
#include <functional>

/// What schemes are expected to cost. Times are counted, never measured, so that a run makes the
/// same choices on any machine and on any number of ranks. Their unit is a second on one core of
/// the machine of doc/performance.md, and they are good to a factor of about 2.
namespace maeig
{
/// Of a scheme that converges steadily on any domain, and so can take over from another.
struct Prospect
{
  /// Rules of thumb. Other cells may take so many seconds, and so many times its time.
  static constexpr double least_allowance = 1;
  static constexpr double allowance_per_second = 1.5;
  /// Where it misses the target, it is still better than other cells that would take this long.
  static constexpr double longest_wait = 600;

  bool reaches_target() const { return target >= best_error; }

  bool is_promising() const { return reaches_target() || best_error < promising_error; }

  /// The relative estimate that it has after so many @p seconds.
  double error_after(const double seconds) const
  {
    return std::max(error_after_a_second * std::pow(seconds, -1 / power), best_error);
  }

  /// Other cells give u itself far more accurately, so they are kept up to this many seconds.
  double allowance() const
  {
    return reaches_target() ? least_allowance + allowance_per_second *
                                                    std::pow(error_after_a_second / target, power)
                            : longest_wait;
  }

  /// The time goes with this power of the accuracy.
  double power;
  double error_after_a_second;
  double target;
  /// Within `Maximum unknowns`.
  double best_error = 0;
  /// It is better than a mesh that does not suit the domain, if it reaches this.
  double promising_error = 1e-5;
};

/// Of a scheme that another may take over from.
struct RunningCost
{
  /// Such as "the flag cells".
  std::string subject;
  std::function<double(const Step &)> seconds_per_unknown;
  double seconds_to_first_estimate = 0;
};
} // namespace maeig
