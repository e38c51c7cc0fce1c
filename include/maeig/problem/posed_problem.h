#pragma once

#include <maeig/base/notes.h>
#include <maeig/numerics/analysis/measures.h>
#include <maeig/numerics/solvers/equation_kind.h>
#include <maeig/numerics/solvers/nonlinear_solver.h>
#include <maeig/problem/convexity_checks.h>
#include <maeig/problem/placed_domain.h>
#include <maeig/problem/source_formula.h>
#include <maeig/sample.h>

namespace maeig
{
/// The user's problem as the solver sees it, in coordinates x̂ with x = A x̂ + b. There S_k and λ are
/// det(A)^(2k/d) times the user's. For k < d, A is a multiple of I.
template <int dim>
class PosedProblem
{
public:
  using Function = std::function<double(const Point<dim> &)>;

  /// The @p earlier solution, if there is one, takes the place of the Initial function.
  PosedProblem(const Parameters &parameters, const PlacedDomain<dim> &domain,
               EarlierSolution earlier = {});

  Equation equation_on(const PlacedNodes<dim> &nodes) const;

  /// The user's start at the @p nodes, less their lift, if there is one. Collective.
  std::optional<Vector> initial_values(const PlacedNodes<dim> &nodes) const;

  /// The G of that start, unless it is of no use. So a scheme that needs more than values to start
  /// from can solve for its first iterate, as the paper's Algorithm 1 does. Collective.
  std::optional<Vector> source_of_initial_function(const Equation &equation,
                                                   const PlacedNodes<dim> &nodes) const;

  /// Whether the user gave formulas that check_data() has to look at.
  bool has_data() const { return source || initial_function; }

  /// Throws an InputError if the formulas are unfit for the domain. Only rank 0 has the samples.
  void check_data(const Parameters &parameters, const DomainSamples<dim> &samples,
                  const NodalHessian &space, Notes &notes) const;

  bool is_eigenproblem() const { return kind.is_eigenproblem(); }

  bool may_lack_solution() const { return !is_eigenproblem() && kind.uses_solution; }

  std::optional<double> user_eigenvalue(double eigenvalue) const;

  /// The factor that takes @p u to the user's: an eigenfunction gets the `Norm`.
  double user_scale(const NodalHessian &space, const Vector &u) const;

  Vector user_solution(const NodalHessian &space, Vector u) const;

  const AffineMap<dim> to_user;
  /// Empty for |u|^k.
  const std::optional<SourceFormula<dim>> source;
  const EquationKind kind;
  /// The solver's S_k over the user's.
  const double invariant_scale;
  /// With the scale and the eigenvalue that the user sees.
  std::optional<ExactSolution<dim>> exact;
  /// A line for the screen, if there is anything to tell.
  std::string remark;

  /// In the solver's coordinates. Each throws an InputError where it is not finite.
  Function boundary_values;
  Function initial_function;
  const EarlierSolution earlier;

private:
  /// The formula as a function of the solver's coordinates, which throws where it is not finite.
  Function finite_function(const std::string &entry, const std::string &formula) const;

  /// Empty unless a max or min in the data passes over a missing value at one of the @p samples.
  std::string warning_on_missing_values(const Parameters &parameters,
                                        const DomainSamples<dim> &samples) const;

  void check_dirichlet_data(const DomainSamples<dim> &samples) const;

  /// Of an eigenfunction, in the solver's coordinates.
  double norm;
};
} // namespace maeig
