#include <maeig/base/collective.h>
#include <maeig/solvers/equation.h>

#include <random>

namespace maeig
{
namespace
{
template <int dim>
void compute_determinants(Iterate &iterate)
{
  for (unsigned int i = 0, n = iterate.u.locally_owned_size(); i < n; ++i)
    iterate.determinant.local_element(i) = determinant(tensor_at<dim>(iterate.hessian, i));
}

/// H + shift I is positive semidefinite if the coefficients of its characteristic polynomial are.
template <int dim>
bool is_semidefinite(const NodalTensors &hessian, const unsigned int node, const double shift)
{
  const auto shifted = tensor_at<dim>(hessian, node) + shift * dealii::unit_symmetric_tensor<dim>();
  return trace(shifted) >= 0 && second_invariant(shifted) >= 0 && determinant(shifted) >= 0;
}
} // namespace

Equation::Equation(const NodalHessian &operators, std::optional<Vector> given_source)
    : operators(operators), given_source(std::move(given_source))
{}

void Equation::differentiate(Iterate &iterate) const
{
  operators.compute_hessian(iterate.hessian, iterate.u);
  iterate.determinant.reinit(iterate.u, true);
  if (operators.dimension() == 2)
    compute_determinants<2>(iterate);
  else
    compute_determinants<3>(iterate);
}

void Equation::update_source(Iterate &iterate) const
{
  if (given_source) {
    iterate.source = *given_source;
  } else {
    const unsigned int dim = operators.dimension();
    iterate.source.reinit(iterate.u, true);
    long double numerator = 0;
    long double denominator = 0;
    const double *mass = operators.mass().begin();
    for (unsigned int i = 0, n = operators.layout().n_owned(); i < n; ++i) {
      const double depth = mass[i] > 0 ? std::abs(iterate.u.local_element(i)) : 0;
      const double power = iterate.source.local_element(i) = power_of_dimension(depth, dim);
      numerator += mass[i] * depth * iterate.determinant.local_element(i);
      denominator += mass[i] * depth * power;
    }
    std::array sums{static_cast<double>(numerator), static_cast<double>(denominator)};
    sum_in_place(operators.layout().communicator(), sums.data(), sums.size());
    iterate.eigenvalue = sums[0] / sums[1];
    // Not operator*=, which asserts what the controller reports: that the factor is finite.
    for (double &value : iterate.source)
      value *= iterate.eigenvalue;
  }
  iterate.residual = measure(iterate);
}

Residual Equation::measure(const Iterate &iterate) const
{
  const unsigned int dim = operators.dimension();
  const double *mass = operators.mass().begin();
  std::array<double, 5> sums{};
  auto &[error_squared, source_squared, weighted_error, weighted_scale, volume] = sums;
  for (unsigned int i = 0, n = operators.layout().n_owned(); i < n; ++i) {
    const double m = mass[i];
    const double f = iterate.source.local_element(i);
    const double error = iterate.determinant.local_element(i) - f;
    const double depth = std::abs(iterate.u.local_element(i));
    error_squared += m * error * error;
    source_squared += m * f * f;
    volume += m;
    if (is_eigenproblem()) {
      weighted_error += m * depth * std::abs(error);
      weighted_scale += m * depth * std::abs(f);
    } else {
      // Where f vanishes ε is quadratic in the error of u; this is linear in it everywhere.
      weighted_error += m * std::abs(laplacian_defect(iterate.trace(i), f + error, f, dim));
      weighted_scale += m * std::abs(iterate.trace(i));
    }
  }
  sum_in_place(operators.layout().communicator(), sums.data(), sums.size());

  double source_norm = std::sqrt(source_squared);
  if (source_norm == 0 && !is_eigenproblem()) {
    // With f = 0 the size of u is the only scale, since even H may vanish.
    const double curvature = operators.norm(iterate.u) / std::pow(volume, 0.5 + 2.0 / dim);
    weighted_scale += curvature * volume;
    if (weighted_scale == 0)
      return {};
    source_norm = power_of_dimension(weighted_scale / volume, dim) * std::sqrt(volume);
  }
  // The paper weighs a node by the volume of its cells, which is (d + 1) m.
  const double error_norm = std::sqrt(error_squared);
  const double factor = std::sqrt(dim + 1.0);
  return {error_norm / source_norm, factor * error_norm / (1 + factor * source_norm),
          weighted_error / weighted_scale};
}

Residual Equation::rounding_level(const Iterate &iterate) const
{
  Iterate disturbed;
  disturbed.u = iterate.u;
  std::minstd_rand generator;
  std::uniform_real_distribution<double> noise(-1, 1);
  for (double &value : disturbed.u)
    value += value * noise(generator) * std::numeric_limits<double>::epsilon();
  differentiate(disturbed);
  disturbed.determinant -= iterate.determinant;
  disturbed.determinant += iterate.source;
  disturbed.source = iterate.source;
  return measure(disturbed);
}

bool Equation::is_convex(const Iterate &iterate, const double concave_share) const
{
  constexpr double tolerance = 1e-3;
  const NodeLayout &layout = operators.layout();
  std::array<double, 2> sums{};
  for (unsigned int i = 0; i < layout.n_owned(); ++i) {
    sums[0] += operators.mass().local_element(i) * std::abs(iterate.trace(i));
    sums[1] += operators.mass().local_element(i);
  }
  sum_in_place(layout.communicator(), sums.data(), sums.size());
  // Where H vanishes, as in a flat patch or for an affine u, it is no measure of its own error.
  const double least_size =
      sums[0] / sums[1] +
      1e-3 * operators.norm(iterate.u) / std::pow(sums[1], 0.5 + 2.0 / operators.dimension());

  std::array<double, 3> totals{};
  auto &[concave_nodes, concave_weight, whole_weight] = totals;
  for (unsigned int i = 0; i < layout.n_owned(); ++i) {
    const double shift = tolerance * std::max(std::abs(iterate.trace(i)), least_size);
    const double weight = operators.mass().local_element(i) *
                          std::abs(iterate.u.local_element(i) * iterate.source.local_element(i));
    whole_weight += weight;
    if (!(operators.dimension() == 2 ? is_semidefinite<2>(iterate.hessian, i, shift)
                                     : is_semidefinite<3>(iterate.hessian, i, shift))) {
      ++concave_nodes;
      concave_weight += weight;
    }
  }
  sum_in_place(layout.communicator(), totals.data(), totals.size());
  return concave_nodes == 0 || concave_weight < concave_share * whole_weight;
}
} // namespace maeig
