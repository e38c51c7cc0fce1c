#pragma once

#include <maeig/schemes/common/run_context.h>
#include <maeig/schemes/common/scheme.h>
#include <maeig/schemes/lattice/lattice_sizes.h>
#include <maeig/schemes/lattice/roof_iteration.h>

namespace maeig
{
/// The iteration on one lattice, from its start until what it leaves is small beside the error of
/// that lattice. All calls are collective.
template <int dim>
class LevelIteration
{
public:
  /// The arguments must outlive it.
  LevelIteration(const RunContext<dim> &context, const Plan &plan, const LatticeSize &size,
                 LatticeOperators<dim> &operators, const PlacedNodes<dim> &nodes, Iterate &iterate);

  /// From the user's initial function, or else from the faces of the outline.
  void start_cold();

  /// From the u and the eigenvalue that the iterate has.
  void start_warm() { newton.start(iterate, iterate.eigenvalue); }

  SolveReport run(const WorkObserver &observer);

  /// Whether u vanishes, as it does in a Dirichlet problem with f = 0 at all nodes.
  bool is_flat() const { return iterate.u.linfty_norm() == 0; }

  /// Relative: from the nodes whose source is too small to give them a mass.
  double error_of_faint_nodes() const;

  const Equation equation;
  RoofIteration<dim> newton;
  /// Of the step that was not taken, if that is known.
  typename RoofIteration<dim>::NewtonStep rest;
  /// Relative: what the iteration leaves in the answer after that step.
  double error = 0;

private:
  void fit_the_size();
  void solve_for(const Vector &source);
  Tolerances tolerances() const;
  double share_of_faint_nodes() const;
  double largest_gain() const;
  bool is_close();

  const RunContext<dim> &context;
  const Plan &plan;
  const EquationKind &kind = context.problem.kind;
  const LatticeSize &size;
  LatticeOperators<dim> &operators;
  const PlacedNodes<dim> nodes;
  Iterate &iterate;
  /// It is the paper's Algorithm 1.
  const bool freezes_the_source = plan.acceleration == Acceleration::none;
};
} // namespace maeig
