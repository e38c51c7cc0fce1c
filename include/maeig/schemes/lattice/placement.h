#pragma once

#include <maeig/geometry/convex/hull.h>

namespace maeig
{
/// A place for the origin of a grid with that @p spacing that is no centre of a usual shape.
template <int dim>
Point<dim> off_centre(const double spacing)
{
  Point<dim> origin;
  for (unsigned int axis = 0; axis < dim; ++axis)
    origin[axis] = spacing * std::sin(1.0 + 2 * axis) / 3;
  return origin;
}

/// How the lattices of a run lie in the frame: the hexagonal one, the body-centred cubic one, or
/// their like in higher dimensions. They differ only in size, so their errors form one series.
template <int dim>
class Placement
{
public:
  /// For a domain that is close to the @p outline. An edge that is nearly parallel to a row of
  /// nodes brings an error that follows no power of h, so the lattices are turned away from the
  /// edges.
  explicit Placement(const Hull<dim> &outline);

  /// From whole coordinates to the frame, with so many @p nodes in the volume of that outline.
  AffineMap<dim> operator()(double nodes) const;

  double volume;

private:
  /// As columns, with the determinant 1.
  Tensor<2, dim> steps;
};
} // namespace maeig
