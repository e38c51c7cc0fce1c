#include <maeig/base/collective.h>
#include <maeig/schemes/lattice/excerpt.h>
#include <maeig/schemes/lattice/lattice_export.h>
#include <maeig/schemes/lattice/lattice_level.h>

#include <cstdint>

namespace maeig
{
namespace
{
/// Those whose lowest number is that of a node of this rank, positively oriented.
template <int dim>
std::vector<std::array<unsigned int, dim + 1>> simplices_of(const Roof<dim> &roof)
{
  using Simplex = std::array<unsigned int, dim + 1>;
  const Lattice<dim> &lattice = roof.lattice();
  const auto list = [&](const std::size_t block, std::vector<Simplex> &simplices) {
    NodeCell<dim> cell;
    cell.lists_corners = true;
    std::vector<unsigned int> neighbours;
    for (unsigned int node = roof.nodes_of(block).first; node < roof.nodes_of(block).end; ++node) {
      neighbours.clear();
      for (const Edge &edge : roof.edges_of(node))
        neighbours.push_back(edge.to);
      // The check lets a cell miss a tiny side, but the simplices of that need not be small.
      for (const Edge &edge : roof.edges_of(node))
        if (roof.own.contains(edge.to))
          for (const Edge &further : roof.edges_of(edge.to))
            neighbours.push_back(further.to);
      cell.cut(roof.heights, node, neighbours);
      for (const std::array<unsigned int, dim> &corner : cell.corners) {
        if (*std::min_element(corner.begin(), corner.end()) < node)
          continue;
        Simplex simplex{node};
        Square<dim> edges;
        for (unsigned int k = 0; k < dim; ++k) {
          simplex[k + 1] = corner[k];
          (lattice.point(corner[k]) - lattice.point(node)).unroll(edges[k].begin(), edges[k].end());
        }
        if (determinant_of(edges) < 0)
          std::swap(simplex[0], simplex[1]);
        if (std::abs(determinant_of(edges)) > 1e-9)
          simplices.push_back(simplex);
      }
    }
  };
  return roof.team.template collect<Simplex>(roof.n_blocks(), list);
}

/// For the @p points of the @p excerpt.
template <int dim, int shown>
typename NodeGrid<dim>::Selection selection_of(const Roof<dim> &whole,
                                               const Excerpt<dim, shown> &excerpt,
                                               const std::vector<unsigned int> &points)
{
  typename NodeGrid<dim>::Selection selection;
  const Lattice<shown> &lattice = excerpt.roof.lattice();
  std::vector<double> totals(lattice.n_nodes() + lattice.vertices.size());
  std::vector<typename Excerpt<dim, shown>::Share> own;
  for (const auto &part : excerpt.shares) {
    totals[part.node] += part.share;
    if (whole.own.contains(part.original)) {
      selection.nodes.push_back(part.original - whole.own.first);
      own.push_back(part);
    }
  }
  selection.at_points = [own, totals, points, communicator = whole.team.communicator](
                            const std::vector<double> &values, const bool vanishes) {
    std::vector<double> all(totals.size());
    for (std::size_t k = 0; k < own.size(); ++k)
      all[own[k].node] += own[k].share / (vanishes ? 1 : totals[own[k].node]) * values[k];
    sum_in_place(communicator, all.data(), all.size());
    std::vector<double> picked(points.size());
    std::transform(points.begin(), points.end(), picked.begin(), [&](auto k) { return all[k]; });
    return picked;
  };
  return selection;
}

template <int dim, int shown>
NodeGrid<dim> grid_on(const Excerpt<dim, shown> &excerpt, const Roof<dim> &whole,
                      const AffineMap<dim> &to_solver)
{
  const Lattice<shown> &lattice = excerpt.roof.lattice();
  const auto simplices = simplices_of(excerpt.roof);

  NodeGrid<dim> grid;
  grid.has_simplices = true;
  grid.subcells = {static_cast<unsigned int>(simplices.size())};
  std::vector<unsigned int> points;
  std::vector<std::int32_t> numbers(lattice.n_nodes() + lattice.vertices.size(), -1);
  for (const auto &simplex : simplices)
    for (const unsigned int point : simplex) {
      if (numbers[point] < 0) {
        numbers[point] = static_cast<std::int32_t>(points.size());
        points.push_back(point);
        grid.points.push_back(to_solver(excerpt.position(point)));
      }
      grid.corners.push_back(numbers[point]);
    }

  std::map<unsigned int, unsigned int> nearest;
  for (const auto &simplex : simplices)
    for (const unsigned int vertex : simplex)
      if (vertex >= lattice.n_nodes()) {
        const Point<dim> &x = grid.points[numbers[vertex]];
        const unsigned int node = numbers[std::min(simplex[0], simplex[1])];
        unsigned int &donor = nearest.try_emplace(numbers[vertex], node).first->second;
        donor = x.distance(grid.points[node]) < x.distance(grid.points[donor]) ? node : donor;
      }
  grid.donors.assign(nearest.begin(), nearest.end());

  grid.selection = selection_of(whole, excerpt, points);
  return grid;
}
} // namespace

template <int dim>
NodeGrid<dim> grid_of(const LatticeLevel<dim> &level, const PlacedDomain<dim> &domain)
{
  if constexpr (dim <= 3) {
    return grid_on(thinned_roof(level.roof(), level.outline->sketch), level.roof(),
                   domain.to_solver);
  } else {
    const AffineMap<dim> &frame = domain.shape->frame;
    const Point<dim> lowest = domain.to_solver.preimages({level.minimum().x})[0];
    const Excerpt<dim, 3> excerpt =
        sliced_roof(level.function()->smooth, frame, lowest, level.roof().team);
    NodeGrid<dim> grid = grid_on(excerpt, level.roof(), domain.to_solver);
    grid.slice = frame(excerpt.origin)[dim - 1];
    return grid;
  }
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(grid_of);
} // namespace maeig
