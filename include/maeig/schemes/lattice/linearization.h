#pragma once

#include <maeig/numerics/solvers/equation.h>
#include <maeig/schemes/lattice/lattice_operators.h>
#include <maeig/schemes/lattice/roof_system.h>

namespace maeig
{
/// The linear solves of an iteration.
struct SolveCount
{
  unsigned int solves = 0;
  unsigned int cg_iterations = 0;
};

/// μ(z) = f(z, λ) to first order, as a RoofSystem with A = L − D. Vectors have this rank's nodes,
/// with zeros at hidden ones. All calls are collective.
template <int dim>
class Linearization
{
public:
  using Values = std::vector<double>;

  /// Without an @p equation, f is the source of the @p iterate whatever z is. A solve lowers the
  /// residual by the @p reduction, and adds to the @p count.
  Linearization(const LatticeOperators<dim> &operators, const Iterate &iterate,
                const Equation *equation, double reduction, SolveCount &count);

  /// Where A is not positive, D is lowered until it is.
  Values solve(const Values &load);

  /// Later solves are of A itself.
  void insist() { system->must_be_positive = false; }

  /// A z.
  Values stiffness() const;

  /// How the solution of an eigenproblem changes with its size.
  Values growth() { return combined(heights, -1, solve(stiffness())); }

  double dot(const Values &a, const Values &b) const;

  /// @p a plus @p factor times @p b.
  static Values combined(Values a, double factor, const Values &b);

  Values heights;
  Values residual;
  /// D.
  Values shift;

private:
  const Roof<dim> &roof;
  const bool has_eigenvalue;
  Values border;
  double reduction;
  SolveCount &count;
  std::optional<RoofSystem<dim>> system;
};
} // namespace maeig
