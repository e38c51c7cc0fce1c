#include <maeig/base/collective.h>
#include <maeig/schemes/lattice/roof.h>

namespace maeig
{
namespace
{
template <int dim>
Span nodes_of_rank(const Lattice<dim> &lattice, const Team &team, const unsigned int rank)
{
  constexpr std::size_t length = Roof<dim>::block_length;
  const Span all{0, lattice.n_nodes()};
  const Span blocks = team.share_of(rank, all.n_blocks(length));
  return {all.block(blocks.first, length).first, all.block(blocks.end, length).first};
}

/// Calls @p visit(point, edge, weight) for each edge of a visible @p node.
template <int dim, typename Visitor>
void for_each_weighted_edge(const Roof<dim> &roof, const unsigned int node, const Visitor &visit)
{
  const EdgeRow row = roof.edges_of(node);
  const std::array<double, dim> x = roof.lattice().coordinates(node);
  for (const Edge &edge : row) {
    std::array<double, dim> step = roof.lattice().coordinates(edge.to);
    for (unsigned int k = 0; k < dim; ++k)
      step[k] -= x[k];
    // At a node that is all but hidden, one or two edges outweigh the rest by more than doubles
    // hold.
    visit(edge.to, step,
          roof.weight_unit * std::max<double>(edge.weight, 1e-7 * row.first->weight));
  }
}
} // namespace

template <int dim>
Roof<dim>::Roof(std::shared_ptr<const Lattice<dim>> lattice, Team given_team)
    : team(std::move(given_team)), own(nodes_of_rank(*lattice, team, team.rank)), heights(lattice),
      masses(own.size()), blocks(own.n_blocks(block_length))
{
  for (unsigned int rank = 0; rank < team.n_ranks; ++rank)
    first_nodes.push_back(nodes_of_rank(*lattice, team, rank).first);
}

template <int dim>
unsigned int Roof<dim>::owner_of(const unsigned int node) const
{
  return std::upper_bound(first_nodes.begin(), first_nodes.end(), node) - first_nodes.begin() - 1;
}

template <int dim>
Square<dim> Roof<dim>::spread(const unsigned int node) const
{
  Square<dim> sum{};
  for_each_weighted_edge(*this, node, [&](auto /*point*/, const auto &step, const double weight) {
    for (unsigned int a = 0; a < dim; ++a)
      for (unsigned int b = 0; b < dim; ++b)
        sum[a][b] += weight * step[a] * step[b];
  });
  return sum;
}

template <int dim>
std::array<double, dim> Roof<dim>::slope(const unsigned int node) const
{
  const double height = heights[node];
  std::array<double, dim> sum{};
  for_each_weighted_edge(*this, node, [&](const auto point, const auto &step, const double weight) {
    for (unsigned int k = 0; k < dim; ++k)
      sum[k] += weight * (heights[point] - height) * step[k];
  });
  const Square<dim> moments = spread(node);
  return std::isnormal(determinant_of(moments)) ? times(dual_rows(moments), sum)
                                                : std::array<double, dim>{};
}

template <int dim>
double Roof<dim>::summit() const
{
  const unsigned int node = heights.top;
  double rise = 0;
  if (own.contains(node) && mass(node) > 0) {
    double drop = 0;
    for (const Edge &edge : edges_of(node))
      drop = std::max(drop, heights[node] - heights[edge.to]);
    // On a ridge the paraboloid is no guide.
    rise =
        std::min(drop / 4, dot(slope(node), times(spread(node), slope(node))) / (4 * mass(node)));
  }
  sum_in_place(team.communicator, &rise, 1);
  return heights[node] + rise;
}

MAEIG_INSTANTIATE_TO_4D(class Roof);
} // namespace maeig
