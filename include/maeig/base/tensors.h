#pragma once

#include <maeig/base/cofactors.h>

#include <deal.II/base/point.h>
#include <deal.II/base/symmetric_tensor.h>

/// Some of deal.II's functions of tensors compile in 4D, and then throw or give 0. These overloads
/// take their place, or forbid them.
namespace maeig
{
using dealii::Point;
using dealii::Tensor;

inline Tensor<2, 4> invert(const Tensor<2, 4> &matrix)
{
  Square<4> rows;
  for (unsigned int k = 0; k < 16; ++k)
    rows[k / 4][k % 4] = matrix[k / 4][k % 4];
  const Square<4> dual = dual_rows(rows);
  Tensor<2, 4> inverse;
  for (unsigned int k = 0; k < 16; ++k)
    inverse[k / 4][k % 4] = dual[k % 4][k / 4];
  return inverse;
}

inline double determinant(const dealii::SymmetricTensor<2, 4> &matrix)
{
  return dealii::determinant(Tensor<2, 4>(matrix));
}

void invert(const dealii::SymmetricTensor<2, 4> &) = delete;
void cross_product_2d(const Tensor<1, 4> &) = delete;
void cross_product_3d(const Tensor<1, 4> &, const Tensor<1, 4> &) = delete;

/// A normal of the plane through the d points that @p corner gives by their numbers. It is as long
/// as the edges from the first span a large volume.
template <int dim, typename Corner>
Tensor<1, dim> normal_through(const Corner &corner)
{
  if constexpr (dim == 2) {
    return cross_product_2d(corner(1) - corner(0));
  } else if constexpr (dim == 3) {
    return cross_product_3d(corner(1) - corner(0), corner(2) - corner(0));
  } else {
    Square<dim> edges{};
    for (unsigned int k = 1; k < dim; ++k)
      (corner(k) - corner(0)).unroll(edges[k].begin(), edges[k].end());
    Tensor<1, dim> normal;
    for (unsigned int axis = 0; axis < dim; ++axis)
      normal[axis] = cofactor(edges, 0, axis);
    return normal;
  }
}

inline double volume_of_unit_ball(const unsigned int dim)
{
  return dim < 2 ? dim + 1 : 2 * M_PI * volume_of_unit_ball(dim - 2) / dim;
}
} // namespace maeig
