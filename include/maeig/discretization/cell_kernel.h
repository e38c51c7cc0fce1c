#pragma once

#include <cstddef>

namespace maeig
{
/// Cells in batches, one per SIMD lane. The lane is the fastest index of every array.
struct CellBatches
{
  static constexpr unsigned int lanes = 8;

  unsigned int dimension = 0;
  unsigned int degree = 0;
  bool simplices = false;
  std::size_t n_batches = 0;
  /// [batch][node of the cell][lane]: indices into the vectors.
  const unsigned int *nodes = nullptr;
  /// [batch][Gauss point][i][a][lane]: ∂ξ_i/∂x_a times the root of the quadrature weight JxW.
  const double *metric = nullptr;
  /// [batch][Gauss point][lane]: that root. Only the gradient needs it.
  const double *root_weights = nullptr;
  /// In 1D: from values at the nodes to values at the Gauss points, and on to derivatives there.
  const double *to_gauss_values = nullptr;
  const double *gauss_derivatives = nullptr;
};

enum class Form {
  /// One result: ∫ ∇u·∇φ.
  stiffness,
  /// One result per tensor component: ∫ ½ (∂_a u ∂_b φ + ∂_b u ∂_a φ).
  hessian,
  /// One result per axis: ∫ ∂_a u φ.
  gradient
};

/// Adds the @p form of @p u with every basis function φ of the cells to @p results. The forms
/// share one quadrature and one code path, so the trace of the second is the first.
void add_cell_integrals(const CellBatches &cells, Form form, const double *u,
                        double *const *results);
} // namespace maeig
