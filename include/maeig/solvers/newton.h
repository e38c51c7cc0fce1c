#pragma once

#include <maeig/linear/factorization.h>
#include <maeig/solvers/convex_form.h>
#include <maeig/solvers/inexact_aki_controller.h>

namespace maeig
{
/// Newton's method for the ConvexForm of the equation, bordered with λ and Σ m u δu = 0.
/// GMRES solves each linear system; a factorization preconditions it until it is too old to help.
class Newton : public Accelerator
{
public:
  Newton(const Equation &equation, Factorization &factorization);

  /// Declines, at its best iterate, if it finds no way to reduce the residual.
  std::optional<StepKind> step(Iterate &iterate) override;

  /// False once a factorization was found not to fit.
  bool fits_in_memory() const { return fits; }

private:
  double evaluate(Iterate &iterate);
  bool factorize(const Iterate &iterate);
  bool solve(const Iterate &iterate, unsigned int iteration_limit);
  void apply_jacobian(Vector &result, const Vector &z, const Iterate &iterate);
  bool search_line(Iterate &iterate, double merit);
  double zero_order_coefficient(const Iterate &iterate, unsigned int node) const;

  const Equation &equation;
  const NodalHessian &operators;
  Factorization &factorization;
  bool is_factorized = false;
  bool fits = true;
  /// F has kinks, and full steps across them converge sooner even though they may raise its norm.
  /// So only every other attempt insists on descent.
  bool is_damped = false;

  /// Newton's own λ, which noise in det H disturbs less than it does R(u). Empty between attempts.
  std::optional<double> eigenvalue;
  ConvexForm form;
  /// δu + (δλ / λ) u.
  Vector direction;
  Vector work;
  NodalTensors work_hessian;

  Vector best_u;
  double best_merit = 0;
  unsigned int steps_since_best = 0;
};
} // namespace maeig
