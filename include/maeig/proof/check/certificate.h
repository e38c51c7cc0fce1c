#pragma once

#include <array>
#include <stdexcept>
#include <vector>

/// The check behind doc/bounds.md, whose terms and lemmas it follows. It trusts nothing that it is
/// given, and uses nothing of the solver.
namespace maeig::proof
{
using Index = unsigned int;

template <std::size_t dim>
using Coordinates = std::array<double, dim>;

template <std::size_t dim>
using Points = std::vector<Coordinates<dim>>;

/// A point of the lattice that is no node, and the node that answers for its cell.
template <std::size_t dim>
struct Guest
{
  Coordinates<dim> place;
  Index host;
  /// The step from the guest to the host can be taken so many more times without leaving Q.
  Index run = 0;

  /// From the host's place @p y. It is exact for whole numbers below 2^20.
  Coordinates<dim> end_of_run(Coordinates<dim> y) const
  {
    for (std::size_t k = 0; k < dim; ++k)
      y[k] += run * (y[k] - place[k]);
    return y;
  }
};

/// What a solver claims. Points are in the lattice's coordinates.
template <std::size_t dim>
struct Certificate
{
  Index n_nodes() const { return heights.size(); }

  double height(const Index point) const { return point < n_nodes() ? heights[point] : 0; }

  /// The nodes, and then the vertices of the polytope Q.
  Points<dim> points;
  /// Of the nodes.
  std::vector<double> heights;
  std::vector<double> weights;
  std::vector<std::array<Index, dim + 1>> simplices;
  std::vector<Guest<dim>> guests;

  /// The point y stands for origin + Σ (y − centre)_k axes_k of the user's.
  Coordinates<dim> centre{};
  Coordinates<dim> origin{};
  std::array<Coordinates<dim>, dim> axes{};
  /// If the domain is a polytope: for each vertex of Q, the domain's that it is close to.
  std::vector<Index> anchors;
  /// If it has a support function: for each vertex, a slope whose support point it is close to.
  Points<dim> normals = {};
};

/// A certificate does not show what it claims.
struct Rejected : std::runtime_error
{
  using std::runtime_error::runtime_error;
};

inline void require(const bool condition, const char *otherwise)
{
  if (!condition)
    throw Rejected(otherwise);
}
} // namespace maeig::proof
