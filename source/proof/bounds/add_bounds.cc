#include <maeig/base/collective.h>
#include <maeig/base/per_dimension.h>
#include <maeig/base/stopwatch.h>
#include <maeig/proof/bounds/add_bounds.h>
#include <maeig/proof/bounds/prover.h>

namespace maeig
{
namespace
{
template <int dim>
typename Prover<dim>::Limits limits_of(RunContext<dim> context,
                                       const std::function<Stop()> &stop_requested)
{
  // If the answer has used up the time, a moment more gives an interval of some use.
  constexpr double least_seconds = 0.4;
  // At the peak of the check.
  static constexpr PerMeshDimension<double> bytes_per_node{1000, 2200};
  context.communicator = MPI_COMM_SELF;
  return {[stop_requested, clock = Stopwatch()]() -> std::optional<std::string> {
            const Stop stop = stop_requested();
            if (stop == Stop::none || (stop == Stop::time_limit && clock.seconds() < least_seconds))
              return std::nullopt;
            // A checkpoint holds nothing of the bounds.
            return verdict_on(stop).reason.text();
          },
          [context](const double nodes) {
            const std::optional<Reason> objection =
                context.objection_to(nodes, bytes_per_node(dim));
            return objection ? std::optional(objection->text()) : std::nullopt;
          }};
}
} // namespace

template <int dim>
void add_bounds(Result &result, const RunContext<dim> &context,
                const std::function<Stop()> &stop_requested,
                const std::function<void(const Proof<dim> &)> &report)
{
  std::string objection;
  // An upper bound is positive, so 0 can stand for none. The first is whether there is a lower.
  std::array<double, 3> ends{};
  on_first_rank(context.communicator, [&] {
    Prover<dim> prover(context.parameters, *context.domain.shape, context.team.alone());
    const auto keep = [&](const Proof<dim> &found) {
      const proof::Enclosure &bounds = found.bounds.eigenvalue;
      ends = {bounds.lower ? 1.0 : 0.0, bounds.lower.value_or(0), *bounds.upper};
      report(found);
    };
    objection = prover.run(limits_of(context, stop_requested), keep).value_or("");
  });
  sum_in_place(context.communicator, ends.data(), ends.size());
  broadcast(objection, 0, context.communicator);
  if (ends[0] > 0)
    result.lower_bound = ends[1];
  if (ends[2] > 0)
    result.upper_bound = ends[2];
  judge_bounds(result, objection);
}

MAEIG_INSTANTIATE_FUNCTION(add_bounds);
} // namespace maeig
