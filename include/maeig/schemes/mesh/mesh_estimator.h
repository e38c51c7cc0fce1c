#pragma once

#include <maeig/numerics/analysis/extrapolation.h>
#include <maeig/problem/estimate.h>
#include <maeig/schemes/common/run_context.h>

namespace maeig
{
template <int dim>
std::unique_ptr<NonlinearSolver> solver_for(const RunContext<dim> &context,
                                            const LagrangeSpace<dim> &space);

/// From @p guess, or else from the initial function or the solution of a Poisson problem.
template <int dim>
Vector first_iterate(const RunContext<dim> &context, const LagrangeSpace<dim> &space,
                     NonlinearSolver &solver, std::optional<Vector> guess);

/// The hypercubes that a mesh has at the corners of its domain.
enum class Corners { none, regular, collapsed };

/// Estimates the error from three successive degrees on the same mesh, or from three successive
/// uniform meshes. It never relies on two adaptive cycles, which can agree while both are far off.
template <int dim>
class MeshEstimator
{
public:
  explicit MeshEstimator(const RunContext<dim> &context);

  /// The weighted residual at which the iteration error is a tenth of @p target.
  double weighted_tolerance(double target) const;

  /// To be called when the mesh changes. If it was refined uniformly, @p carried is the solution
  /// of the last cycle on the new mesh, where there is one.
  void start_mesh(bool is_uniform_refinement, std::optional<CellValues> carried);

  /// Solves at other degrees as needed, with @p options, while @p may_go_on. Returns nothing if
  /// there is too little to go by.
  std::optional<Estimate> estimate(const Mesh<dim> &mesh, const LagrangeSpace<dim> &space,
                                   const Iterate &iterate, IterationOptions options,
                                   bool may_raise_degree, const StepObserver &may_go_on);

  /// About the error of the user's u at the nodes of the @p space, if the last estimate was for it
  /// and has solved at other degrees.
  std::optional<Vector> error_of_u(const LagrangeSpace<dim> &space, Corners corners) const;

private:
  struct Answer
  {
    double eigenvalue = 0;
    CellValues u;
  };

  double change(const LagrangeSpace<dim> &space, const Answer &from, const Answer &to) const;
  bool solve_at_degree(const Mesh<dim> &mesh, unsigned int degree, const CellValues &guess,
                       const IterationOptions &options, const StepObserver &may_go_on);

  const RunContext<dim> &context;
  const PosedProblem<dim> &problem = context.problem;
  /// Whether the equation is the standard one, and the domain smooth.
  bool converges_fast;
  /// The factor on the changes between degrees.
  double caution;
  std::map<unsigned int, Answer> by_degree;
  /// The last solution, and the changes over the uniform refinements that led up to it.
  std::optional<Answer> last;
  std::vector<double> uniform_changes;
  /// Only the eigenvalue on a body from a formula needs these: λ on the mesh before this one, and
  /// on this.
  std::optional<ErraticChanges> erratic;
  std::array<double, 2> by_mesh{};
};
} // namespace maeig
