#pragma once

#include <maeig/base/per_dimension.h>
#include <maeig/geometry/convex/affine_map.h>

namespace maeig
{
inline Point<2> direction_at(const double angle)
{
  return {std::cos(angle), std::sin(angle)};
}

/// d − 1 unit vectors that are orthogonal to @p direction and to each other.
template <int dim>
std::array<Tensor<1, dim>, dim - 1> across(const Tensor<1, dim> &direction)
{
  const Tensor<1, dim> unit = direction / direction.norm();
  if constexpr (dim == 2) {
    return {cross_product_2d(unit)};
  } else if constexpr (dim == 4) {
    // Its products with the quaternions i, j and k.
    const auto [x, y, z, w] = std::array{unit[0], unit[1], unit[2], unit[3]};
    return {Tensor<1, 4>({-y, x, -w, z}), Tensor<1, 4>({-z, w, x, -y}),
            Tensor<1, 4>({-w, -z, y, x})};
  } else {
    const Tensor<1, 3> first =
        cross_product_3d(unit, Point<3>::unit_vector(std::abs(unit[0]) < 0.7 ? 0 : 1));
    return {first / first.norm(), cross_product_3d(unit, first) / first.norm()};
  }
}

/// A fixed rotation that keeps a grid off the axes and planes of symmetry of any usual shape.
template <int dim>
Tensor<2, dim> askew(const double first_angle)
{
  Tensor<2, dim> rotation = AffineMap<dim>().matrix;
  for (unsigned int k = 0; k < dim * (dim - 1) / 2; ++k)
    rotate(rotation[k % dim], rotation[(k + 1) % dim], first_angle + 0.61 * k);
  return rotation;
}

/// Maps the surface of [-1, 1]^dim to directions, with equal steps going to equal angles.
template <int dim>
Point<dim> equiangular(Point<dim> point)
{
  for (unsigned int axis = 0; axis < dim; ++axis)
    if (std::abs(point[axis]) != 1)
      point[axis] = std::tan(M_PI / 4 * point[axis]);
  return point;
}

/// Directions that cover the sphere, with @p steps of equal angle across each face of a cube.
template <int dim>
std::vector<Point<dim>> sample_directions(const unsigned int steps)
{
  std::vector<Point<dim>> directions;
  for (unsigned int index = 0; index < std::pow(steps + 1, dim); ++index) {
    Point<dim> point;
    bool on_surface = false;
    for (unsigned int axis = 0, rest = index; axis < dim; ++axis, rest /= steps + 1) {
      point[axis] = 2.0 * (rest % (steps + 1)) / steps - 1;
      on_surface = on_surface || std::abs(point[axis]) == 1;
    }
    if (on_surface)
      directions.push_back(equiangular(point));
  }
  return directions;
}
} // namespace maeig
