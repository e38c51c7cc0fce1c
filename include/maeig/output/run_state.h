#pragma once

#include <maeig/problem/steep_faces.h>
#include <maeig/schemes/common/run_context.h>
#include <maeig/schemes/common/scheme.h>

namespace maeig
{
/// A run as its output sees it. It holds until the run goes on.
template <int dim>
struct RunState
{
  /// That the run uses on each rank.
  unsigned int threads() const
  {
    return plan.uses_threads || context.parameters.refinement.bounds ? context.team.n_threads : 1;
  }

  PointSampler<dim> sampler() const
  {
    return {allowing_for_steep_faces(solution->local_function(), context.problem, context.domain),
            context.problem.to_user, context.domain.contains, context.communicator};
  }

  const RunContext<dim> &context;
  const Plan &plan;
  /// The last one is under way, or has just finished.
  const std::vector<Cycle> &cycles;
  std::unique_ptr<const DiscreteSolution<dim>> solution;
  std::function<SavedScheme()> save;
};
} // namespace maeig
