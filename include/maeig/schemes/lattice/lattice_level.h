#pragma once

#include <maeig/schemes/common/run_context.h>
#include <maeig/schemes/common/scheme.h>
#include <maeig/schemes/lattice/lattice_function.h>
#include <maeig/schemes/lattice/lattice_records.h>
#include <maeig/schemes/lattice/level_iteration.h>
#include <maeig/schemes/lattice/placement.h>
#include <maeig/schemes/lattice/surveyed_outline.h>

namespace maeig
{
/// What all lattices of a run refer to. It outlives them.
template <int dim>
struct LatticeSetting
{
  const RunContext<dim> &context;
  const Plan &plan;
  /// The boundary values, in the solver's coordinates. A roof stands for u less these.
  AffineFunction<dim> lift;
};

/// One lattice with its outline and its iterate. All calls are collective.
template <int dim>
class LatticeLevel
{
public:
  /// It takes over or refines the outline of the @p coarser level, and starts from its solution.
  LatticeLevel(const LatticeSetting<dim> &setting, unsigned int level, const LatticeLevel *coarser);

  /// Starts from the solution in the @p records. Returns whether they are from this very lattice.
  bool restore(LatticeRecords<dim> records);

  std::string save(const std::vector<LatticeValue> &history) const;

  SolveReport solve(const WorkObserver &observer);

  /// Solves the levels from the @p first up to this one with no trace in the tables, and adds their
  /// @p values, if those are wanted. The last gives the start, unless there is one.
  void solve_coarser(unsigned int first, std::vector<LatticeValue> *values);

  PlacedNodes<dim> placed_nodes() const;

  const Roof<dim> &roof() const { return operators->roof; }

  /// What the solved lattice says of the domain.
  LatticeValue value() const;

  /// Of the outline, if the @p next lattice needs a finer one; else 0.
  double new_vertices_for(const LatticeSize &next) const;

  /// The user's u, less the lift. Once the lattice is solved, it has the step that was not taken,
  /// and in the Dirichlet problem the effect of the gap.
  std::shared_ptr<const LatticeFunction<dim>> function() const;

  /// The same with the lift, and with error estimates from the lattice before, in the solver's
  /// coordinates.
  LocalFunction<dim> local_function() const;

  /// Of the user's u on this lattice alone, in the solver's coordinates.
  Lowest<dim> minimum() const;

  const LatticeSize size;
  std::shared_ptr<SurveyedOutline<dim>> outline;
  std::unique_ptr<LatticeOperators<dim>> operators;
  Iterate iterate;
  std::optional<Placement<dim>> placement;

private:
  double accuracy_of_outline(const LatticeSize &stage) const;
  void choose_outline(const LatticeLevel *coarser);
  void follow(const LatticeLevel &coarser);
  void start_from(const SmoothRoof<dim> &other, double scale, double eigenvalue);
  void take_the_rest(LevelIteration<dim> &iteration);
  double noise_of_the_source() const;
  double distance_to_coarser() const;

  const LatticeSetting<dim> &setting;
  const RunContext<dim> &context = setting.context;
  /// No coarser level was given.
  const bool is_first;
  bool has_start = false;
  /// For its error estimates.
  std::shared_ptr<const LatticeFunction<dim>> coarser_function;
  /// Once it is solved.
  mutable std::shared_ptr<const LatticeFunction<dim>> own_function;
  bool is_solved = false;
  /// What the iteration would still add, and the relative error that it leaves after that.
  Gain gain;
  std::vector<double> correction;
  double iteration_error = 0;
  double error_of_faint_nodes = 0;
  /// In the Dirichlet problem: from the lattice before.
  double distance = 0;
  std::vector<double> influence;
};
} // namespace maeig
