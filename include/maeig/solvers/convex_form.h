#pragma once

#include <maeig/solvers/iterate.h>

namespace maeig
{
/// det H = f in a form whose only roots are convex: F = −s = 0, where s is the shift that makes
/// H + s I positive semidefinite with determinant f. Then dF = C:dH − c df.
struct ConvexForm
{
  /// With ε as the @p blend, H stands for (H + ε tr(H) I) / (1 + d ε).
  void evaluate(const NodalTensors &hessian, const Vector &source, double blend = 0);

  /// F.
  Vector value;
  /// C = cof(H + s I) over its trace.
  NodalTensors hessian_derivative;
  /// c f, with c the inverse of that trace; unlike c, it is bounded.
  Vector source_derivative;
};
} // namespace maeig
