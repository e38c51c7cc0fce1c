#pragma once

#include <maeig/discretization/cell_sampler.h>
#include <maeig/discretization/nodal_operators.h>
#include <maeig/linear/level_kernel.h>

#include <deal.II/base/aligned_vector.h>

namespace maeig
{
/// The stiffness matrix of one degree in single precision, and the transfer to the degree below.
/// Vectors are zero except at their own free nodes. It keeps nothing of what it is built from.
class MultigridLevel
{
public:
  using Values = VectorOf<float>;

  MultigridLevel(const NodalOperators &operators, const NodalOperators &below);

  /// @p u is left as it was.
  void multiply(Values &result, Values &u) const;

  /// Both overwrite their argument. The second adds to @p u, and takes @p work space.
  void restrict_to(Values &below, Values &residual) const;
  void add_from(Values &below, Values &u, Values &work) const;

  Values new_vector() const { return Values(layout.partitioner); }

  /// Zero where a node is not free.
  Values inverse_diagonal;

private:
  void take_metric(const CellBatches &cells);
  void compute_diagonal();

  /// Both are without their cells.
  NodeLayout layout;
  NodeLayout layout_below;
  /// At each free node of this rank, 1 over the number of its cells here.
  std::vector<float> shares;

  /// Points into the arrays after it.
  LevelBatches batches;
  dealii::AlignedVector<float> metric;
  SmallMatrix to_gauss_values;
  SmallMatrix gauss_derivatives;
  SmallMatrix from_below;
};
} // namespace maeig
