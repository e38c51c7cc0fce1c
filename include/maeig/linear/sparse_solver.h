#pragma once

#include <maeig/linear/amg.h>
#include <maeig/linear/sparse_rows.h>

namespace maeig
{
/// Conjugate gradients with AMG, for a positive definite matrix that one rank has. It may be empty.
class SparseSolver
{
public:
  SparseSolver(SparseRows matrix, unsigned int dim);

  /// Cuts the residual by @p reduction, or comes as close as it can. Returns the iterations.
  unsigned int solve(std::vector<double> &solution, const std::vector<double> &right_hand_side,
                     double reduction) const;

  const SparseRows matrix;

private:
  std::optional<Amg> amg;
};
} // namespace maeig
