#pragma once

#include <maeig/base/per_dimension.h>
#include <maeig/base/tensors.h>

#include <vector>

namespace maeig
{
template <int dim>
Point<dim> to_point(const std::vector<double> &coordinates)
{
  Point<dim> point;
  for (unsigned int axis = 0; axis < dim; ++axis)
    point[axis] = coordinates[axis];
  return point;
}

template <int dim>
void rotate(Tensor<1, dim> &a, Tensor<1, dim> &b, const double angle)
{
  const Tensor<1, dim> rotated = std::cos(angle) * a + std::sin(angle) * b;
  b = std::cos(angle) * b - std::sin(angle) * a;
  a = rotated;
}

template <int dim>
struct AffineFunction
{
  double operator()(const Point<dim> &x) const { return constant + slope * x; }

  double constant = 0;
  Tensor<1, dim> slope;
};

/// x ↦ A x + b with det A > 0.
template <int dim>
struct AffineMap
{
  Tensor<2, dim> matrix = dealii::unit_symmetric_tensor<dim>();
  Point<dim> offset;

  /// The diagonal map with one scale per axis, or one for all.
  static AffineMap scaling(const std::vector<double> &scales);

  Point<dim> operator()(const Point<dim> &x) const { return offset + matrix * x; }

  AffineMap after(const AffineMap &inner) const
  {
    return {matrix * inner.matrix, (*this)(inner.offset)};
  }

  double determinant() const { return dealii::determinant(matrix); }

  std::vector<Point<dim>> preimages(const std::vector<Point<dim>> &points) const;

  /// How far the rounding of an image point can move its preimage.
  double rounding_error() const;

  /// The same image of the unit ball, with the coordinate axes mapped to its principal axes.
  AffineMap along_principal_axes() const;
};
} // namespace maeig
