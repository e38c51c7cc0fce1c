#pragma once

namespace maeig
{
/// Parts of the relative error of λ, or of u in L².
struct Estimate
{
  /// On a domain whose boundary is off by @p boundary_error times its size.
  static Estimate with_floor(double discretization, double iteration, unsigned int dim,
                             double boundary_error);

  double discretization = 0;
  /// What no finer mesh reduces: iteration, rounding, and the placement of the boundary.
  double floor = 0;

  double total() const { return discretization + floor; }
};
} // namespace maeig
