#pragma once

#include <maeig/lattice/lattice_sizes.h>

#include <optional>
#include <vector>

namespace maeig
{
/// What one solved lattice gives.
struct LatticeValue
{
  LatticeSize size;
  /// With the effect of the gap.
  double eigenvalue = 0;
  /// The relative error that the iteration, the sampling of the gap and the margin leave in it.
  double error = 0;
  /// −min u, for a given norm.
  double depth = 0;
};

/// The values at h = 0, from fits in powers of h² to the last lattices.
struct LatticeFit
{
  /// Unless the equation @p is_standard, the powers are not known to be those.
  LatticeFit(const std::vector<LatticeValue> &values, bool is_standard);

  double eigenvalue = 0;
  double depth = 0;
  /// Of the eigenvalue, relative; empty if there are too few lattices.
  std::optional<double> error;
};
} // namespace maeig
