#pragma once

#include <maeig/analysis/measures.h>
#include <maeig/parameters/formula.h>
#include <maeig/solvers/nonlinear_solver.h>

namespace maeig
{
/// The user's problem as the solver sees it, in coordinates x̂ with x = A x̂ + b. There det D²u and
/// λ are det(A)² times the user's.
template <int dim>
class PosedProblem
{
public:
  /// If the domain is an ellipsoid, @p ball maps the unit ball onto it, in the solver's
  /// coordinates.
  PosedProblem(const Parameters &parameters, const AffineMap<dim> &to_user,
               const std::optional<AffineMap<dim>> &ball);

  std::unique_ptr<NonlinearSolver> solver_for(const Space<dim> &space) const;

  /// Starts from @p guess, or else from the initial function or the solution of a Poisson problem.
  Vector first_iterate(const Space<dim> &space, NonlinearSolver &solver,
                       std::optional<Vector> guess) const;

  /// Throws an InputError if the formulas are unfit for the domain that @p space covers.
  void check_data(const Space<dim> &space) const;

  bool is_eigenproblem() const { return kind == Problem::eigenvalue; }

  std::optional<double> user_eigenvalue(double eigenvalue) const;

  /// The factor that takes @p u to the user's: ‖u‖₂ = 1 in their coordinates for an eigenfunction.
  double user_scale(const Space<dim> &space, const Vector &u) const;

  Vector user_solution(const Space<dim> &space, Vector u) const;

  const Problem kind;
  const AffineMap<dim> to_user;
  /// With the scale and the eigenvalue that the user sees.
  std::optional<ExactSolution<dim>> exact;

private:
  using Function = std::function<double(const Point<dim> &)>;

  /// The formula as a function of the solver's coordinates, which throws where it is not finite.
  Function finite_function(const std::string &entry, const std::string &formula) const;
  Vector interpolate(const Space<dim> &space, const Function &function, NodeKind nodes) const;

  SolverParameters settings;
  Function source;
  Function boundary_values;
  Function initial_function;
};
} // namespace maeig
