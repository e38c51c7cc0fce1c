#include <maeig/base/collective.h>
#include <maeig/solvers/anderson.h>

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/vector.h>

namespace maeig
{
namespace
{
constexpr std::size_t depth = 10;
constexpr unsigned int patience = 2 * depth;
} // namespace

Anderson::Anderson(FixedPointOperator &fixed_point)
    : fixed_point(fixed_point), operators(fixed_point.equation.operators)
{}

void Anderson::reset()
{
  changes.clear();
  last_u.reinit(0);
  best_residual = std::numeric_limits<double>::infinity();
  steps_since_best = 0;
}

std::optional<StepKind> Anderson::step(Iterate &iterate)
{
  const Equation &equation = fixed_point.equation;
  if (has_stalled(iterate)) {
    iterate.u = best_u;
    equation.differentiate(iterate);
    reset();
    return std::nullopt;
  }

  const double norm = operators.norm(iterate.u);
  fixed_point.compute_defect(defect, iterate);
  record(iterate.u);
  const std::vector<double> coefficients = mixing_coefficients();
  subtract_changes(iterate.u, &Change::u, coefficients);
  subtract_changes(defect, &Change::defect, coefficients);
  fixed_point.add_solution(iterate.u, defect);
  if (equation.is_eigenproblem())
    iterate.u *= norm / operators.norm(iterate.u);
  equation.differentiate(iterate);
  return StepKind::anderson;
}

void Anderson::subtract_changes(Vector &vector, Vector Change::*part,
                                const std::vector<double> &coefficients) const
{
  std::array<const double *, depth> parts{};
  for (std::size_t j = 0; j < changes.size(); ++j)
    parts[j] = (changes[j].*part).begin();
  // Summing the small changes first also rounds u only once.
  for (std::size_t i = 0, size = vector.locally_owned_size(), n = changes.size(); i < size; ++i) {
    double sum = 0;
    for (std::size_t j = 0; j < n; ++j)
      sum += coefficients[j] * parts[j][i];
    vector.local_element(i) -= sum;
  }
}

bool Anderson::has_stalled(const Iterate &iterate)
{
  const double residual = iterate.residual.weighted;
  if (residual < best_residual) {
    best_residual = residual;
    best_u = iterate.u;
    steps_since_best = 0;
    return false;
  }
  return ++steps_since_best > patience || residual > 1e3 * best_residual;
}

void Anderson::record(const Vector &u)
{
  if (last_u.size() > 0) {
    Change &change = changes.emplace_back();
    if (changes.size() > depth) {
      // The newest change takes over the storage of the oldest.
      change.u.swap(changes.front().u);
      change.defect.swap(changes.front().defect);
      changes.pop_front();
      for (std::size_t j = 0; j + 1 < depth; ++j)
        changes[j].products.pop_front();
    }
    change.u = u;
    change.u -= last_u;
    change.defect = defect;
    change.defect -= last_defect;
  }
  last_u = u;
  last_defect = defect;
}

std::vector<double> Anderson::mixing_coefficients()
{
  const std::size_t n = changes.size();
  if (n == 0)
    return {};

  // One pass and one reduction give the new row of the normal equations and their right-hand side.
  std::vector<double> sums(2 * n);
  const double *mass = operators.mass().begin();
  const double *newest = changes.back().defect.begin();
  std::array<const double *, depth> others{};
  for (std::size_t j = 0; j < n; ++j)
    others[j] = changes[j].defect.begin();
  for (unsigned int i = 0, size = operators.layout().n_owned(); i < size; ++i) {
    const double weighted_newest = mass[i] * newest[i];
    const double weighted_defect = mass[i] * defect.local_element(i);
    for (std::size_t j = 0; j < n; ++j) {
      sums[j] += others[j][i] * weighted_newest;
      sums[n + j] += others[j][i] * weighted_defect;
    }
  }
  sum_in_place(operators.layout().communicator(), sums.data(), sums.size());
  changes.back().products.assign(sums.begin(), sums.begin() + static_cast<long>(n));

  const auto scale = [&](const std::size_t j) {
    return changes[j].products[j] > 0 ? 1 / std::sqrt(changes[j].products[j]) : 0;
  };
  constexpr double regularization = 1e-10;
  dealii::LAPACKFullMatrix<double> normal(n);
  dealii::Vector<double> solution(n);
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t k = 0; k < j; ++k)
      normal(j, k) = normal(k, j) = scale(j) * changes[j].products[k] * scale(k);
    normal(j, j) = 1 + regularization;
    solution[j] = scale(j) * sums[n + j];
  }
  normal.compute_lu_factorization();
  normal.solve(solution);

  std::vector<double> coefficients(n);
  for (std::size_t j = 0; j < n; ++j)
    coefficients[j] = scale(j) * solution[j];
  return coefficients;
}
} // namespace maeig
