#pragma once

namespace maeig
{
/// A constant with one value in 2D and another in 3D.
template <typename Value>
struct PerDimension
{
  constexpr Value operator()(const unsigned int dim) const { return dim == 2 ? in_2d : in_3d; }

  Value in_2d;
  Value in_3d;
};
} // namespace maeig
