#include <maeig/base/collective.h>
#include <maeig/schemes/mesh/mesh_estimator.h>

namespace maeig
{
namespace
{
/// What the large first corrections of a cold start leave is rough, and takes more outer steps the
/// finer the mesh. Fitted to those steps on the disk and the ball of tests/benchmark/benchmark.py.
struct ColdStartTuning
{
  static constexpr unsigned int fewest_unknowns = 20000;
  static constexpr unsigned int close_corrections = 4;
};

/// The least Laplacian that an admissible function can have where its S_k is the G of @p u.
Vector least_laplacian(const Equation &equation, const Vector &u)
{
  Vector values;
  equation.right_hand_side->evaluate(u, values);
  for (double &value : values)
    value = equation.order.least_laplacian(value);
  return values;
}

/// Gives the harmonic @p u the least constant Laplacian that its own G asks for on average. If G
/// always asks for more, it takes the one that comes closest.
void deepen(Vector &u, NonlinearSolver &solver)
{
  const NodalHessian &nodes = solver.equation.operators;
  Vector one = nodes.layout().new_vector();
  one = 1;
  Vector bowl = nodes.layout().new_vector();
  solver.fixed_point.add_solution(bowl, one, 1e-8);

  double best = 1;
  double least_excess = std::numeric_limits<double>::infinity();
  for (int exponent = -60; exponent <= 60 && least_excess > 1; ++exponent) {
    const double laplacian = std::ldexp(1, exponent);
    Vector trial = u;
    trial.add(laplacian, bowl);
    const double excess = nodes.inner_product(least_laplacian(solver.equation, trial), bowl) /
                          (laplacian * nodes.inner_product(one, bowl));
    if (excess > 0 && excess < least_excess) {
      least_excess = excess;
      best = laplacian;
    }
  }
  u.add(best, bowl);
}
} // namespace

template <int dim>
std::unique_ptr<NonlinearSolver> solver_for(const RunContext<dim> &context,
                                            const LagrangeSpace<dim> &space)
{
  return std::make_unique<NonlinearSolver>(
      space, poisson_method_of(context.parameters.solver),
      context.problem.equation_on(
          {space, [&space](const unsigned int node) { return space.position(node); }}));
}

template <int dim>
Vector first_iterate(const RunContext<dim> &context, const LagrangeSpace<dim> &space,
                     NonlinearSolver &solver, std::optional<Vector> guess)
{
  const PosedProblem<dim> &problem = context.problem;
  const SolverParameters &settings = context.parameters.solver;
  const auto interpolate = [&](const auto &function, const NodeKind nodes) {
    Vector values = space.layout().new_vector();
    on_each_rank(context.communicator, [&] { space.interpolate(function, nodes, values); });
    return values;
  };
  const bool is_cold_start = !guess;
  const std::optional<Vector> start =
      guess ? std::nullopt : problem.initial_values({space, [&](const unsigned int node) {
                                                       return space.position(node);
                                                     }});
  Iterate iterate;
  iterate.u = space.layout().new_vector();
  if (guess) {
    iterate.u.swap(*guess);
  } else if (start) {
    iterate.u = *start;
  } else if (problem.is_eigenproblem()) {
    Vector constant = iterate.u;
    constant = settings.initial_laplacian.value_or(dim == 2 ? 0.5 : 0.25);
    solver.fixed_point.add_solution(iterate.u, constant, 1e-8);
  } else if (!problem.kind.uses_solution) {
    solver.fixed_point.add_solution(iterate.u, least_laplacian(solver.equation, iterate.u), 1e-8);
  }
  solver.impose_boundary_values(iterate.u,
                                interpolate(problem.boundary_values, NodeKind::boundary));
  if (is_cold_start && !start && !problem.is_eigenproblem() && problem.kind.uses_solution)
    deepen(iterate.u, solver);

  if (is_cold_start && space.n_unknowns() > ColdStartTuning::fewest_unknowns &&
      poisson_method_of(settings) != PoissonMethod::amg)
    solver.fixed_point.close_corrections = ColdStartTuning::close_corrections;

  if (is_cold_start && settings.preliminary_steps > 0) {
    solver.equation.differentiate(iterate);
    for (unsigned int step = 0; step < settings.preliminary_steps; ++step) {
      solver.fixed_point.freeze_source(iterate);
      solver.fixed_point.apply(iterate);
    }
  }
  return iterate.u;
}

MAEIG_INSTANTIATE_FUNCTION(solver_for);
MAEIG_INSTANTIATE_FUNCTION(first_iterate);
} // namespace maeig
