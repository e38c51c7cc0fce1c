#include <maeig/base/per_dimension.h>
#include <maeig/schemes/lattice/local_fit.h>

#include <deal.II/lac/full_matrix.h>

namespace maeig
{
namespace
{
/// Fitted to the errors on the cube, where fits to more nodes smooth too much next to the edges.
struct FitTuning
{
  /// In 4D fewer would lie in too few planes to tell the highest degree.
  static constexpr PerDimension<double> nodes_per_coefficient{1.75, 1.75, 3};
  /// The logarithm of the weight falls by so much from the middle to the farthest node.
  static constexpr double fall_of_weight = 8;
};

/// All whole points with coordinates from @p low to @p high.
template <int dim>
std::vector<std::array<int, dim>> whole_points(const int low, const int high)
{
  const int width = high - low + 1;
  std::vector<std::array<int, dim>> points(power_of(width, dim));
  for (std::size_t index = 0; index < points.size(); ++index)
    for (int axis = 0, rest = static_cast<int>(index); axis < dim; ++axis, rest /= width)
      points[index][axis] = low + rest % width;
  return points;
}

template <std::size_t dim>
Point<dim> place_of(const std::array<int, dim> &node)
{
  return to_point<dim>({node.begin(), node.end()});
}
} // namespace

template <int dim>
LocalFit<dim>::LocalFit(const Lattice<dim> &lattice, const unsigned int degree)
    : degree(degree), metric(transpose(lattice.to_frame.matrix) * lattice.to_frame.matrix /
                             std::pow(lattice.to_frame.determinant(), 2.0 / dim)),
      steps(whole_points<dim>(-5, 5))
{
  for (const Node &exponents : whole_points<dim>(0, static_cast<int>(degree)))
    if (std::accumulate(exponents.begin(), exponents.end(), 0) <= static_cast<int>(degree))
      monomials.push_back(exponents);
  // Rounded, so that steps of one length stay together.
  const auto size = [&](const Node &step) {
    return std::round(1e6 * (place_of(step) * metric * place_of(step)));
  };
  std::vector<double> sizes(steps.size());
  std::transform(steps.begin(), steps.end(), sizes.begin(), size);
  const auto last =
      sizes.begin() + static_cast<long>(FitTuning::nodes_per_coefficient(dim) * monomials.size());
  std::nth_element(sizes.begin(), last, sizes.end());
  steps.erase(std::remove_if(steps.begin(), steps.end(),
                             [&](const Node &step) { return size(step) > *last + 1; }),
              steps.end());
  std::stable_sort(steps.begin(), steps.end(),
                   [&](const Node &a, const Node &b) { return size(a) > size(b); });

  dealii::FullMatrix<double> values(steps.size(), monomials.size());
  dealii::FullMatrix<double> weighted(values);
  for (std::size_t i = 0; i < steps.size(); ++i)
    for (std::size_t m = 0; m < monomials.size(); ++m) {
      values(i, m) = 1;
      for (unsigned int axis = 0; axis < dim; ++axis)
        values(i, m) *= power_of<double>(steps[i][axis], monomials[m][axis]);
      weighted(i, m) = values(i, m) * std::exp(-FitTuning::fall_of_weight * size(steps[i]) / *last);
    }
  dealii::FullMatrix<double> normal(monomials.size());
  values.Tmmult(normal, weighted);
  normal.gauss_jordan();
  weighted.mmult(values, normal);
  shares.assign(&values(0, 0), &values(0, 0) + values.n_elements());
}

template <int dim>
auto LocalFit<dim>::nearest_to(const Point<dim> &x) const -> Node
{
  Node nearest{};
  double least = HUGE_VAL;
  for (unsigned int corner = 0; corner < 1U << dim; ++corner) {
    Node node{};
    Tensor<1, dim> offset;
    for (unsigned int axis = 0; axis < dim; ++axis) {
      node[axis] = static_cast<int>(std::floor(x[axis]) + (corner >> axis & 1U));
      offset[axis] = x[axis] - node[axis];
    }
    if (const double size = offset * metric * offset; size < least) {
      least = size;
      nearest = node;
    }
  }
  return nearest;
}

template <int dim>
std::optional<Evaluation<dim>> LocalFit<dim>::operator()(const Heights<dim> &heights,
                                                         const Point<dim> &x) const
{
  const Lattice<dim> &lattice = *heights.lattice;
  const Node centre = nearest_to(x);
  thread_local std::vector<double> around;
  around.clear();
  for (const Node &step : steps) {
    Node wanted{};
    std::transform(centre.begin(), centre.end(), step.begin(), wanted.begin(), std::plus<>());
    const unsigned int place = lattice.place(wanted);
    if (const unsigned int node = lattice.node_at[place];
        node == Lattice<dim>::none || lattice.nodes[node] != wanted)
      return std::nullopt;
    around.push_back(heights.at_place[place]);
  }
  thread_local std::vector<double> coefficients;
  coefficients.assign(monomials.size(), 0);
  // Without the middle one, rounding is that of the differences.
  const double middle = around.back();
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const double rise = around[i] - middle;
    const double *row = &shares[i * monomials.size()];
    for (std::size_t m = 0; m < monomials.size(); ++m)
      coefficients[m] += row[m] * rise;
  }

  // By axis, exponent, and order of the derivative.
  constexpr unsigned int most_degrees = 8;
  std::array<std::array<std::array<double, 3>, most_degrees>, dim> powers{};
  for (unsigned int axis = 0; axis < dim; ++axis) {
    powers[axis][0][0] = 1;
    for (unsigned int k = 1; k <= degree; ++k) {
      const std::array<double, 3> &lower = powers[axis][k - 1];
      powers[axis][k] = {lower[0] * (x[axis] - centre[axis]), k * lower[0], k * lower[1]};
    }
  }
  const auto derivative = [&](const unsigned int a, const unsigned int b) {
    double sum = 0;
    for (std::size_t m = 0; m < monomials.size(); ++m) {
      double term = coefficients[m];
      for (unsigned int axis = 0; axis < dim; ++axis)
        term *= powers[axis][monomials[m][axis]][(axis == a ? 1 : 0) + (axis == b ? 1 : 0)];
      sum += term;
    }
    return sum;
  };
  Evaluation<dim> fit;
  fit.u = middle + derivative(dim, dim);
  for (unsigned int a = 0; a < dim; ++a) {
    fit.gradient[a] = derivative(a, dim);
    for (unsigned int b = 0; b <= a; ++b)
      fit.hessian[a][b] = fit.hessian[b][a] = derivative(a, b);
  }
  return fit;
}

MAEIG_INSTANTIATE_TO_4D(class LocalFit);
} // namespace maeig
