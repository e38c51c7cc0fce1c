#pragma once

#include <maeig/linear/factorization.h>
#include <maeig/solvers/convex_form.h>
#include <maeig/solvers/equation.h>

namespace maeig
{
/// The linear system of a Newton step for the ConvexForm of the equation, bordered with λ and
/// Σ m u δu = 0. GMRES solves it; a factorization preconditions it until it is too old to help.
class NewtonSystem
{
public:
  /// GMRES reduces the residual by @p reduction. The factorization gets @p share_of_zero_order of
  /// that term; with all of it, it would be singular at the solution.
  NewtonSystem(const NodalHessian &operators, Factorization &factorization, double reduction,
               double share_of_zero_order);

  /// Evaluates the form, and returns its norm. With an @p eigenvalue it sets the source to λ |u|^d;
  /// without one, the source is fixed.
  double evaluate(Iterate &iterate, std::optional<double> eigenvalue, double blend = 0);

  /// Finds the step from the last evaluation. The old factorization gets @p iterations_to_try.
  bool solve(const Iterate &iterate, unsigned int iterations_to_try);

  /// Moves to @p start plus @p length times the step in u. Returns the step in log λ.
  double advance(Vector &u, const Vector &start, double length) const;

  /// False once a factorization was found not to fit.
  bool fits_in_memory() const { return fits; }

  ConvexForm form;

private:
  bool factorize(const Iterate &iterate);
  bool run_gmres(const Iterate &iterate, unsigned int iteration_limit);
  void apply_jacobian(Vector &result, const Vector &z, const Iterate &iterate);
  double zero_order_coefficient(const Iterate &iterate, unsigned int node) const;
  double part_along(const Vector &u, const Vector &z) const;

  const NodalHessian &operators;
  Factorization &factorization;
  double reduction;
  double share_of_zero_order;
  bool is_factorized = false;
  bool fits = true;
  bool has_eigenvalue = false;
  /// δu + (δλ / λ) u.
  Vector direction;
  Vector work;
  NodalTensors work_hessian;
};
} // namespace maeig
