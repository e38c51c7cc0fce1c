#pragma once

#include <maeig/numerics/solvers/fixed_point_operator.h>
#include <maeig/schemes/lattice/linearization.h>

namespace maeig
{
/// By about what shares further steps would change λ, max z / ‖z‖, and z in L².
struct Gain
{
  double eigenvalue = 0;
  double depth = 0;
  double heights = 0;
};

/// The usual inner step on a lattice: Newton's for the whole equation, and so for λ too.
template <int dim>
class RoofIteration : public EquationIteration
{
public:
  struct NewtonStep
  {
    /// Of the roof's heights.
    std::vector<double> change;
    Gain gain;
  };

  /// If @p is_stationary, the solution has the least Rayleigh quotient, at any size.
  RoofIteration(const Equation &equation, LatticeOperators<dim> &operators, bool is_stationary);

  /// Makes the roof over u, which need be neither convex nor of the right size, with a guess of the
  /// @p eigenvalue. That is 1 in the Dirichlet problem.
  void start(Iterate &iterate, double eigenvalue);

  OuterState freeze_source(Iterate &iterate) override;
  InnerError apply(Iterate &iterate) override;

  /// The same for the source as it is frozen.
  InnerError apply_to_frozen_source(Iterate &iterate);

  /// It costs no cells, and is kept for apply().
  const NewtonStep &next_step(const Iterate &iterate);

  /// At a solution: ψ, with which masses that change by δμ change λ by the share ψ·δμ / ψ·μ. If λ
  /// is stationary it is z, and left empty.
  std::vector<double> influence(const Iterate &iterate);

  /// At a solution of the Dirichlet problem: how the heights change if each node wants so many
  /// @p masses more.
  std::vector<double> response_to(const std::vector<double> &masses, const Iterate &iterate);

  /// Σ z |μ − f| over the smaller of Σ z μ and Σ z f, with the source as it is.
  double misfit(const Iterate &iterate) const;

  SolveCount count;
  /// It may be meant for an unstable solution, which only the true Newton step approaches.
  bool has_users_start = false;

private:
  void settle(Iterate &iterate, const Vector &source);
  void update_source(Iterate &iterate) const;

  /// Halves the @p change until the result @p is_better, which may update its source.
  void take_step(Iterate &iterate, const std::vector<double> &change,
                 const std::function<bool()> &is_better);

  LatticeOperators<dim> &operators;
  bool is_stationary;
  std::optional<NewtonStep> planned;
};

/// The inner iteration of the paper's Algorithm 1: Newton's method for the Aleksandrov solution of
/// det D²u = R(u_k) |u_k|^d.
template <int dim>
class RoofSubproblem : public InnerIteration
{
public:
  explicit RoofSubproblem(RoofIteration<dim> &newton) : newton(newton) {}

  OuterState freeze_source(Iterate &iterate) override;
  InnerError apply(Iterate &iterate) override;

private:
  RoofIteration<dim> &newton;
  /// For this source.
  std::optional<InnerError> least;
  unsigned int idle_steps = 0;
};
} // namespace maeig
