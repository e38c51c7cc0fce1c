#include <maeig/analysis/extrapolation.h>

#include <algorithm>
#include <cmath>

namespace maeig
{
namespace
{
/// Twice the sum of the last change and all that would follow it at the observed ratio. The factor
/// and the extra term cover convergence that slows down, as it does when it is algebraic.
double tail(const Changes &changes)
{
  constexpr double slowest_ratio = 0.8;
  const double ratio = changes.later < slowest_ratio * changes.earlier
                           ? changes.later / changes.earlier
                           : slowest_ratio;
  return 2 * changes.later / (1 - ratio);
}
} // namespace

double error_after_raising_degree(const Changes &changes)
{
  // Two degrees can agree by chance, or by symmetry, so the earlier change counts too.
  // It counts less once two steep falls in a row show exponential convergence.
  constexpr double steep = 20;
  const bool is_exponential =
      changes.earliest > steep * changes.earlier && changes.earlier > steep * changes.later;
  return std::max(changes.earlier / (is_exponential ? 3 : 1), tail(changes));
}

double error_on_smooth_domain(const Changes &changes, const bool starts_at_degree_2,
                              const double misplaced_volume)
{
  const auto falls = [](const double from, const double to, const double factor) {
    return factor * to < from;
  };
  const auto [earlier, later, earliest] = changes;
  double error = std::max(earlier / 8, falls(earlier, later, 5) ? 1.5 * later : tail(changes));
  if (falls(earlier, later, 20) && (starts_at_degree_2 || falls(earliest, earlier, 20)))
    error = std::max(earlier / 120, 0.28 * later);
  else if (earliest > 0 && !falls(earliest, earlier, 8))
    error = error_after_raising_degree(changes);
  return std::max(error, 30 * misplaced_volume);
}

double error_after_halving(const Changes &changes, const unsigned int best_order)
{
  // A change that fell faster than any error can is a coincidence.
  const double least_change = changes.earlier * std::pow(0.5, best_order);
  return tail({changes.earlier, std::max(changes.later, least_change)});
}
} // namespace maeig
