#pragma once

#include <maeig/parameters.h>
#include <maeig/solvers/hessian_order.h>

namespace maeig
{
/// What the choice of cells and the error estimates need to know of an equation.
struct EquationKind
{
  bool is_eigenproblem() const { return problem == Problem::eigenvalue; }

  /// Whether R(u) is stationary at the solution, so that errors of u enter λ to second order.
  bool is_stationary() const { return is_eigenproblem() && !has_formula; }

  Problem problem;
  HessianOrder order;
  /// The right-hand side is the user's, and not |u|^k.
  bool has_formula;
  /// Toward a boundary where u = 0, it behaves like |u| to this power.
  double boundary_power;
};
} // namespace maeig
