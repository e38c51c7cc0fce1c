#include <maeig/base/collective.h>
#include <maeig/base/per_dimension.h>
#include <maeig/numerics/solvers/equation.h>

#include <random>

namespace maeig
{
namespace
{
template <int dim>
void compute_invariants(const HessianOrder order, Iterate &iterate)
{
  for (unsigned int i = 0, n = iterate.u.locally_owned_size(); i < n; ++i)
    iterate.invariant.local_element(i) = order.invariant(tensor_at<dim>(iterate.hessian, i));
}

template <int dim>
bool admits_shifted(const HessianOrder &order, const NodalTensors &hessian, const unsigned int node,
                    const double shift)
{
  return order.admits(tensor_at<dim>(hessian, node) + shift * dealii::unit_symmetric_tensor<dim>());
}
} // namespace

Equation::Equation(const NodalHessian &operators, const HessianOrder &order,
                   std::shared_ptr<const RightHandSide> right_hand_side)
    : operators(operators), order(order), right_hand_side(std::move(right_hand_side))
{}

Equation::Equation(const NodalHessian &operators)
    : operators(operators), order(operators.dimension(), operators.dimension()),
      right_hand_side(power_of_depth(operators.layout(), order))
{}

void Equation::differentiate(Iterate &iterate) const
{
  operators.compute_hessian(iterate.hessian, iterate.u);
  iterate.invariant.reinit(iterate.u, true);
  in_dimension<3>(operators.dimension(),
                  [&](auto dim) { compute_invariants<dim>(order, iterate); });
}

void Equation::set_source(Iterate &iterate, const double eigenvalue) const
{
  right_hand_side->evaluate(iterate.u, iterate.source);
  multiply(iterate.source, eigenvalue);
}

void Equation::update_source(Iterate &iterate) const
{
  if (right_hand_side->norm)
    scale_to(*right_hand_side->norm, iterate);
  right_hand_side->evaluate(iterate.u, iterate.source);
  if (is_eigenproblem()) {
    iterate.eigenvalue = rayleigh_quotient(iterate);
    multiply(iterate.source, iterate.eigenvalue);
  }
  iterate.residual = measure(iterate);
}

void Equation::scale_to(const double norm, Iterate &iterate) const
{
  const double factor = norm / operators.norm(iterate.u);
  multiply(iterate.u, factor);
  for (Vector &component : iterate.hessian)
    multiply(component, factor);
  multiply(iterate.invariant, order.power(factor));
}

/// The source of @p iterate is G.
double Equation::rayleigh_quotient(const Iterate &iterate) const
{
  long double numerator = 0;
  long double denominator = 0;
  const double *mass = operators.mass().begin();
  for (unsigned int i = 0, n = operators.layout().n_owned(); i < n; ++i) {
    const double weight = mass[i] > 0 ? mass[i] * std::abs(iterate.u.local_element(i)) : 0;
    numerator += weight * iterate.invariant.local_element(i);
    denominator += weight * iterate.source.local_element(i);
  }
  std::array sums{static_cast<double>(numerator), static_cast<double>(denominator)};
  sum_in_place(operators.layout().communicator(), sums.data(), sums.size());
  return sums[0] / sums[1];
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
    const double error = iterate.invariant.local_element(i) - f;
    const double depth = std::abs(iterate.u.local_element(i));
    error_squared += m * error * error;
    source_squared += m * f * f;
    volume += m;
    if (is_eigenproblem()) {
      weighted_error += m * depth * std::abs(error);
      weighted_scale += m * depth * std::abs(f);
    } else {
      // Where f vanishes ε is quadratic in the error of u; this is linear in it everywhere.
      weighted_error += m * std::abs(order.laplacian_defect(iterate.trace(i), f + error, f));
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
    source_norm = order.power(weighted_scale / volume) * std::sqrt(volume);
  }
  // The paper weighs a node by the volume of its cells, which is (d + 1) m.
  const double error_norm = std::sqrt(error_squared);
  const double factor = std::sqrt(dim + 1.0);
  return {error_norm / source_norm, factor * error_norm / (1 + factor * source_norm),
          weighted_error / weighted_scale};
}

void Equation::check_source(const Iterate &iterate) const
{
  if (iterate.residual.weighted < 1e-3)
    right_hand_side->check(iterate.u);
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
  disturbed.invariant -= iterate.invariant;
  disturbed.invariant += iterate.source;
  disturbed.source = iterate.source;
  return measure(disturbed);
}

bool Equation::is_admissible(const Iterate &iterate, const double unfit_share) const
{
  // Poisson's equation is elliptic whatever the sign of f.
  if (order.value() == 1 && !is_eigenproblem())
    return true;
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
  auto &[unfit_nodes, unfit_weight, whole_weight] = totals;
  for (unsigned int i = 0; i < layout.n_owned(); ++i) {
    const double shift = tolerance * std::max(std::abs(iterate.trace(i)), least_size);
    const double weight = operators.mass().local_element(i) *
                          std::abs(iterate.u.local_element(i) * iterate.source.local_element(i));
    whole_weight += weight;
    if (!in_dimension<3>(operators.dimension(), [&](auto dim) {
          return admits_shifted<dim>(order, iterate.hessian, i, shift);
        })) {
      ++unfit_nodes;
      unfit_weight += weight;
    }
  }
  sum_in_place(layout.communicator(), totals.data(), totals.size());
  return unfit_nodes == 0 || unfit_weight < unfit_share * whole_weight;
}
} // namespace maeig
