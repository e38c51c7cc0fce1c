#pragma once

#include <maeig/problem/posed_problem.h>
#include <maeig/problem/progress.h>

namespace maeig
{
template <int dim>
struct RunState
{
  const PosedProblem<dim> &problem;
  const Mesh<dim> &mesh;
  const Space<dim> &space;
  const Iterate &iterate;
  const Progress &progress;
};

/// Follows a run. Every rank makes every call.
template <int dim>
class RunObserver
{
public:
  virtual ~RunObserver() = default;

  /// @p is_last marks the last outer iteration of a cycle.
  virtual void after_step(const RunState<dim> & /*state*/, const Step & /*step*/, bool /*is_last*/)
  {}

  virtual void after_cycle(const RunState<dim> & /*state*/) {}

  /// The state is that of the last cycle.
  virtual void after_run(const RunState<dim> & /*state*/) {}
};
} // namespace maeig
