#include <maeig/linear/sparse_solver.h>

#include <deal.II/lac/solver_cg.h>

namespace maeig
{
SparseSolver::SparseSolver(SparseRows given, const unsigned int dim) : matrix(std::move(given))
{
  if (matrix.size() > 0)
    amg.emplace(matrix, dim);
}

unsigned int SparseSolver::solve(std::vector<double> &solution,
                                 const std::vector<double> &right_hand_side,
                                 const double reduction) const
{
  if (!amg)
    return 0;
  Vector load(matrix.size());
  Vector x(matrix.size());
  std::copy(right_hand_side.begin(), right_hand_side.end(), load.begin());
  const VectorMap product{
      [&](Vector &result, const Vector &v) { matrix.multiply(result.begin(), v.begin()); }};
  constexpr unsigned int limit = 50;
  dealii::ReductionControl control(limit, 0, reduction, false, false);
  try {
    dealii::SolverCG<Vector>(control).solve(product, x, load, *amg);
  } catch (const dealii::SolverControl::NoConvergence &) {
    // The caller measures the residual of its own equation.
  }
  solution.assign(x.begin(), x.end());
  return control.last_step();
}
} // namespace maeig
