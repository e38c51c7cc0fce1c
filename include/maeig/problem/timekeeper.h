#pragma once

#include <maeig/base/stopwatch.h>
#include <maeig/problem/run_observer.h>

namespace maeig
{
/// Divides the wall time of a run among the parts of Seconds. It passes every call on to the
/// output, and counts the time in there as output and the time between calls as solving.
template <int dim>
class Timekeeper : public RunObserver<dim>
{
public:
  /// Each cycle of @p progress gets its own solve time.
  explicit Timekeeper(Progress &progress) : progress(progress) {}

  /// Each books the time since the last booking.
  void book_setup();
  /// It was read before this clock started.
  void book_input(double seconds);
  void book_solve(const Scheme<dim> &scheme);
  void book_proof();

  void start_run(RunObserver<dim> &run_output);

  void after_step(const RunState<dim> &state, const Step &step, bool is_last) override;
  void after_estimate(const RunState<dim> &state) override;
  void after_cycle(const RunState<dim> &state) override;
  void after_new_cells(const RunState<dim> &state) override;
  void after_run(const RunState<dim> &state) override;
  void after_proof(const Proof<dim> &found) override;

  const Seconds &seconds() const { return booked; }

private:
  double lap();

  Progress &progress;
  RunObserver<dim> *output = nullptr;
  Stopwatch clock;
  Seconds booked;
  double booked_meshing = 0;
  double earlier_seconds = 0;
};
} // namespace maeig
