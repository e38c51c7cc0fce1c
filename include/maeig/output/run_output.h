#pragma once

#include <maeig/base/stopwatch.h>
#include <maeig/output/directory.h>
#include <maeig/output/screen.h>
#include <maeig/output/vtu_series.h>

#include <mutex>

namespace maeig
{
struct OutputSettings
{
  bool quiet = true;
  /// The run goes on from a checkpoint in the directory.
  bool restart = false;
  /// Files that must not be overwritten.
  std::vector<std::filesystem::path> inputs;
  /// Both are shown before the first cycle.
  std::vector<std::string> remarks;
  std::vector<std::string> warnings;
  std::function<void(const Step &)> on_step;
};

/// Everything that a run writes. With no output directory, that is nothing.
template <int dim>
class RunOutput : public RunObserver<dim>
{
public:
  /// Locks the directory and clears it of earlier results, so the input must have been checked.
  RunOutput(const Parameters &parameters, OutputSettings settings, const RunState<dim> &start);

  void after_step(const RunState<dim> &state, const Step &step, bool is_last) override;
  void after_cycle(const RunState<dim> &state) override;
  void after_new_cells(const RunState<dim> &state) override;
  void after_run(const RunState<dim> &state) override;
  void after_proof(const Proof<dim> &found) override;
  void finish(const Result &result);

  /// Writes the result of the finished cycles, from another thread of the first rank. The process
  /// must end after it.
  void abandon(const std::string &reason);

  /// Writes only result.json, in case the process is killed before it can finish.
  void secure(const std::string &reason);

private:
  Result result_so_far(const std::string &reason) const;
  void prepare_directory(const RunState<dim> &start);
  void save_checkpoint(const RunState<dim> &state);

  const Parameters &parameters;
  OutputSettings settings;
  MPI_Comm communicator;
  std::filesystem::path path;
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
