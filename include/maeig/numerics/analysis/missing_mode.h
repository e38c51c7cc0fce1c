#pragma once

#include <vector>

namespace maeig
{
/// About how far a polynomial is from the smooth function that it stands for, near some point.
struct MissingMode
{
  double value = 0;
  double slope = 0;
};

/// Near @p t, for the polynomial with these @p values at the @p nodes, all in [0, 1]. It continues
/// the fall of the Chebyshev coefficients, which three nodes do not show; with those it is the
/// highest mode itself.
MissingMode missing_mode(const std::vector<double> &nodes, const std::vector<double> &values,
                         double t);
} // namespace maeig
