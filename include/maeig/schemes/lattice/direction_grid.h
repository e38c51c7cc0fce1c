#pragma once

#include <maeig/base/cofactors.h>
#include <maeig/geometry/convex/directions.h>

namespace maeig
{
/// Point number @p index of a grid with @p width points along each axis, taken to and fro.
template <std::size_t n>
std::array<unsigned int, n> on_winding_path(std::size_t index, const unsigned int width)
{
  std::array<unsigned int, n> steps{};
  for (std::size_t axis = 0; axis < n; ++axis, index /= width)
    steps[axis] = index / width % 2 == 0 ? index % width : width - 1 - index % width;
  return steps;
}

/// The reverse.
template <std::size_t n>
std::size_t index_on_winding_path(const std::array<unsigned int, n> &steps,
                                  const unsigned int width)
{
  std::size_t index = 0;
  for (std::size_t axis = n; axis-- > 0;)
    index = index * width + (index % 2 == 0 ? steps[axis] : width - 1 - steps[axis]);
  return index;
}

/// Directions as points on the faces of a cube that stands askew. Equal angles cut each face into
/// tiles. Tiles and their corners are numbered so that nearly each is close to the last.
template <int dim>
class DirectionGrid
{
public:
  /// In a tile, from 0 to 1.
  using Place = std::array<double, dim - 1>;
  static constexpr unsigned int corners_per_tile = 1U << (dim - 1);

  /// With at least so many @p tiles.
  explicit DirectionGrid(const double tiles)
      : width(static_cast<unsigned int>(std::ceil(std::pow(tiles / (2 * dim), 1.0 / (dim - 1))))),
        tiles_per_face(power_of(width, dim - 1)), corners_per_face(power_of(width + 1, dim - 1))
  {
    for (unsigned int k = 0; k <= width; ++k)
      marks.push_back(std::tan(M_PI / 2 * k / width - M_PI / 4));
  }

  std::size_t n_tiles() const { return 2 * dim * tiles_per_face; }

  std::size_t n_corners() const { return 2 * dim * corners_per_face; }

  /// The bits of @p k say at which end of each axis it lies.
  std::size_t corner_of(const std::size_t tile, const unsigned int k) const
  {
    auto steps = on_winding_path<dim - 1>(tile % tiles_per_face, width);
    for (unsigned int axis = 0; axis + 1 < dim; ++axis)
      steps[axis] += k >> axis & 1U;
    return tile / tiles_per_face * corners_per_face + index_on_winding_path(steps, width + 1);
  }

  Tensor<1, dim> direction_of(const std::size_t corner) const
  {
    const std::size_t face = corner / corners_per_face;
    const auto steps = on_winding_path<dim - 1>(corner % corners_per_face, width + 1);
    Tensor<1, dim> x;
    x[face / 2] = face % 2 == 0 ? 1 : -1;
    for (unsigned int axis = 0; axis + 1 < dim; ++axis)
      x[(face / 2 + 1 + axis) % dim] = marks[steps[axis]];
    return rotation * x;
  }

  /// On the cube.
  double area_of(const std::size_t tile) const
  {
    double area = 1;
    for (const unsigned int step : on_winding_path<dim - 1>(tile % tiles_per_face, width))
      area *= marks[step + 1] - marks[step];
    return area;
  }

private:
  unsigned int width;
  std::size_t tiles_per_face;
  std::size_t corners_per_face;
  std::vector<double> marks;
  Tensor<2, dim> rotation = askew<dim>(0.9);
};
} // namespace maeig
