#pragma once

#include <maeig/discretization/cell_matrices.h>

#include <deal.II/lac/lapack_templates.h>

namespace maeig
{
/// The dense matrix of one cell, with its inner nodes i eliminated in favour of those on its sides,
/// s. It is stored by rows, so LAPACK sees the transpose of each block.
template <typename Number>
class CondensedCell
{
public:
  using Scalar = Number;

  explicit CondensedCell(const CellMatrices::Nodes &nodes)
      : n(static_cast<Size>(nodes.all.size())), i(static_cast<Size>(nodes.n_inner)), s(n - i)
  {}

  /// A matrix of zeros, to be filled before condense().
  Number *new_matrix()
  {
    matrix.assign(row(n), 0);
    return matrix.data();
  }

  /// Writes the Schur complement to @p complement. Returns false if A_ii is singular.
  bool condense(double *complement)
  {
    Number *side_rows = &matrix[row(i)];
    Size info = 0;
    pivots.resize(i);
    dealii::getrf(&i, &i, matrix.data(), &n, pivots.data(), &info);
    if (info != 0)
      return false;
    dealii::getrs("N", &i, &s, matrix.data(), &n, pivots.data(), side_rows, &n, &info);
    dealii::gemm("N", "N", &s, &s, &i, &minus_one, &matrix[i], &n, side_rows, &n, &one,
                 side_rows + i, &n);
    for (Size k = 0; k < s; ++k)
      complement = std::copy_n(side_rows + row(k) + i, s, complement);
    return true;
  }

  /// r_s −= A_si A_ii⁻¹ r_i.
  void eliminate(Number *r) const
  {
    dealii::gemv("T", &i, &s, &minus_one, &matrix[row(i)], &n, r, &unit, &one, r + i, &unit);
  }

  /// From r_i and x_s to x_i = A_ii⁻¹ (r_i − A_is x_s).
  void substitute(Number *x) const
  {
    Size info = 0;
    dealii::gemv("T", &s, &i, &minus_one, &matrix[i], &n, x + i, &unit, &one, x, &unit);
    dealii::getrs("T", &i, &unit, matrix.data(), &n, pivots.data(), x, &i, &info);
  }

private:
  using Size = dealii::types::blas_int;
  static constexpr Size unit = 1;
  static constexpr Number one = 1;
  static constexpr Number minus_one = -1;

  std::size_t row(const Size k) const { return static_cast<std::size_t>(k) * n; }

  Size n;
  Size i;
  Size s;
  /// Becomes the LU factors of A_ii, A_is, A_si A_ii⁻¹ and the Schur complement.
  std::vector<Number> matrix;
  std::vector<Size> pivots;
};
} // namespace maeig
