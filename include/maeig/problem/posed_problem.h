#pragma once

#include <maeig/analysis/measures.h>
#include <maeig/parameters/formula.h>
#include <maeig/problem/convexity_checks.h>
#include <maeig/solvers/equation_kind.h>
#include <maeig/solvers/nonlinear_solver.h>

namespace maeig
{
/// The user's problem as the solver sees it, in coordinates x̂ with x = A x̂ + b. There det D²u and
/// λ are det(A)² times the user's.
template <int dim>
class PosedProblem
{
public:
  using Function = std::function<double(const Point<dim> &)>;

  /// If the domain is an ellipsoid, @p ball maps the unit ball onto it, in the solver's
  /// coordinates.
  PosedProblem(const Parameters &parameters, const AffineMap<dim> &to_user,
               const std::optional<AffineMap<dim>> &ball);

  std::unique_ptr<NonlinearSolver> solver_for(const Space<dim> &space) const;

  /// Starts from @p guess, or else from the initial function or the solution of a Poisson problem.
  Vector first_iterate(const Space<dim> &space, NonlinearSolver &solver,
                       std::optional<Vector> guess) const;

  /// Whether the user gave formulas that check_data() has to look at.
  bool has_data() const { return !is_eigenproblem() || initial_function; }

  /// Throws an InputError if the formulas are unfit for the domain. Only rank 0 has the samples.
  void check_data(const DomainSamples<dim> &samples, MPI_Comm communicator) const;

  bool is_eigenproblem() const { return kind.is_eigenproblem(); }

  std::optional<double> user_eigenvalue(double eigenvalue) const;

  /// The factor that takes @p u to the user's: ‖u‖₂ = 1 in their coordinates for an eigenfunction.
  double user_scale(const NodalHessian &space, const Vector &u) const;

  Vector user_solution(const NodalHessian &space, Vector u) const;

  const EquationKind kind;
  const AffineMap<dim> to_user;
  /// With the scale and the eigenvalue that the user sees.
  std::optional<ExactSolution<dim>> exact;
  /// Functions of the solver's coordinates, which throw an InputError where they are unfit. The
  /// eigenproblem has no source.
  Function source;
  Function boundary_values;

private:
  /// The formula as a function of the solver's coordinates, which throws where it is not finite.
  Function finite_function(const std::string &entry, const std::string &formula) const;
  Vector interpolate(const Space<dim> &space, const Function &function, NodeKind nodes) const;

  SolverParameters settings;
  Function initial_function;
};
} // namespace maeig
