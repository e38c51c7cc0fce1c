#include <maeig/numerics/discretization/lagrange_space.h>
#include <maeig/numerics/discretization/node_grid.h>

#include <cstdint>

namespace maeig
{
namespace
{
template <int dim>
std::vector<std::pair<unsigned int, unsigned int>> find_donors(const LagrangeSpace<dim> &space)
{
  const NodeLayout &layout = space.layout();
  std::map<unsigned int, std::pair<double, unsigned int>> nearest;
  for (std::size_t i = 0; i < layout.cell_nodes.size(); ++i)
    if (const unsigned int node = layout.cell_nodes[i]; layout.kinds[node] == NodeKind::boundary)
      for (unsigned int k = 0; k < layout.nodes_per_cell; ++k)
        if (const unsigned int other = layout.nodes_of(i / layout.nodes_per_cell)[k];
            layout.kinds[other] == NodeKind::free) {
          const std::pair candidate(space.position(node).distance_square(space.position(other)),
                                    other);
          auto &best = nearest.try_emplace(node, candidate).first->second;
          best = std::min(best, candidate);
        }
  std::vector<std::pair<unsigned int, unsigned int>> donors;
  for (const auto &[node, best] : nearest)
    donors.emplace_back(node, best.second);
  return donors;
}
} // namespace

template <int dim>
void NodeGrid<dim>::add_hypercube(const unsigned int *cell_points,
                                  const std::array<unsigned int, dim> &extents)
{
  const unsigned int row = extents[0];
  const unsigned int plane = row * extents[1];
  const unsigned int slabs = dim == 3 ? extents.back() - 1 : 1;
  subcells.push_back((row - 1) * (extents[1] - 1) * slabs);
  for (unsigned int i = 0; i < slabs * plane; ++i)
    if (i % row < row - 1 && i % plane < plane - row)
      for (unsigned int layer = 0; layer < dim - 1; ++layer)
        for (const unsigned int offset : {0U, 1U, row + 1, row})
          corners.push_back(static_cast<std::int32_t>(cell_points[i + offset + layer * plane]));
}

template <int dim>
NodeGrid<dim> grid_between_nodes(const LagrangeSpace<dim> &space)
{
  const NodeLayout &layout = space.layout();
  NodeGrid<dim> grid;
  for (unsigned int i = 0; i < layout.kinds.size(); ++i)
    grid.points.push_back(space.position(i));
  grid.donors = find_donors(space);
  grid.has_simplices = space.has_simplices();
  if (grid.has_simplices) {
    grid.corners.assign(layout.cell_nodes.begin(), layout.cell_nodes.end());
    grid.subcells.assign(layout.n_cells(), 1);
    return grid;
  }
  std::array<unsigned int, dim> extents{};
  extents.fill(space.degree() + 1);
  for (unsigned int cell = 0; cell < layout.n_cells(); ++cell)
    grid.add_hypercube(layout.nodes_of(cell), extents);
  return grid;
}

MAEIG_INSTANTIATE(struct NodeGrid);
MAEIG_INSTANTIATE_FUNCTION(grid_between_nodes);
} // namespace maeig
