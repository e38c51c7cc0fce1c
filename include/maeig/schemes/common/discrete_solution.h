#pragma once

#include <maeig/geometry/convex/vertex_force.h>
#include <maeig/numerics/analysis/piecewise_function.h>
#include <maeig/numerics/analysis/point_sampler.h>
#include <maeig/numerics/discretization/node_grid.h>
#include <maeig/problem/posed_problem.h>

namespace maeig
{
/// In the user's coordinates.
template <int dim>
struct Measures
{
  /// Of the cells.
  double volume = 0;
  double minimum = 0;
  Point<dim> minimum_point;
  std::optional<Errors> errors;
};

/// A view of a scheme's present iterate, for output and sampling. It holds until the scheme goes
/// on. All calls are collective.
template <int dim>
class DiscreteSolution
{
public:
  DiscreteSolution(const PosedProblem<dim> &problem, PlacedNodes<dim> nodes, const Iterate &iterate)
      : problem(problem), nodes(std::move(nodes)), iterate(iterate)
  {}

  virtual ~DiscreteSolution() = default;

  const NodeLayout &layout() const { return nodes.operators.layout(); }

  virtual Measures<dim> measures() const = 0;

  /// Points at which the user's formulas can be checked.
  virtual DomainSamples<dim> samples() const = 0;

  virtual NodeGrid<dim> node_grid() const = 0;

  /// How much each cell of the node grid adds to the error. Empty if that is not known by cells.
  virtual std::vector<double> indicators() const { return {}; }

  /// A copy on this rank's cells, with the user's values.
  virtual LocalFunction<dim> local_function() const = 0;

  /// Of a solution of det D²u = λ|u|^d on a polytope, if the plan says that it has them.
  virtual VertexForces<dim> vertex_forces() const { return {}; }

  const PosedProblem<dim> &problem;
  const PlacedNodes<dim> nodes;
  const Iterate &iterate;

protected:
  Vector user_values() const { return problem.user_solution(nodes.operators, iterate.u); }

  /// The user's @p u, with a further @p error at every point, which is relative to its depth.
  LocalFunction<dim> with_errors(std::unique_ptr<PiecewiseFunction<dim>> u,
                                 const CommonError &error) const
  {
    const double depth = problem.user_scale(nodes.operators, iterate.u) * iterate.u.linfty_norm();
    return on_its_cells(std::move(u), {error.size * depth, error.roughness},
                        layout().communicator());
  }

  /// Of the user's @p u, on cells that have that @p volume for the solver.
  Measures<dim> measures_of(const MeasuredFunction<dim> &u, const double volume) const
  {
    const auto [least, x] = u.minimum();
    return {volume * problem.to_user.determinant(), least, problem.to_user(x),
            problem.exact ? std::optional(u.errors(*problem.exact, problem.to_user))
                          : std::nullopt};
  }
};
} // namespace maeig
