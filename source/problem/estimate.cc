#include <maeig/problem/estimate.h>

#include <algorithm>
#include <cmath>

namespace maeig
{
namespace
{
/// The relative error that the iteration leaves, per unit of weighted residual. The Rayleigh
/// quotient is stationary at the exact solution, so for λ this is about the root of the
/// discretization error.
double sensitivity(const Problem problem, const double discretization_error)
{
  return problem == Problem::eigenvalue
             ? std::clamp(10 * std::sqrt(discretization_error), 0.01, 0.1)
             : 1;
}

constexpr double rounding_error = 2e-14;
} // namespace

Estimate Estimate::with_floor(const double discretization, const Problem problem,
                              const unsigned int dim, const double weighted_residual,
                              const double boundary_error)
{
  // The domain lies between two copies of the meshed one, scaled by about 1 ± 2 boundary_error.
  return {discretization, sensitivity(problem, discretization) * weighted_residual +
                              rounding_error + 4 * dim * boundary_error};
}

double weighted_tolerance(const Problem problem, const double target)
{
  return 0.1 * target / sensitivity(problem, target);
}
} // namespace maeig
