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

  /// A `to_frame` under which each node has the volume of a cube of that @p spacing.
  static AffineMap<dim> placement(double spacing);

  Point<dim> point(const unsigned int index) const
  {
    Point<dim> x;
    for (unsigned int axis = 0; axis < dim; ++axis)
      x[axis] = points[index][axis];
    return x;
  }

  /// The volume around each node, in the lattice's coordinates.
  static constexpr double node_volume = dim == 2 ? 2 : 4;
  /// Nodes keep this many spacings from the boundary. What those nearer would add to λ goes with
  /// its power d + 2, which no fit removes; but the nearer a node, the more often it is hidden.
  static constexpr double margin = 0.3;
  /// At the peak of a run, with the files for ParaView.
  static constexpr double bytes_per_node = dim == 2 ? 1000 : 2200;

  /// From those to the polytope's.
  AffineMap<dim> to_frame;
  /// The nodes, then the vertices.
  std::vector<Coordinates> points;
  unsigned int n_nodes = 0;

private:
  void add_vertices(const std::vector<Point<dim>> &vertices);
};
} // namespace maeig
