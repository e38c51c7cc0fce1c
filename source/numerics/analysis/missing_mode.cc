#include <maeig/numerics/analysis/missing_mode.h>
#include <maeig/numerics/discretization/cell_sampler.h>

#include <map>

namespace maeig
{
namespace
{
/// From the values at the @p nodes to the Chebyshev coefficients.
const SmallMatrix &to_modes(const std::vector<double> &nodes)
{
  thread_local std::map<std::vector<double>, SmallMatrix> known;
  const auto [found, is_new] = known.try_emplace(nodes);
  if (is_new) {
    const auto count = static_cast<unsigned int>(nodes.size());
    const auto angle = [&](const unsigned int q) { return M_PI * (q + 0.5) / count; };
    std::vector<double> points(count);
    for (unsigned int q = 0; q < count; ++q)
      points[q] = (1 + std::cos(angle(q))) / 2;
    const SmallMatrix values = lagrange_values(nodes, points);
    found->second = SmallMatrix::zero(count, count);
    for (unsigned int mode = 0; mode < count; ++mode)
      for (unsigned int q = 0; q < count; ++q)
        for (unsigned int j = 0; j < count; ++j)
          found->second(mode, j) += 2 * std::cos(mode * angle(q)) * values(q, j) / count;
  }
  return found->second;
}
} // namespace

MissingMode missing_mode(const std::vector<double> &nodes, const std::vector<double> &values,
                         const double t)
{
  const SmallMatrix &matrix = to_modes(nodes);
  const int degree = static_cast<int>(nodes.size()) - 1;
  // The constant says nothing of how smooth a function is.
  const auto size = [&](const int mode) {
    double sum = 0;
    for (unsigned int j = 0; j < values.size() && mode > 0; ++j)
      sum += matrix(mode, j) * (values[j] - values[0]);
    return std::abs(sum);
  };
  const double top = size(degree);
  const double next = size(degree - 1);
  // Modes count in pairs, since symmetry may leave out every second one.
  const double fall = degree == 2 ? 1
                      : degree == 3
                          ? top / next
                          : std::sqrt((top + next) / (size(degree - 2) + size(degree - 3)));
  const double rate = fall < 1 ? fall : 1;
  const double value = rate * std::max(top, degree == 2 ? 0 : rate * next);
  // The inequalities of Bernstein and Markov.
  return {value, value * (degree + 1) / std::sqrt(t * (1 - t) + 0.25 / (degree * degree))};
}
} // namespace maeig
