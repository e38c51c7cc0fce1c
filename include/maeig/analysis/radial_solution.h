#pragma once

#include <utility>
#include <vector>

namespace maeig
{
/// The eigenpair of the unit ball, with ‖u‖₂ = 1, from the power series that solves the radial
/// equation (v'/r)^(d−1) v'' = λ (−v)^d.
class RadialSolution
{
public:
  explicit RadialSolution(unsigned int dim);

  double eigenvalue() const { return lambda; }

  /// u and its derivative, both as functions of s = r².
  std::pair<double, double> operator()(double s) const;

private:
  double lambda = 0;
  std::vector<double> coefficients;
};
} // namespace maeig
