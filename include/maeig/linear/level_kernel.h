#pragma once

#include <maeig/discretization/batched_nodes.h>

namespace maeig
{
/// The hypercubes of a multigrid level, as in CellBatches, but in single precision.
struct LevelBatches
{
  static constexpr unsigned int lanes = 16;

  /// The degree of the next level.
  static constexpr unsigned int below(const unsigned int degree) { return (degree + 1) / 2; }

  unsigned int dimension = 0;
  unsigned int degree = 0;
  BatchedNodes own;
  /// [batch][Gauss point][tensor component][lane]: ∇ξ_i·∇ξ_j JxW.
  const float *metric = nullptr;
  const double *to_gauss_values = nullptr;
  const double *gauss_derivatives = nullptr;
  /// The same cells on the next level, and in 1D the values of its basis at the nodes of this one.
  BatchedNodes next;
  const double *from_below = nullptr;
};

/// Each adds the contributions of all cells to @p result.
void add_stiffness(const LevelBatches &cells, const float *u, float *result);
/// @p slopes are, in 1D, the derivatives of the basis functions at the Gauss points.
void add_diagonal(const LevelBatches &cells, const double *slopes, float *result);
void add_interpolated(const LevelBatches &cells, const float *below, float *result);
/// The transpose of that.
void add_restricted(const LevelBatches &cells, const float *values, float *result);
} // namespace maeig
