#include <maeig/base/memory.h>
#include <maeig/base/per_dimension.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/schemes/common/run_context.h>

namespace maeig
{
namespace
{
struct RunTuning
{
  /// Where there may be no solution, an iteration stalls after so many steps without progress.
  /// A rule of thumb.
  static constexpr PerDimension<unsigned int> patience_in_doubt{60, 30, 30};
  /// What an unknown needs without a factorization, and the share of that without matrices. Fitted
  /// to the peak memory of the disk and the ball in tests/benchmark/benchmark.py.
  static constexpr PerMeshDimension<double> bytes_per_unknown{900, 1500};
  static constexpr double matrix_free_share = 0.6;
  /// Less than this is not worth asking the system for.
  static constexpr double few_bytes = 2e7;
};
} // namespace

template <int dim>
IterationOptions RunContext<dim>::iteration_options(const Plan &plan, const unsigned int cycle,
                                                    const double first_norm) const
{
  IterationOptions options = IterationOptions::from(parameters, cycle, first_norm);
  options.acceleration = plan.acceleration;
  if (problem.may_lack_solution() && options.acceleration != Acceleration::none)
    options.tolerances.patience = RunTuning::patience_in_doubt(dim);
  if (tolerance_sequence)
    options.inner_rule =
        InnerRule::from_sequence(tolerance_sequence, parameters.solver.stopping_rule);
  return options;
}

template <int dim>
std::optional<Reason> RunContext<dim>::objection_to(const double unknowns,
                                                    const std::optional<double> bytes_each) const
{
  const unsigned int limit = parameters.refinement.maximum_unknowns;
  if (unknowns > limit)
    return Reason{format("the next mesh would pass Maximum unknowns (%d)", limit),
                  "Raise that limit"};
  const PoissonMethod method = poisson_method_of(parameters.solver);
  const bool is_matrix_free =
      (method == PoissonMethod::automatic || method == PoissonMethod::multigrid) &&
      domain.source == MeshSource::built_hypercubes &&
      parameters.discretization.degree.value_or(4) > 2;
  if (const double bytes = (bytes_each ? *bytes_each
                                       : (is_matrix_free ? RunTuning::matrix_free_share : 1) *
                                             RunTuning::bytes_per_unknown(dim)) *
                           unknowns;
      bytes > RunTuning::few_bytes && bytes > free_memory(communicator))
    return Reason{format("a mesh of %.2g unknowns would not fit in memory", unknowns),
                  "Allow more memory, or use more machines"};
  return std::nullopt;
}

template <int dim>
void RunContext<dim>::check_first_size(const double unknowns,
                                       const std::optional<double> bytes_each,
                                       const char *entry) const
{
  if (entry == nullptr)
    entry = parameters.discretization.initial_refinements ? "Discretization/Initial refinements"
                                                          : "Refinement/Maximum unknowns";
  if (unknowns > parameters.refinement.maximum_unknowns)
    throw InputError(
        entry,
        format("the first mesh would have about %.3g unknowns, more than Maximum unknowns = %d. "
               "Choose a coarser mesh or a lower degree, or raise that limit.",
               unknowns, parameters.refinement.maximum_unknowns));
  if (const std::optional<Reason> objection = objection_to(unknowns, bytes_each))
    throw SystemError(objection->text() + ".");
}

MAEIG_INSTANTIATE_TO_4D(struct RunContext);
} // namespace maeig
