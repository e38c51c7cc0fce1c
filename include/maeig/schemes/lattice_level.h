#pragma once

#include <maeig/geometry/vertex_force.h>
#include <maeig/lattice/lattice_fit.h>
#include <maeig/lattice/lattice_operators.h>
#include <maeig/lattice/outline.h>
#include <maeig/schemes/run_context.h>

namespace maeig
{
/// One lattice with its outline and its iterate. Only the first rank has any points; all calls are
/// collective.
template <int dim>
class LatticeLevel
{
public:
  /// It refines the outline of the @p coarser level, and starts from its solution.
  LatticeLevel(const RunContext<dim> &context, unsigned int level, const LatticeLevel *coarser);

  /// From what save() gave. Returns null if the @p records end too soon.
  static std::unique_ptr<LatticeLevel> restore(const RunContext<dim> &context,
                                               std::istream &records,
                                               std::vector<LatticeValue> &history);
  std::string save(const std::vector<LatticeValue> &history) const;

  /// Counts its linear solves in the @p cycle.
  Ending solve(const Tolerances &tolerances, Cycle &cycle, const StepObserver &observer);

  PlacedNodes<dim> placed_nodes() const;

  /// What the solved lattice says of the domain.
  LatticeValue value() const;

  VertexForces<dim> vertex_forces() const;

  /// Of the domain, in its frame.
  Sampled volume() const;

  /// The relative error of λ that a weighted @p residual leaves.
  double iteration_error(double residual) const;

  /// Those that leave the given share of the lattice's noise.
  Tolerances tolerances(double share_of_noise) const;

  /// −u over the height of the roof, which is not scaled along with it.
  double depth_per_height() const;

  LatticeSize size;
  std::unique_ptr<LatticeOperators<dim>> operators;
  Iterate iterate;
  /// Null before the first solve.
  std::shared_ptr<const Roof<dim>> roof;
  /// In the frame: the volume that the sizes of the lattices refer to.
  double nominal_volume = 0;

private:
  explicit LatticeLevel(const RunContext<dim> &context) : size{dim, 0}, context(context) {}

  Equation equation() const;
  double share_of_the_margin() const;
  void set_lattice(Lattice<dim> lattice);
  void take_start_function();
  void start_from_coarser_lattices();
  void interpolate(const LatticeLevel &coarser);

  const RunContext<dim> &context;
  std::optional<Outline<dim>> outline;
  /// Whether u comes from a solution.
  bool is_close = false;
};
} // namespace maeig
