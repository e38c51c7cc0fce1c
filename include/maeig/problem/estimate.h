#pragma once

#include <maeig/parameters.h>

namespace maeig
{
/// Parts of the relative error of λ, or of u in L².
struct Estimate
{
  /// Adds the floor that an iterate with @p weighted_residual has, on a domain whose boundary is
  /// off by @p boundary_error times its size.
  static Estimate with_floor(double discretization, Problem problem, unsigned int dim,
                             double weighted_residual, double boundary_error);

  double discretization = 0;
  /// What no finer mesh reduces: iteration, rounding, and the placement of the boundary.
  double floor = 0;

  double total() const { return discretization + floor; }
};

/// The weighted residual at which the iteration error is a tenth of @p target.
double weighted_tolerance(Problem problem, double target);
} // namespace maeig
