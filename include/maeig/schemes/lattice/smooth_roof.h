#pragma once

#include <maeig/sample.h>
#include <maeig/schemes/lattice/roof.h>

namespace maeig
{
/// A roof with its creases rounded off: the continuous function with the same heights at the nodes
/// that is exact for quadratic ones. Every rank has all of it, as a copy.
template <int dim>
class SmoothRoof
{
public:
  /// Collective.
  explicit SmoothRoof(const Roof<dim> &roof);

  /// Goes from simplex to simplex of the roof, and so is quickest for a point close to the last.
  /// Each thread needs its own.
  class Walker
  {
  public:
    explicit Walker(const SmoothRoof &roof) : roof(roof), lattice(*roof.heights.lattice) {}

    /// The height and the slope at @p x, in the coordinates of the frame. Beyond the outline it
    /// goes on linearly, down to 0.
    Sample<dim> operator()(const Point<dim> &x);

    /// Of the roof itself, at a @p node that it hides.
    double height_over(unsigned int node);

    /// Calls @p visit(node, share) for the nodes around the last point. The rest is the vertices'.
    template <typename Visitor>
    void for_each_share(const Visitor &visit) const
    {
      // On the boundary the nodes have no share at all.
      constexpr double least_share = 1e-9;
      for (unsigned int k = 0; k <= dim; ++k)
        if (simplex[k] < lattice.n_nodes())
          visit(simplex[k], std::max(shares[k], least_share));
    }

    /// The mean of @p value(node) over those nodes, by their shares.
    template <typename Function>
    auto mean_of(const Function &value) const
    {
      decltype(value(0)) sum{};
      double total = 0;
      for_each_share([&](const unsigned int node, const double share) {
        sum += share * value(node);
        total += share;
      });
      return sum / total;
    }

  private:
    using Coordinates = std::array<double, dim>;

    void go_to(const Coordinates &x);
    void begin_near(const Coordinates &x);
    void measure();
    void set_shares(const Coordinates &x);
    /// Replaces @p corner by the point beyond the facet opposite it, unless that is the boundary.
    bool cross(unsigned int corner);

    const SmoothRoof &roof;
    const Lattice<dim> &lattice;
    /// The lowest number is first, and so that of a node.
    std::array<unsigned int, dim + 1> simplex{};
    Coordinates origin{};
    Coordinates chord{};
    /// The barycentric coordinates of the point, and their gradients.
    std::array<double, dim + 1> shares{};
    std::array<Coordinates, dim + 1> gradients{};
    std::optional<Coordinates> last_point;
  };

  /// −D²z at a visible @p node, in the lattice's coordinates.
  Tensor<2, dim> curvature_at(unsigned int node) const;

  bool is_visible(const unsigned int node) const { return starts[node + 1] > starts[node]; }

  const Heights<dim> heights;

private:
  /// For each node; a hidden one has no neighbours.
  std::vector<std::array<double, dim>> slopes;
  std::vector<std::size_t> starts;
  std::vector<unsigned int> neighbours;
};
} // namespace maeig
