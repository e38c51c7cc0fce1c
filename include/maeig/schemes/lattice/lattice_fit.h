#pragma once

#include <maeig/schemes/lattice/lattice_sizes.h>

#include <optional>
#include <vector>

namespace maeig
{
/// What one solved lattice gives. In the Dirichlet problem the eigenvalue is 1, `error` is the
/// distance of u from that of the lattice before, and `outline_error` has the iteration's too.
struct LatticeValue
{
  LatticeSize size;
  /// With the effect of the gap.
  double eigenvalue = 0;
  /// The relative error that the iteration and the outermost nodes leave in it.
  double error = 0;
  /// −min u, for a given norm.
  double depth = 0;
  /// The relative error that its outline and its faintest sources leave, which is the same on all
  /// lattices with that outline. Its number of vertices tells it from others.
  double outline_error = 0;
  unsigned int outline_vertices = 0;
};

/// The values at h = 0, from fits in powers of h² to the last lattices.
struct LatticeFit
{
  /// Unless the equation @p is_standard, the powers are not known to be those.
  LatticeFit(const std::vector<LatticeValue> &values, bool is_standard);

  /// There the error is that of u on the last lattice, in L².
  static LatticeFit of_dirichlet_problem(const std::vector<LatticeValue> &values);

  double eigenvalue = 0;
  double depth = 0;
  /// Of the eigenvalue, relative; empty if there are too few lattices.
  std::optional<double> error;

private:
  LatticeFit() = default;
};
} // namespace maeig
