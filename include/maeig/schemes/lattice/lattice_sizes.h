#pragma once

#include <maeig/base/per_dimension.h>

#include <algorithm>
#include <cmath>

namespace maeig
{
/// Checkpoints and `Initial refinements` name a lattice by its number, so these stay as they are.
struct LatticeSizeTuning
{
  static constexpr PerDimension<double> first_nodes{250, 160, 160};
  static constexpr PerDimension<double> growth{4, 2.5, 2.5};
};

/// The remainder is a factor times h⁴. Fitted to the errors of the fits on seeds below 100 of
/// tests/benchmark/lattice_estimates.py. 4D has the factors of 3D, which the same script checks.
struct RemainderEstimate
{
  static constexpr PerDimension<double> factor{6, 2, 2};
  /// That of a whole estimate, in the median.
  static constexpr PerDimension<double> usual_factor{15, 4, 4};
  /// What the iteration may leave of it. The error of a lattice that is not the last also enters
  /// the changes of later fits, where it would call for a further lattice.
  static constexpr PerDimension<double> gain_per_remainder{0.05, 2, 1};
  static constexpr PerDimension<double> gain_before_the_last{0.05, 0.3, 0.6};
  /// A further step costs far less than a further lattice.
  static constexpr double gain_per_target = 0.3;
};

/// About the relative error estimate of a run whose last lattice has so many @p nodes.
inline double usual_estimate(const unsigned int dim, const double nodes)
{
  return RemainderEstimate::usual_factor(dim) * std::pow(nodes, -4.0 / dim);
}

/// On one core, for a lattice with so many @p nodes and those before it. Fitted to the times of
/// tests/benchmark/lattice.py.
inline double lattice_seconds(const unsigned int dim, const double nodes)
{
  constexpr PerDimension<double> nodes_per_second{50000, 25000, 6000};
  return nodes / nodes_per_second(dim);
}

/// How large lattice number `level` of a run is, and how exact.
struct LatticeSize
{
  using Tuning = LatticeSizeTuning;

  /// The nodes in the volume of the domain.
  double nodes() const { return Tuning::first_nodes(dim) * std::pow(Tuning::growth(dim), level); }

  /// The relative error of λ that a fit up to this lattice may leave, however well it agrees with
  /// the fits before.
  double remainder() const
  {
    return RemainderEstimate::factor(dim) * std::pow(nodes(), -4.0 / dim);
  }

  /// Its iteration ends when a further step would change λ by less than this share.
  double largest_gain(const double target) const
  {
    if (target > 0 && remainder() > target)
      return RemainderEstimate::gain_before_the_last(dim) * remainder();
    return std::min(RemainderEstimate::gain_per_remainder(dim) * remainder(),
                    target > 0 ? RemainderEstimate::gain_per_target * target : HUGE_VAL);
  }

  /// The relative error of λ that its outline is made for. The four lattices that will be in the
  /// last fit share the outline for the @p target. Coarser ones take rough outlines, since cells
  /// with hundreds of vertices are slow. In 4D that holds for the first lattice in any case, which
  /// takes the most steps.
  double accuracy_of_outline(const double target) const
  {
    const bool is_in_the_fit =
        LatticeSize{dim, level + 3}.remainder() <= target && (level > 0 || dim < 4);
    return is_in_the_fit ? target : remainder() / 2;
  }

  unsigned int dim = 0;
  unsigned int level = 0;
};
} // namespace maeig
