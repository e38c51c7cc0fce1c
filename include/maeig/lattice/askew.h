#pragma once

#include <maeig/geometry/affine_map.h>

namespace maeig
{
/// A fixed rotation that keeps a grid off the axes and planes of symmetry of any usual shape.
template <int dim>
Tensor<2, dim> askew(const double first_angle)
{
  Tensor<2, dim> rotation = AffineMap<dim>().matrix;
  for (unsigned int k = 0; k < (dim == 2 ? 1 : 3); ++k) {
    const double angle = first_angle + 0.61 * k;
    const Tensor<1, dim> a = rotation[k];
    const Tensor<1, dim> b = rotation[(k + 1) % dim];
    rotation[k] = std::cos(angle) * a + std::sin(angle) * b;
    rotation[(k + 1) % dim] = std::cos(angle) * b - std::sin(angle) * a;
  }
  return rotation;
}
} // namespace maeig
