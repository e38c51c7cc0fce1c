#pragma once

#include <maeig/base/per_dimension.h>

#include <cmath>

namespace maeig
{
/// Fitted to the times of `tests/benchmark/benchmark.py --lattice`. Checkpoints name a lattice by
/// its number, so the nodes must stay as they are.
struct LatticeSizeTuning
{
  static constexpr PerDimension<double> first_nodes{250, 160};
  static constexpr PerDimension<double> growth{4, 2.5};
  /// With a few vertices for each node at the boundary, the gap of the outline falls like h².
  static constexpr PerDimension<double> vertices_per_boundary_node{12, 8};
  /// The directions for each vertex grow with this power of the nodes, so that the error of the gap
  /// stays below the noise.
  static constexpr double power_for_directions = 0.25;
  /// For a target that needs the largest lattices, more directions are cheaper than a further one.
  static constexpr double tight_target = 3e-6;
  static constexpr double many_nodes = 2e5;
  static constexpr double most_directions_per_vertex = 48;
};

/// The noise is a factor times a power of the nodes. Fitted to the scatter about the fits on the
/// shapes of doc/shapes.md.
struct NoiseEstimate
{
  static constexpr PerDimension<double> factor{0.02, 0.1};
  static constexpr PerDimension<double> power{-1.5, -1};
};

/// How large lattice number `level` of a run is, and how exact.
struct LatticeSize
{
  using Tuning = LatticeSizeTuning;

  /// The nodes in the volume of the domain. Those at the boundary are left out.
  double nodes() const { return Tuning::first_nodes(dim) * std::pow(Tuning::growth(dim), level); }

  /// Of the outline.
  double vertices() const
  {
    return Tuning::vertices_per_boundary_node(dim) * std::pow(nodes(), 1 - 1.0 / dim);
  }

  /// In which the gap is measured.
  double directions(const double target) const
  {
    return vertices() * (target < Tuning::tight_target && nodes() > Tuning::many_nodes
                             ? Tuning::most_directions_per_vertex
                             : std::pow(nodes(), Tuning::power_for_directions));
  }

  /// The relative error of λ that follows no power of h, since it depends on where the nodes
  /// happen to lie.
  double noise() const
  {
    return NoiseEstimate::factor(dim) * std::pow(nodes(), NoiseEstimate::power(dim));
  }

  unsigned int dim = 0;
  unsigned int level = 0;
};
} // namespace maeig
