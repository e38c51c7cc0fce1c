#include <maeig/base/memory.h>
#include <maeig/errors.h>
#include <maeig/linear/amg.h>
#include <maeig/linear/cholesky.h>
#include <maeig/linear/direct_solver.h>
#include <maeig/linear/poisson_solver.h>

#include <deal.II/lac/solver_cg.h>

namespace maeig
{
PoissonSolver::PoissonSolver(const NodalOperators &operators, const PoissonMethod method)
    : operators(operators), method(method)
{}

VectorMap PoissonSolver::set_up() const
{
  if (method == PoissonMethod::amg)
    return {
        [amg = std::make_shared<Amg>(operators)](Vector &x, const Vector &b) { amg->vmult(x, b); }};

  const NodeLayout &layout = operators.layout();
  const double memory = free_memory(layout.communicator());
  const SystemError too_large(
      "out of memory: the factorization of the Poisson matrix does not fit. "
      "Set Solver/Poisson solver = amg.");
  if (layout.partitioner->n_mpi_processes() == 1) {
    try {
      return {[factor = std::make_shared<Cholesky>(operators, memory)](Vector &x, const Vector &b) {
        factor->solve(x, b);
      }};
    } catch (const std::bad_alloc &) {
      throw SystemError(too_large);
    }
  }
  const auto factor = std::make_shared<DirectSolver>(layout, true, memory);
  if (factor->factorize([&](const RowSink &sink) { operators.assemble({}, sink); }) !=
      FactorStatus::factorized)
    throw SystemError(too_large);
  return {[factor](Vector &x, const Vector &b) { factor->solve(x, b); }};
}

void PoissonSolver::solve(Vector &solution, const Vector &right_hand_side, const double reduction)
{
  if (!inverse.vmult)
    inverse = set_up();
  ++solves;
  solution.reinit(right_hand_side);
  if (method == PoissonMethod::direct)
    return inverse.vmult(solution, right_hand_side);

  const VectorMap stiffness{
      [&](Vector &result, const Vector &u) { operators.apply_stiffness(result, u); }};
  dealii::ReductionControl control(500, 0, reduction, false, false);
  try {
    dealii::SolverCG<Vector>(control).solve(stiffness, solution, right_hand_side, inverse);
  } catch (const dealii::SolverControl::NoConvergence &) {
    // This is only a correction. The outer iteration measures the true residual and reports it.
  }
  cg_iterations += control.last_step();
}
} // namespace maeig
