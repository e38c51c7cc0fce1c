#pragma once

#include <maeig/discretization/nodal_operators.h>
#include <maeig/solvers/iterate.h>

#include <optional>

namespace maeig
{
/// det H(u) = f at every free node. In the eigenvalue problem f = R(u) |u|^d, with the Rayleigh
/// quotient R(u) = Σ m |u| det H / Σ m |u|^(d+1); in the Dirichlet problem f is given.
class Equation
{
public:
  explicit Equation(const NodalHessian &operators, std::optional<Vector> given_source = {});

  bool is_eigenproblem() const { return !given_source; }

  /// Sets the Hessian and its determinant from u.
  void differentiate(Iterate &iterate) const;

  /// Sets the eigenvalue, the source and the residual from u and the determinant.
  void update_source(Iterate &iterate) const;

  /// The residual that rounding u to double precision causes.
  Residual rounding_level(const Iterate &iterate) const;

  /// Whether no eigenvalue of H is negative by more than a small part of the local size of H. The
  /// nodes where one is may carry at most @p concave_share of Σ m |u| f.
  bool is_convex(const Iterate &iterate, double concave_share = 0) const;

  const NodalHessian &operators;

private:
  Residual measure(const Iterate &iterate) const;

  std::optional<Vector> given_source;
};

inline double power_of_dimension(const double x, const unsigned int dim)
{
  return dim == 2 ? x * x : x * x * x;
}

/// g − t, where g = (t^d − d! det H + d! f)^(1/d) is the Laplacian that a fixed-point step asks
/// for.
inline double laplacian_defect(const double trace, const double determinant, const double source,
                               const unsigned int dim)
{
  const double radicand =
      power_of_dimension(trace, dim) + (dim == 2 ? 2 : 6) * (source - determinant);
  return (dim == 2 ? std::sqrt(std::max(radicand, 0.0)) : std::cbrt(radicand)) - trace;
}
} // namespace maeig
