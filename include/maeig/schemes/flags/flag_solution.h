#pragma once

#include <maeig/geometry/convex/hull.h>
#include <maeig/schemes/common/discrete_solution.h>
#include <maeig/schemes/common/run_context.h>
#include <maeig/schemes/flags/flag_export.h>
#include <maeig/schemes/flags/flag_measures.h>
#include <maeig/schemes/flags/tails.h>

namespace maeig
{
/// What an equation is like at the boundary.
template <int dim>
struct BoundaryForm
{
  /// The values of the solution.
  AffineFunction<dim> lift;
  /// The right-hand side behaves like this power of the distance of u from them.
  double power = 0;
};

template <int dim>
class FlagSolution : public DiscreteSolution<dim>
{
public:
  FlagSolution(const RunContext<dim> &context, const Body<dim> &body,
               const FlagOperators<dim> &operators, const Iterate &iterate,
               const BoundaryForm<dim> &boundary)
      : DiscreteSolution<dim>(
            context.problem,
            {operators, [&operators](const unsigned int node) { return operators.positions[node]; },
             boundary.lift},
            iterate),
        domain(context.domain), body(body), operators(operators), boundary(boundary)
  {}

  LiftedFunction<dim> lifted() const
  {
    return {FlagFunction<dim>::of(operators, this->user_values()), boundary.lift};
  }

  Measures<dim> measures() const override
  {
    return this->measures_of(*measured_on_flags(operators, lifted()), operators.mass().l1_norm());
  }

  DomainSamples<dim> samples() const override { return samples_in_body(body, domain.to_solver); }

  NodeGrid<dim> node_grid() const override { return grid_on_flags(operators, boundary.lift); }

  std::vector<double> indicators() const override
  {
    std::vector<double> tails =
        tails_of(operators, this->iterate, this->problem.kind, boundary.power).cells;
    for (double &tail : tails)
      tail = std::sqrt(tail);
    return tails;
  }

  LocalFunction<dim> local_function() const override
  {
    // What the iteration leaves in u. Fitted to tests/benchmark/sample_estimates.py.
    const double per_residual =
        this->problem.is_eigenproblem() ? 0.24 : PerMeshDimension<double>{1.2, 2.6}(dim);
    return this->with_errors(
        piecewise_on_flags(operators, lifted()),
        {per_residual * this->iterate.residual.weighted + 4 * domain.boundary_error});
  }

  VertexForces<dim> vertex_forces() const override
  {
    VertexForces<dim> forces = forces_on_flags(operators, this->iterate);
    for (VertexForce<dim> &own : forces)
      own.vertex = domain.shape->set.polytope->nearest_vertex(own.vertex);
    return forces;
  }

private:
  const PlacedDomain<dim> &domain;
  const Body<dim> &body;
  const FlagOperators<dim> &operators;
  const BoundaryForm<dim> &boundary;
};
} // namespace maeig
