#include <maeig/numerics/analysis/radial_solution.h>
#include <maeig/numerics/solvers/hessian_order.h>

#include <cmath>
#include <map>
#include <mutex>

namespace maeig
{
namespace
{
using Series = std::vector<long double>;

/// Appends the next coefficient of base^exponent, where base starts with 1.
void extend_power(Series &power, const Series &base, const long double exponent)
{
  const std::size_t k = power.size();
  long double sum = 0;
  for (std::size_t j = 1; j <= k; ++j)
    sum += (exponent * j - (k - j)) * base[j] * power[k - j];
  power.push_back(k == 0 ? 1 : sum / k);
}

template <typename Number>
std::pair<Number, Number> horner(const std::vector<Number> &series, const Number s)
{
  Number value = 0;
  Number derivative = 0;
  for (auto coefficient = series.rbegin(); coefficient != series.rend(); ++coefficient) {
    derivative = derivative * s + value;
    value = value * s + *coefficient;
  }
  return {value, derivative};
}
} // namespace

RadialSolution::RadialSolution(const unsigned int dim, const unsigned int order)
{
  // For λ = S_k(I) and v(0) = −1, the slope w = v'/r obeys w^k + (2/d) s (w^k)' = (−v)^k.
  constexpr unsigned int terms = 120;
  Series depth{1};
  Series depth_power;
  Series slope_power;
  Series slope;
  for (unsigned int k = 0; k < terms; ++k) {
    extend_power(depth_power, depth, order);
    slope_power.push_back(depth_power[k] / (1 + 2.0L * k / dim));
    extend_power(slope, slope_power, 1.0L / order);
    depth.push_back(-slope[k] / (2 * (k + 1)));
  }

  // That solution vanishes at some s; scaling it to the unit ball multiplies λ by s^k.
  long double zero = 2;
  for (int step = 0; step < 20; ++step) {
    const auto [value, derivative] = horner(depth, zero);
    zero -= value / derivative;
  }
  lambda = HessianOrder(order, dim).of_identity() * static_cast<double>(std::pow(zero, order));
  for (std::size_t k = 0; k < depth.size(); ++k)
    depth[k] *= std::pow(zero, k);
  while (std::abs(depth.back()) < 1e-18L)
    depth.pop_back();

  const long double sphere = dim * std::pow(M_PIl, dim / 2.0L) / std::tgamma(1 + dim / 2.0L);
  long double norm_squared = 0;
  for (std::size_t j = 0; j < depth.size(); ++j)
    for (std::size_t k = 0; k < depth.size(); ++k)
      norm_squared += sphere * depth[j] * depth[k] / (2 * (j + k) + dim);
  for (const long double coefficient : depth)
    coefficients.push_back(static_cast<double>(-coefficient / std::sqrt(norm_squared)));
}

const RadialSolution &RadialSolution::of(const unsigned int dim, const unsigned int order)
{
  static std::mutex lock;
  static std::map<std::pair<unsigned int, unsigned int>, RadialSolution> known;
  const std::lock_guard guard(lock);
  return known.try_emplace({dim, order}, dim, order).first->second;
}

std::pair<double, double> RadialSolution::operator()(const double s) const
{
  return horner(coefficients, s);
}
} // namespace maeig
