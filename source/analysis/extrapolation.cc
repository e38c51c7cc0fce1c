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

double error_after_halving(const Changes &changes, const unsigned int best_order)
{
  // A change that fell faster than any error can is a coincidence.
  const double least_change = changes.earlier * std::pow(0.5, best_order);
  return tail({changes.earlier, std::max(changes.later, least_change)});
}
} // namespace maeig
