#include <maeig/base/activity.h>
#include <maeig/run/application.h>

namespace maeig
{
template <int dim>
Application<dim>::Application(const RunContext<dim> &context,
                              const std::optional<Checkpoint> &checkpoint)
    : context(context),
      succession(context, resolve(context, checkpoint ? &checkpoint->cells : nullptr)),
      scheme(succession.take_next())
{
  record.open(*scheme, succession.plan().cells);
  record.book_solving();
  if (const auto start = scheme->solution(); context.problem.has_data())
    context.problem.check_data(context.parameters, start->samples(), start->nodes.operators,
                               context.notes);
  context.timekeeper.book(&Seconds::setup);
  if (!checkpoint)
    return;
  if (succession.taken().resumes)
    checkpoint->restore(*scheme);
  context.timekeeper.book(&Seconds::solve);
  record.take_up(*checkpoint, succession.taken().resumes, *scheme, succession.plan().cells);
}

template <int dim>
std::optional<Verdict> Application<dim>::run(RunOutput<dim> &output,
                                             const std::function<bool()> &is_stopped)
{
  for (;;) {
    const Ending ending = solve(output, is_stopped);
    const std::optional<Estimate> estimate = estimate_error(is_stopped);
    record.book_solving();
    record.note_measures(*scheme->solution());
    output.after_cycle(state());
    context.timekeeper.book(&Seconds::output);

    std::optional<Verdict> verdict = judge(context.parameters, succession.plan(), record.cycles(),
                                           ending, estimate, context.problem.may_lack_solution());
    if (verdict && verdict->converged)
      return verdict;
    if (is_stopped())
      return std::nullopt;
    if (verdict || (verdict = improve()))
      succession.note_failure(record.cycles(), *verdict, ending);
    if (succession.is_to_be_left()) {
      scheme.reset();
      scheme = succession.take_next();
      record.open(*scheme, succession.plan().cells);
      context.timekeeper.book(&Seconds::setup);
      output.after_new_cells(state());
    } else if (verdict) {
      return verdict;
    }
  }
}

template <int dim>
Ending Application<dim>::solve(RunOutput<dim> &output, const std::function<bool()> &is_stopped)
{
  const Activity activity("iterating");
  const SolveReport report =
      scheme->solve(record.cycles(), [&](const Step &step, const Iterate &iterate, const Work &work,
                                         const bool is_last) {
        const Step noted = record.note_step(step, iterate, work);
        record.book_solving();
        output.after_step(state(), noted, is_last);
        context.timekeeper.book(&Seconds::output);
        succession.count(step, iterate);
        return !is_stopped() && (is_last || !succession.is_too_slow(record.cycles(), 1));
      });
  record.note_solve(report);
  return report.ending;
}

template <int dim>
std::optional<Estimate> Application<dim>::estimate_error(const std::function<bool()> &is_stopped)
{
  const Activity activity("estimating the error");
  std::optional<Estimate> estimate = scheme->estimate_error(
      record.cycles(), [&](const Step &step, const Iterate &iterate, bool /*is_last*/) {
        succession.count(step, iterate);
        return !is_stopped();
      });
  const auto solution = scheme->solution();
  if (succession.taken().offer->traits.takes_the_set)
    missed_data.trust_the_boundary();
  missed = record.cycles().back().solved
               ? missed_data.add_to(estimate, solution->nodes, solution->iterate, succession.plan(),
                                    context.notes)
               : std::nullopt;
  record.note_estimate(estimate, *solution);
  return estimate;
}

template <int dim>
std::optional<Verdict> Application<dim>::improve()
{
  const Activity activity("building the next mesh");
  if (const std::optional<Reason> objection = scheme->improve(record.cycles(), missed))
    return Verdict{false, *objection};
  record.open(*scheme, succession.plan().cells);
  // No cycle takes fewer steps.
  if (succession.is_too_slow(record.cycles(), 2))
    record.drop_last();
  return std::nullopt;
}

template <int dim>
RunState<dim> Application<dim>::state() const
{
  return {context, succession.plan(), record.cycles(), scheme->solution(),
          [this] { return scheme->save(); }};
}

MAEIG_INSTANTIATE_TO_4D(class Application);
} // namespace maeig
