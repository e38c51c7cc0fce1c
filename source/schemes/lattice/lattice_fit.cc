#include <maeig/base/per_dimension.h>
#include <maeig/schemes/lattice/lattice_fit.h>

#include <deal.II/base/tensor.h>

#include <map>

namespace maeig
{
namespace
{
/// One lattice more than the fit has terms evens out what follows no power of h.
constexpr std::size_t lattices_per_fit = 4;

/// Fitted so that the estimate is above the error on every cycle of seeds below 100 of
/// tests/benchmark/lattice_estimates.py, and of turned polytopes with known values.
struct LatticeEstimate
{
  /// On the change of the fit by the last lattice, and on the change before, scaled down with the
  /// remainder. Two fits can agree by chance.
  static constexpr double of_last_change = 1.2;
  static constexpr double of_earlier_change = 0.6;
  /// Three can too, so no estimate is below the remainder. With so many nodes, higher powers of h
  /// add as much again.
  static constexpr PerDimension<double> coarse_nodes{8000, 6000, 6000};
  /// A source may bring lower powers of h, which leave more than the changes show.
  static constexpr double for_a_source = 4;
  /// In the Dirichlet problem, on the error that the distance of two lattices would mean if it were
  /// all of one order. Fitted to f = 1 and others on the cube, the square and the ball.
  static constexpr double of_distance = 1.1;
  /// Distances that fall by less than this factor are taken to fall by it.
  static constexpr double slowest_fall = 1.15;
};

/// The share of each of the first @p count values in the least-squares fit of c₀ + c₁h² + c₂h⁴ at
/// h = 0. It has no more terms than values.
std::vector<double> shares_in_fit(const std::vector<LatticeValue> &values, const std::size_t count,
                                  const std::size_t most_terms = 3)
{
  Assert(0 < count && count <= values.size(), dealii::ExcInternalError());
  const LatticeSize &finest = values[count - 1].size;
  const std::size_t terms = std::min(count, most_terms);
  std::vector<dealii::Tensor<1, 3>> weighted(count);
  dealii::Tensor<2, 3> normal;
  for (std::size_t k = terms; k < 3; ++k)
    normal[k][k] = 1;
  for (std::size_t i = count - std::min(count, lattices_per_fit); i < count; ++i) {
    const LatticeSize &size = values[i].size;
    dealii::Tensor<1, 3> powers;
    for (std::size_t k = 0; k < terms; ++k)
      powers[k] = std::pow(finest.nodes() / size.nodes(), 2.0 * k / size.dim);
    weighted[i] = std::pow(finest.remainder() / size.remainder(), 2) * powers;
    normal += outer_product(weighted[i], powers);
  }
  std::vector<double> shares(count);
  std::transform(weighted.begin(), weighted.end(), shares.begin(),
                 [first = invert(normal)[0]](const auto &row) { return first * row; });
  return shares;
}

/// Of its logarithm, from the first @p count values.
double fit_of(double LatticeValue::*member, const std::vector<LatticeValue> &values,
              const std::size_t count)
{
  const std::vector<double> shares = shares_in_fit(values, count);
  const double last = std::log(values[count - 1].*member);
  double change = 0;
  for (std::size_t i = 0; i < count; ++i)
    change += shares[i] * (std::log(values[i].*member) - last);
  return last + change;
}

double error_of_fit(const std::vector<LatticeValue> &values, const bool is_standard)
{
  const std::size_t count = values.size();
  const auto change = [&](const std::size_t back) {
    return std::abs(fit_of(&LatticeValue::eigenvalue, values, count - back) -
                    fit_of(&LatticeValue::eigenvalue, values, count - back - 1));
  };
  const LatticeSize &size = values.back().size;
  const double decay = size.remainder() / values[count - 2].size.remainder();
  const double coarseness = LatticeEstimate::coarse_nodes(size.dim) / size.nodes();
  const double unfitted =
      (is_standard ? 1 : LatticeEstimate::for_a_source) *
      std::max({LatticeEstimate::of_last_change * change(0),
                count > 3 ? LatticeEstimate::of_earlier_change * decay * change(1) : 0,
                (1 + coarseness) * size.remainder()});

  const std::vector<double> shares = shares_in_fit(values, count);
  double squares = 0;
  std::map<unsigned int, double> by_outline;
  for (std::size_t i = 0; i < count; ++i) {
    squares += std::pow(shares[i] * values[i].error, 2);
    by_outline[values[i].outline_vertices] += shares[i] * values[i].outline_error;
  }
  double sum = unfitted + std::sqrt(squares);
  for (const auto &[vertices, error] : by_outline)
    sum += std::abs(error);
  return sum;
}
} // namespace

LatticeFit::LatticeFit(const std::vector<LatticeValue> &values, const bool is_standard)
    : eigenvalue(std::exp(fit_of(&LatticeValue::eigenvalue, values, values.size()))),
      depth(std::exp(fit_of(&LatticeValue::depth, values, values.size())))
{
  if (values.size() >= 3)
    error = error_of_fit(values, is_standard);
}

LatticeFit LatticeFit::of_dirichlet_problem(const std::vector<LatticeValue> &values)
{
  LatticeFit fit;
  fit.eigenvalue = 1;
  const std::size_t count = values.size();
  const LatticeValue &last = values.back();
  // What follows h² here is not h⁴, and a third term only adds scatter.
  const std::vector<double> shares = shares_in_fit(values, count, 2);
  fit.depth = last.depth;
  for (std::size_t i = 0; i < count; ++i)
    fit.depth += shares[i] * (values[i].depth - last.depth);
  if (count < 3)
    return fit;
  const LatticeValue &before = values[count - 2];
  const double usual_fall = std::pow(last.size.nodes() / before.size.nodes(), 2.0 / last.size.dim);
  const double fall = last.error > 0 ? std::clamp(before.error / last.error,
                                                  LatticeEstimate::slowest_fall, usual_fall)
                                     : usual_fall;
  // Two lattices can agree by chance.
  const double distance = std::max(last.error, before.error / std::pow(usual_fall, 1.25));
  fit.error = LatticeEstimate::of_distance * distance / (fall - 1) + last.outline_error;
  return fit;
}
} // namespace maeig
