#include <maeig/base/per_dimension.h>
#include <maeig/schemes/lattice/linearization.h>

#include <numeric>

namespace maeig
{
template <int dim>
Linearization<dim>::Linearization(const LatticeOperators<dim> &operators, const Iterate &iterate,
                                  const Equation *equation, const double reduction,
                                  SolveCount &count)
    : heights(iterate.u.locally_owned_size()), residual(heights.size()), shift(heights.size()),
      roof(operators.roof), has_eigenvalue(equation != nullptr && equation->is_eigenproblem()),
      border(heights.size()), reduction(reduction), count(count)
{
  // Fitted to the times of tests/benchmark/lattice.py.
  constexpr double far_off = 2;
  const double depth_per_height = operators.depth_per_height(iterate.u);
  RightHandSide::Slopes slopes;
  if (equation != nullptr)
    equation->right_hand_side->differentiate(iterate.u, slopes);
  roof.for_each_node([&](const unsigned int node) {
    const unsigned int i = node - roof.own.first;
    const double mass = roof.masses[i];
    if (mass == 0)
      return;
    // μ^(1/d) is concave and of degree 1, so the step for it holds up far from the solution.
    // Close to it, the step for μ itself is the better one.
    const double ratio = iterate.source.local_element(i) / iterate.invariant.local_element(i);
    const bool is_far = !(ratio < far_off && ratio * far_off > 1);
    heights[i] = roof.heights[node];
    border[i] = mass * (is_far ? std::pow(ratio, 1.0 / dim) : ratio);
    residual[i] = (is_far ? dim : 1) * (border[i] - mass);
    if (slopes.by_value.size() > 0 && std::isfinite(slopes.by_value.local_element(i)))
      shift[i] = -border[i] * slopes.by_value.local_element(i) * depth_per_height;
  });
  if (has_eigenvalue) {
    const double balance = dot(roof.masses, heights) / dot(border, heights);
    for (double &value : shift)
      value *= balance;
  } else {
    std::fill(border.begin(), border.end(), 0);
  }
  system.emplace(roof, heights, border);
}

template <int dim>
auto Linearization<dim>::solve(const Values &load) -> Values
{
  Values solution;
  for (bool is_limited = false;; is_limited = true) {
    const auto report = system->solve(shift, load, reduction, solution);
    ++count.solves;
    count.cg_iterations += report.iterations;
    if (report.is_positive || is_limited)
      return solution;
    // L z = d μ, so with no larger D than this A is positive but along z, which a border rules out.
    const double most = has_eigenvalue ? dim : dim - 0.5;
    for (std::size_t i = 0; i < shift.size(); ++i)
      if (heights[i] > 0)
        shift[i] = std::min(shift[i], most * roof.masses[i] / heights[i]);
  }
}

template <int dim>
auto Linearization<dim>::stiffness() const -> Values
{
  Values product(heights.size());
  for (std::size_t i = 0; i < product.size(); ++i)
    product[i] = dim * roof.masses[i] - shift[i] * heights[i];
  return product;
}

template <int dim>
double Linearization<dim>::dot(const Values &a, const Values &b) const
{
  double sum = std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  sum_in_place(roof.team.communicator, &sum, 1);
  return sum;
}

template <int dim>
auto Linearization<dim>::combined(Values a, const double factor, const Values &b) -> Values
{
  for (std::size_t i = 0; i < a.size(); ++i)
    a[i] += factor * b[i];
  return a;
}

MAEIG_INSTANTIATE_TO_4D(class Linearization);
} // namespace maeig
