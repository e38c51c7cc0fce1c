#pragma once

#include <maeig/geometry/hull.h>

namespace maeig
{
/// The nodes of a hexagonal or body-centred lattice inside a polytope, and its vertices. They have
/// coordinates of their own, in which the nodes are integers and all differences are exact.
template <int dim>
struct Lattice
{
  using Coordinates = std::array<double, dim>;

  Lattice() = default;

  /// With about @p size nodes in a domain of that @p volume.
  Lattice(const Hull<dim> &polytope, double volume, double size);

  /// With these @p nodes in its own coordinates, and these @p vertices in the polytope's.
  Lattice(const AffineMap<dim> &to_frame, std::vector<Coordinates> nodes,
          const std::vector<Point<dim>> &vertices);

  Point<dim> point(const unsigned int index) const
  {
    Point<dim> x;
    for (unsigned int axis = 0; axis < dim; ++axis)
      x[axis] = points[index][axis];
    return x;
  }

  /// The volume around each node, in the lattice's coordinates.
  static constexpr double node_volume = dim == 2 ? 2 : 4;

  /// From those to the polytope's.
  AffineMap<dim> to_frame;
  /// The nodes, then the vertices.
  std::vector<Coordinates> points;
  unsigned int n_nodes = 0;

private:
  void add_vertices(const std::vector<Point<dim>> &vertices);
};
} // namespace maeig
