#pragma once

#include <maeig/errors.h>
#include <maeig/numerics/linear/factorization.h>
#include <maeig/schemes/common/scheme.h>
#include <maeig/schemes/flags/adaptation.h>
#include <maeig/schemes/flags/flag_estimator.h>
#include <maeig/schemes/flags/flag_solution.h>

namespace maeig
{
/// Flag cells, for a domain with corners or edges. From cycle to cycle each layer gets a higher
/// degree or is split, as its tail asks.
template <int dim>
class FlagScheme : public Scheme<dim>
{
public:
  /// The scheme is of no use until start() succeeds.
  FlagScheme(const RunContext<dim> &context, const Plan &plan,
             std::shared_ptr<const Body<dim>> body, const BoundaryForm<dim> &boundary);

  /// About how many the first cycle has.
  double first_unknowns() const;

  /// Of the body, its first layers and the equation.
  unsigned int symmetries() const;

  /// Builds the space of the first cycle. Returns false if its factorization would not fit.
  bool start();

  Cycle new_cycle(unsigned int number) const override;
  SolveReport solve(const Cycles &cycles, const WorkObserver &observer) override;
  std::optional<Estimate> estimate_error(const Cycles &cycles,
                                         const StepObserver &may_go_on) override;
  std::optional<Reason> improve(const Cycles &cycles, const std::optional<Vector> &missed) override;
  std::unique_ptr<const DiscreteSolution<dim>> solution() const override;
  SavedScheme save() const override;
  bool restore(const Cycles &cycles, const SchemeHeader &header, std::istream &records) override;
  Field<dim> release() override;

private:
  /// The factorization is empty if it would not fit in memory, and once it has served.
  struct Level
  {
    std::unique_ptr<FlagOperators<dim>> operators;
    std::unique_ptr<Factorization> factorization;
  };

  const NodalHessian &nodes() const { return *level.operators; }

  DegreeRange degrees() const { return {plan.first_degree, plan.last_degree}; }

  std::shared_ptr<const FlagMesh<dim>> mesh_with(const Layering &layering) const;
  Invariance invariance() const;
  Level level_on(std::shared_ptr<const FlagMesh<dim>> mesh) const;
  Layering first_layers() const;
  void take_start_function();
  void follow_earlier_solution(const Equation &equation);
  std::optional<double> guess_eigenvalue(const Equation &equation);
  double effect_of_rounding() const;
  Layering next_layering(const std::optional<Vector> &missed) const;
  double fingerprint() const;

  const RunContext<dim> &context;
  const Plan &plan;
  const AccuracyGoal goal;
  const std::shared_ptr<const Body<dim>> body;
  const BoundaryForm<dim> boundary;
  Level level;
  Iterate iterate;
  /// Whether u is, or started from, the solution of a cycle.
  bool is_close = false;
  FlagEstimator<dim> estimator;
};

/// The refusal of a space whose factorization would not fit.
InputError flags_need_more_memory();
} // namespace maeig
