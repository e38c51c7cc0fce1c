#pragma once

#include <maeig/geometry/convex/directions.h>

#include <limits>

namespace maeig
{
/// Stays accurate when the rows are nearly equal.
template <int dim>
double determinant_of_close_rows(Tensor<2, dim> rows)
{
  for (unsigned int k = 1; k < dim; ++k)
    rows[k] -= rows[0];
  return determinant(rows);
}

/// d unit vectors across a @p direction, at equal angles.
template <int dim>
std::array<Tensor<1, dim>, dim> spokes_around(const Tensor<1, dim> &direction)
{
  const auto sideways = across(direction);
  std::array<Tensor<1, dim>, dim> spokes{sideways[dim - 2], -sideways[dim - 2]};
  // A regular simplex has an apex over a smaller one.
  for (unsigned int count = 2; count < dim; ++count) {
    const Tensor<1, dim> &apex = sideways[dim - 1 - count];
    for (unsigned int k = count; k > 0; --k)
      spokes[k] = std::sqrt(1 - 1.0 / (count * count)) * spokes[k - 1] - apex / count;
    spokes[0] = apex;
  }
  return spokes;
}

/// d planes a·x = 1 whose normals surround a direction, so that nothing between them is farther in
/// that direction than their corner.
template <int dim>
class Wedge
{
public:
  /// One that holds any round set.
  explicit Wedge(const Tensor<1, dim> &direction) : direction(direction)
  {
    constexpr double distance = 16;
    const std::array<Tensor<1, dim>, dim> spokes = spokes_around(direction);
    for (unsigned int k = 0; k < dim; ++k)
      planes[k] = (direction + spokes[k]) / distance;
    find_corner();
  }

  /// Of these @p planes, which must surround the @p direction.
  Wedge(const Tensor<1, dim> &direction, const Tensor<2, dim> &planes)
      : planes(planes), direction(direction)
  {
    find_corner();
  }

  /// Takes in a @p plane that cuts off the corner: a step of the dual simplex method.
  void exchange(const Tensor<1, dim> &plane)
  {
    const double sign = determinant_of_close_rows(planes) > 0 ? 1 : -1;
    const auto share_of = [&](const unsigned int k, const Tensor<1, dim> &vector) {
      Tensor<2, dim> rows = planes;
      rows[k] = vector;
      return sign * determinant_of_close_rows(rows);
    };
    unsigned int leaving = 0;
    double least = std::numeric_limits<double>::infinity();
    for (unsigned int k = 0; k < dim; ++k)
      if (const double share = share_of(k, plane); share > 0)
        if (const double ratio = share_of(k, direction / height()) / share; ratio < least) {
          least = ratio;
          leaving = k;
        }
    planes[leaving] = plane;
    find_corner();
  }

  double height() const { return direction * corner; }

  Point<dim> corner;
  Tensor<2, dim> planes;

private:
  void find_corner()
  {
    corner = Point<dim>(normal_through<dim>([&](const unsigned int k) { return planes[k]; }));
    corner /= corner * planes[0];
  }

  Tensor<1, dim> direction;
};
} // namespace maeig
