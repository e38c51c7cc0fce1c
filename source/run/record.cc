#include <maeig/base/activity.h>
#include <maeig/run/record.h>

namespace maeig
{
template <int dim>
void Record<dim>::open(const Scheme<dim> &scheme, const CellsUsed cells)
{
  list.emplace_back(scheme.new_cycle(list.size())).cells_used = cells;
  earlier = {};
}

template <int dim>
void Record<dim>::take_up(const Checkpoint &checkpoint, const bool resumes,
                          const Scheme<dim> &scheme, const CellsUsed cells)
{
  list = checkpoint.header.cycles;
  if (!resumes)
    return open(scheme, cells);
  const Cycle stored = list.back();
  list.pop_back();
  for (Cycle &cycle : list)
    cycle.cells_used = checkpoint.header.names_cells ? cycle.cells_used : cells;
  open(scheme, cells);
  earlier = {stored.poisson_solves, stored.cg_iterations};
  count({});
  list.back().outer_iterations = stored.outer_iterations;
  list.back().newton_steps = stored.newton_steps;
  list.back().seconds = stored.seconds;
}

template <int dim>
void Record<dim>::count(const Work &work)
{
  list.back().poisson_solves = earlier.poisson_solves + work.poisson_solves;
  list.back().cg_iterations = earlier.cg_iterations + work.cg_iterations;
}

template <int dim>
Step Record<dim>::note_step(Step step, const Iterate &iterate, const Work &work)
{
  count(work);
  list.back().newton_steps += step.kind == StepKind::newton ? 1 : 0;
  step.cycle = list.size() - 1;
  step.iteration = ++list.back().outer_iterations;
  step.eigenvalue = context.problem.user_eigenvalue(iterate.eigenvalue);
  return step;
}

template <int dim>
void Record<dim>::note_solve(const SolveReport &report)
{
  count(report.work);
  Cycle &cycle = list.back();
  cycle.solved = report.ending == Ending::converged || report.ending == Ending::rounding;
  cycle.convex = report.is_convex;
  cycle.eigenvalue = context.problem.user_eigenvalue(report.eigenvalue);
}

template <int dim>
void Record<dim>::note_estimate(const std::optional<Estimate> &estimate,
                                const DiscreteSolution<dim> &solution)
{
  if (!estimate)
    return;
  Assert(!(estimate->discretization < 0) && !(estimate->floor < 0),
         dealii::ExcMessage("A part of the error estimate is negative."));
  Cycle &cycle = list.back();
  cycle.relative_error_estimate = estimate->total();
  cycle.error_estimate = estimate->total() * cycle.eigenvalue.value_or(
                                                 solution.nodes.operators.norm(solution.iterate.u) *
                                                 std::sqrt(context.problem.to_user.determinant()));
}

template <int dim>
void Record<dim>::note_measures(const DiscreteSolution<dim> &solution)
{
  const Activity activity("measuring the solution");
  const Measures<dim> measures = solution.measures();
  Cycle &cycle = list.back();
  cycle.relative_residual = solution.iterate.residual.relative;
  cycle.published_residual = solution.iterate.residual.published;
  cycle.volume = context.domain.volume.value_or(measures.volume);
  cycle.minimum = measures.minimum;
  cycle.minimum_point.resize(std::isfinite(measures.minimum + measures.minimum_point.norm()) ? dim
                                                                                             : 0);
  for (std::size_t axis = 0; axis < cycle.minimum_point.size(); ++axis)
    cycle.minimum_point[axis] = measures.minimum_point[axis];
  cycle.errors = measures.errors;
  if (const auto &exact = context.problem.exact; exact && exact->eigenvalue)
    cycle.eigenvalue_error = std::abs(*cycle.eigenvalue - *exact->eigenvalue);
}

MAEIG_INSTANTIATE_TO_4D(class Record);
} // namespace maeig
