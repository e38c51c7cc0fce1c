#pragma once

#include <maeig/base/stopwatch.h>
#include <maeig/output/directory.h>
#include <maeig/output/screen.h>
#include <maeig/output/vtu_series.h>

#include <mutex>

namespace maeig
{
/// Who follows a run beside its files.
template <int dim>
struct Audience
{
  /// Gets the lines of the screen, on the first rank. It may be empty.
  Screen::Printer print;
  /// The standard output also shows the present iteration.
  bool shows_progress = false;
  /// Called on every rank after each outer iteration. It may be empty.
  std::function<void(const Step &, const RunState<dim> &)> on_step;
};

/// Everything that a run writes. With no output directory, that is only the screen.
template <int dim>
class RunOutput
{
public:
  /// Locks the directory and clears it of earlier results, so the input must have been checked.
  /// The @p inputs are not overwritten, and a @p restart keeps what its checkpoint has come to.
  RunOutput(Audience<dim> audience, const RunState<dim> &start, const Notes &notes,
            const std::vector<std::filesystem::path> &inputs, bool restart);

  /// @p is_last marks the last outer iteration of a cycle.
  void after_step(const RunState<dim> &state, const Step &step, bool is_last);
  void after_cycle(const RunState<dim> &state);
  /// The run goes on with another scheme.
  void after_new_cells(const RunState<dim> &state);
  /// The state is that of the last cycle.
  void after_run(const RunState<dim> &state);
  /// On the first rank alone: a lattice has proved narrower bounds.
  void after_proof(const Proof<dim> &found);
  void finish(const Result &result);

  /// Writes the result of the finished cycles, from another thread of the first rank. The process
  /// must end after it.
  void abandon(const std::string &reason);

  /// Writes only result.json, in case the process is killed before it can finish.
  void secure(const std::string &reason);

private:
  Result result_so_far(const std::string &reason) const;
  /// The first rank does that @p work, if there is a screen.
  void report(const std::function<void()> &work);
  void prepare_directory(const std::vector<std::filesystem::path> &inputs,
                         std::optional<unsigned int> kept_steps);
  void save_checkpoint(const RunState<dim> &state);

  /// Spelt out.
  const Parameters parameters;
  const Audience<dim> audience;
  const std::vector<std::string> first_warnings;
  MPI_Comm communicator;
  std::filesystem::path path;
  bool has_screen;
  /// These two exist on rank 0.
  std::optional<OutputDirectory> directory;
  std::optional<Screen> screen;
  std::optional<VtuSeries<dim>> series;
  Stopwatch since_checkpoint;
  const Stopwatch since_start;
  /// Guards the screen, and the cycles and bounds that it has shown.
  std::mutex reporting;
  std::vector<Cycle> reported;
  unsigned int threads = 1;
  std::vector<ProvedLattice> proved;
};
} // namespace maeig
