#pragma once

#include <cmath>

namespace maeig
{
/// How large lattice number `level` of a run is, and how exact.
struct LatticeSize
{
  /// The nodes in the volume of the domain. Those at the boundary are left out.
  double nodes() const { return dim == 2 ? 250 * std::pow(4, level) : 160 * std::pow(2.5, level); }

  /// Of the outline. With a few for each node at the boundary, its gap falls like h².
  double vertices() const { return (dim == 2 ? 12 : 8) * std::pow(nodes(), 1 - 1.0 / dim); }

  /// In which the gap is measured. They grow so that its error stays below the noise. For a @p
  /// target that needs the largest lattices, more of them are cheaper than a further lattice.
  double directions(const double target) const
  {
    return vertices() * (target < 3e-6 && nodes() > 2e5 ? 48 : std::pow(nodes(), 0.25));
  }

  /// The relative error of λ that follows no power of h, since it depends on where the nodes
  /// happen to lie. Fitted to the scatter about the fits on the shapes of doc/shapes.md.
  double noise() const { return dim == 2 ? 0.02 * std::pow(nodes(), -1.5) : 0.1 / nodes(); }

  unsigned int dim = 0;
  unsigned int level = 0;
};
} // namespace maeig
