#pragma once

#include <maeig/lattice/lattice_operators.h>
#include <maeig/solvers/fixed_point_operator.h>

namespace maeig
{
/// The inner step on a lattice: Newton's, for the d-th root of the masses. That root is concave and
/// of degree 1 in the heights, so the step holds up far from the solution.
template <int dim>
class RoofIteration : public EquationIteration
{
public:
  /// Each step replaces the @p roof, which is that of the iterate. If @p is_stationary, the
  /// solution has the least Rayleigh quotient.
  RoofIteration(const Equation &equation, const LatticeOperators<dim> &operators,
                std::shared_ptr<const Roof<dim>> &roof, bool is_stationary);

  /// Makes the roof over u, which need be neither convex nor of the right size, with a guess of the
  /// @p eigenvalue.
  void start(Iterate &iterate, double eigenvalue);

  InnerError apply(Iterate &iterate) override;

  unsigned int n_solves = 0;
  unsigned int n_cg_iterations = 0;

private:
  /// Makes u its own roof. Hidden nodes are lifted to suit the @p source.
  void settle(Iterate &iterate, const Vector &source);
  Vector newton_target(const Iterate &iterate);

  const LatticeOperators<dim> &operators;
  std::shared_ptr<const Roof<dim>> &roof;
  bool is_stationary;
};
} // namespace maeig
