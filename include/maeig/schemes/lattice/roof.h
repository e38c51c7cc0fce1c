#pragma once

#include <maeig/base/cofactors.h>
#include <maeig/schemes/lattice/cell_kernel.h>

namespace maeig
{
/// From a node to a point of the lattice.
struct Edge
{
  unsigned int to;
  /// In the roof's `weight_unit`. It is the derivative of the node's mass by the drop along it.
  float weight;
};

/// The edges of one node, the heaviest first.
struct EdgeRow
{
  const Edge *begin() const { return first; }

  const Edge *end() const { return last; }

  const Edge *first;
  const Edge *last;
};

/// Those of consecutive nodes.
struct EdgeRows
{
  EdgeRow operator[](const std::size_t row) const
  {
    return {edges.data() + starts[row], edges.data() + starts[row + 1]};
  }

  std::vector<unsigned int> starts;
  std::vector<Edge> edges;
};

/// −D²z at a node. The @p spread of its edges gives the shape, and its @p mass per volume the size.
template <int dim>
Tensor<2, dim> curvature_from(const Square<dim> &spread, const double mass)
{
  Tensor<2, dim> curvature;
  if (const double power = mass * determinant_of(spread); power > 0) {
    const Square<dim> dual = dual_rows(spread);
    for (unsigned int k = 0; k < dim; ++k)
      curvature[k] = Lattice<dim>::as_point(dual[k]);
    curvature *= std::pow(power, 1.0 / dim);
  }
  return curvature;
}

/// The least concave function that has given heights z at the nodes of a lattice, and is 0 at its
/// vertices. It stands for −u. All is in the lattice's coordinates. Every rank has all heights, and
/// the masses and edges of its own nodes, which are whole blocks in a row.
template <int dim>
class Roof
{
public:
  static constexpr std::size_t block_length = 256;

  /// It has no heights yet.
  Roof(std::shared_ptr<const Lattice<dim>> lattice, Team team);

  /// Takes the heights of this rank's nodes, and cuts all cells. A node that would lie under the
  /// roof is lifted until it has a good part of its @p wanted_masses, if those are given and it
  /// wants any. Collective.
  void sweep(std::vector<double> own_heights, const std::vector<double> &wanted_masses = {});

  const Lattice<dim> &lattice() const { return *heights.lattice; }

  std::size_t n_blocks() const { return blocks.size(); }

  Span nodes_of(const std::size_t block) const { return own.block(block, block_length); }

  unsigned int owner_of(unsigned int node) const;

  /// Calls @p work for each of this rank's nodes, on its threads.
  template <typename Work>
  void for_each_node(const Work &work) const
  {
    team.for_each(n_blocks(), [&](const std::size_t block) {
      for (unsigned int node = nodes_of(block).first, end = nodes_of(block).end; node < end; ++node)
        work(node);
    });
  }

  /// A hidden node has edges without weight, to the points that hide it.
  EdgeRow edges_of(const unsigned int node) const
  {
    return blocks[(node - own.first) / block_length][node % block_length];
  }

  /// μ: the volume of the node's cell, which is its Monge-Ampère measure.
  double mass(const unsigned int node) const { return masses[node - own.first]; }

  /// Σ weight e ⊗ e over the edges e at @p node. For a quadratic function that is 2 μ |D²z|⁻¹.
  Square<dim> spread(unsigned int node) const;

  /// By least squares along the edges at @p node, which is exact for a quadratic function.
  std::array<double, dim> slope(unsigned int node) const;

  /// The largest height of the paraboloid at the highest node. Collective.
  double summit() const;

  const Team team;
  const Span own;
  Heights<dim> heights;
  std::vector<double> masses;
  std::vector<EdgeRows> blocks;
  /// It keeps the weights within the range of a float.
  double weight_unit = 1;

  /// Of this rank in all sweeps so far, for the benchmark.
  struct
  {
    unsigned int sweeps = 0;
    std::size_t cuts = 0;
    double seconds = 0;
  } effort;

  /// Only a test of the check switches it off.
  bool checks_symmetry = true;

private:
  /// The first node of each rank.
  std::vector<unsigned int> first_nodes;
};
} // namespace maeig
