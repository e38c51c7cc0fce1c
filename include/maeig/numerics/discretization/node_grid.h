#pragma once

#include <maeig/geometry/convex/affine_map.h>

#include <cstdint>
#include <functional>
#include <optional>

namespace maeig
{
template <int dim>
class LagrangeSpace;

/// Linear cells between the nodes that this rank works on, for pictures.
template <int dim>
struct NodeGrid
{
  /// Where a picture shows only some of the nodes.
  struct Selection
  {
    /// Those that this rank owns.
    std::vector<unsigned int> nodes;
    /// From the values at those, and whether the field vanishes on the boundary, to the values at
    /// the points. Collective.
    std::function<std::vector<double>(const std::vector<double> &, bool)> at_points;
  };

  /// In the solver's coordinates. Without a `selection` they are the nodes, then any boundary
  /// points that are none. u is 0 there.
  std::vector<Point<dim>> points;
  bool has_simplices = false;
  /// The corners of each linear cell, in VTK's order.
  std::vector<std::int32_t> corners;
  /// How many linear cells each cell of the space has.
  std::vector<unsigned int> subcells;
  /// Boundary points have no Hessian; each is listed with the nearest free node in its cells.
  std::vector<std::pair<unsigned int, unsigned int>> donors;
  /// If H is given as Wᵀ H W: the W of each node.
  std::vector<Tensor<2, dim>> frames;
  /// The user's solution is u plus this.
  AffineFunction<dim> lift;
  std::optional<Selection> selection;
  /// In 4D the cells are tetrahedra, in the hyperplane where the user's w has this value.
  std::optional<double> slice;

  /// Adds a cell with @p extents points along its axes, given in lexicographic order.
  void add_hypercube(const unsigned int *cell_points, const std::array<unsigned int, dim> &extents);
};

template <int dim>
NodeGrid<dim> grid_between_nodes(const LagrangeSpace<dim> &space);
} // namespace maeig
