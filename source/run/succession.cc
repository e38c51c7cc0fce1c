#include <maeig/base/text.h>
#include <maeig/run/succession.h>

namespace maeig
{
namespace
{
/// Rules of thumb, which tests/program/test_lattice.py tries on cells that fail or fall behind.
/// Seconds are the counted ones of prospect.h.
struct FallbackTuning
{
  /// Derived: the lattice needs three cycles for an estimate, and one more to trust it.
  static constexpr std::size_t cycles_for_the_next = 4;
  /// Polynomials gain their digits late, so they may lag by this factor for a while. But they
  /// always lag if they have no digit at all.
  static constexpr double lag = 100;
  static constexpr double no_digit = 0.5;
  /// They may use this share of `Maximum seconds`.
  static constexpr double share_of_limit = 0.5;
  /// What is spent is lost either way, so they get so many times what they were chosen for.
  static constexpr double overrun = 2;
  /// Before they can lag, they get these seconds and a multiple of the time for a first estimate.
  /// They get far more where only they can reach the target.
  static constexpr double least_grace = 1.5;
  static constexpr double grace_per_first_estimate = 2;
  static constexpr double grace_if_alone = 10;
  /// A run that cannot reach its target is not made longer than this for a better miss.
  static constexpr double short_seconds = 10;
};

double best_estimate(const Cycles &cycles)
{
  double best = 1;
  for (const Cycle &cycle : cycles)
    best = std::min(best, cycle.relative_error_estimate.value_or(1));
  return best;
}
} // namespace

template <int dim>
std::variant<std::unique_ptr<Scheme<dim>>, Objection> Succession<dim>::make_first()
{
  Plan &plan = taken_plan.emplace(taken().offer->plan());
  if (context.parameters.output.vertex_gradient && !plan.has_vertex_forces)
    throw InputError("Output/Vertex gradient",
                     "it needs flag cells or the lattice, and this run would be on a mesh. Raise "
                     "the limits on its size, or start it without the checkpoint.");
  if (!taken().reason.empty())
    plan.notes.remarks.insert(
        plan.notes.remarks.begin(),
        format("Cells: %s, since %s", taken().offer->traits.name, taken().reason));
  return taken().offer->make(plan);
}

template <int dim>
std::unique_ptr<Scheme<dim>> Succession<dim>::take_next()
{
  const auto has_prospect = [](const Candidate<dim> &other) {
    return other.offer->prospect().has_value();
  };
  if (reason_to_leave) {
    waiting.erase(waiting.begin(), std::find_if(waiting.begin() + 1, waiting.end(), has_prospect));
    waiting.front() = {waiting.front().offer, *std::exchange(reason_to_leave, std::nullopt)};
  }
  auto made = make_first();
  while (const auto *objection = std::get_if<Objection>(&made)) {
    waiting.pop_front();
    waiting.at(0).stand_in(*objection);
    made = make_first();
  }
  for (const auto *warnings : {&taken().warnings, &plan().notes.warnings})
    for (const std::string &warning : *warnings)
      context.notes.warn(warning);

  const auto heir = std::find_if(waiting.begin() + 1, waiting.end(), has_prospect);
  cost = heir != waiting.end() ? taken().offer->running_cost() : std::nullopt;
  next = cost ? heir->offer->prospect() : std::nullopt;
  return std::get<0>(std::move(made));
}

template <int dim>
void Succession<dim>::count(const Step &step, const Iterate &iterate)
{
  unit = cost ? cost->seconds_per_unknown(step) : 0;
  spent += unit * static_cast<double>(iterate.u.size());
}

template <int dim>
bool Succession<dim>::may_leave(const Cycles &cycles) const
{
  return next && !reason_to_leave &&
         cycles.size() + FallbackTuning::cycles_for_the_next <=
             context.parameters.refinement.maximum_cycles;
}

template <int dim>
bool Succession<dim>::is_too_slow(const Cycles &cycles, const unsigned int steps)
{
  if (!may_leave(cycles))
    return is_to_be_left();
  const auto lags_after = [&](const double seconds) {
    return best_estimate(cycles) >
           std::min(FallbackTuning::lag * next->error_after(seconds), FallbackTuning::no_digit);
  };
  const double to_come = steps * unit * static_cast<double>(cycles.back().unknowns);
  const double clock =
      dealii::Utilities::MPI::max(context.timekeeper.seconds().total, context.communicator);
  const double share = FallbackTuning::share_of_limit *
                       context.parameters.refinement.maximum_seconds.value_or(HUGE_VAL);
  const double grace = FallbackTuning::least_grace +
                       FallbackTuning::grace_per_first_estimate * cost->seconds_to_first_estimate;
  if (clock + to_come > share && lags_after(share))
    reason_to_leave = cost->subject + " would reach too little within Maximum seconds";
  else if (next->reaches_target() && spent + to_come > FallbackTuning::overrun * next->allowance())
    reason_to_leave = cost->subject + " take longer than it will";
  else if (spent > (next->reaches_target() ? 1 : FallbackTuning::grace_if_alone) * grace &&
           lags_after(spent))
    reason_to_leave = cost->subject + " have fallen behind it";
  return is_to_be_left();
}

template <int dim>
void Succession<dim>::note_failure(const Cycles &cycles, const Verdict &verdict,
                                   const Ending ending)
{
  // The limits on the iteration are the user's, and hold for the next scheme too.
  if (may_leave(cycles) && ending != Ending::iteration_limit && ending != Ending::rounding &&
      (next->reaches_target() ||
       best_estimate(cycles) >= next->error_after(FallbackTuning::short_seconds)))
    reason_to_leave = "on " + cost->subject + " " + verdict.reason.cause;
}

MAEIG_INSTANTIATE_TO_4D(class Succession);
} // namespace maeig
