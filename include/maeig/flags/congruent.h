#pragma once

#include <maeig/base/vector.h>
#include <maeig/geometry/affine_map.h>

namespace maeig
{
/// Aᵀ S A, for a symmetric S.
template <int dim>
inline dealii::SymmetricTensor<2, dim> congruent(const Tensor<2, dim> &s, const Tensor<2, dim> &a)
{
  constexpr std::array<unsigned int, 3> rows{0, 0, 1};
  constexpr std::array<unsigned int, 3> columns{1, 2, 2};
  std::array<std::array<double, dim>, dim> half{};
  for (unsigned int i = 0; i < dim; ++i)
    for (unsigned int k = 0; k < dim; ++k)
      for (unsigned int j = 0; j < dim; ++j)
        half[i][j] += s[i][k] * a[k][j];
  dealii::SymmetricTensor<2, dim> result;
  for (unsigned int c = 0; c < n_tensor_components(dim); ++c)
    for (unsigned int k = 0; k < dim; ++k)
      result.access_raw_entry(c) +=
          a[k][c < dim ? c : rows[c - dim]] * half[k][c < dim ? c : columns[c - dim]];
  return result;
}
} // namespace maeig
