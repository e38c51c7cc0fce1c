#include <maeig/flags/flag_estimate.h>

#include <algorithm>

namespace maeig
{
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
} // namespace maeig
