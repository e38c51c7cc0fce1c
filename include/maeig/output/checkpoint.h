#pragma once

#include <maeig/problem/run_observer.h>

#include <filesystem>

namespace maeig
{
/// One file from which a run can go on, on any number of ranks. It holds
/// - a line with `maeig checkpoint` and the number of the format;
/// - a line with the CheckpointHeader;
/// - the cells and u, in the byte order of the machine: format 1 as in mesh_records.h, 2 as in
///   flag_records.h, and 3 and 4 as in lattice_records.h;
/// - 4 bytes with the CRC-32 of all before.
///
/// Records refer to the coarse mesh or to the charts of the flags, so a release that changes those
/// must keep the old ones for old checkpoints.
template <int dim>
class Checkpoint
{
public:
  /// Replaces the file in one step, so that the last one stays usable until then.
  static void write(const std::filesystem::path &path, const Parameters &parameters,
                    const RunState<dim> &state);

  /// Throws an InputError if the file is missing, damaged, too new, or from another problem.
  /// Vertices that were computed, and differ from the stored ones only by order and rounding,
  /// become those.
  Checkpoint(std::filesystem::path path, Parameters &parameters, MPI_Comm communicator);

  /// Gives @p scheme the stored cells and solution.
  void restore(Scheme<dim> &scheme) const;

  Progress progress;
  StoredCells cells;

private:
  std::filesystem::path path;
  double fingerprint = 0;
  std::streamoff first_record_at = 0;
};
} // namespace maeig
