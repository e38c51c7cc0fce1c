#pragma once

#include <maeig/lattice/lattice.h>
#include <maeig/lattice/simplex.h>
#include <maeig/linear/sparse_rows.h>

#include <memory>

namespace maeig
{
/// The least concave function that has given heights z at the nodes of a lattice, and is 0 at its
/// vertices. It stands for −u. All is in the lattice's coordinates.
template <int dim>
class Roof
{
public:
  using Simplex = std::array<unsigned int, dim + 1>;
  static constexpr unsigned int none = -1U;

  /// A node that would lie under the roof is lifted until it has nearly its @p wanted_masses, if
  /// those are given. That changes its height.
  Roof(std::shared_ptr<const Lattice<dim>> lattice, std::vector<double> node_heights,
       const std::vector<double> &wanted_masses = {});

  /// The simplex over @p x, or one at the boundary near it, found by walking from @p start.
  unsigned int locate(const Point<dim> &x, unsigned int start) const;

  std::array<double, dim + 1> heights_of(const Simplex &simplex) const
  {
    std::array<double, dim + 1> result{};
    for (unsigned int k = 0; k <= dim; ++k)
      result[k] = heights[simplex[k]];
    return result;
  }

  /// Calls @p visit(neighbour, weight) for each edge at @p node, those to vertices too.
  template <typename Visitor>
  void for_each_edge(const unsigned int node, const Visitor &visit) const
  {
    for (int k = edges.starts[node]; k < edges.starts[node + 1]; ++k)
      visit(static_cast<unsigned int>(edges.columns[k]), edges.values[k]);
  }

  /// L = ∂μ/∂z, the Laplacian of the edges. A hidden node has the row of the identity.
  SparseRows laplacian() const;

  /// Σ weight e ⊗ e over the edges e at @p node. For a quadratic function that is 2 μ |D²z|⁻¹.
  dealii::SymmetricTensor<2, dim> spread(unsigned int node) const;

  /// By least squares along the edges at @p node, which is exact for a quadratic function.
  Tensor<1, dim> slope(unsigned int node) const;

  unsigned int highest_node() const;

  /// The largest height of the paraboloid at the highest node.
  double top() const;

  std::shared_ptr<const Lattice<dim>> lattice;
  /// Of all its points.
  std::vector<double> heights;
  std::vector<Simplex> simplices;
  /// The simplex opposite each corner, or none.
  std::vector<Simplex> neighbours;
  /// μ: the volume of the set of slopes at each node, which is its Monge-Ampère measure.
  std::vector<double> masses;

private:
  void find_edges();
  void weigh_edges();
  double least_weight(unsigned int node) const;

  /// A row for each node. The weight of an edge is the area of its side of the set of slopes, over
  /// its length.
  SparseRows edges;
};
} // namespace maeig
