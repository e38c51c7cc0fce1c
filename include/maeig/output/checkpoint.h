#pragma once

#include <maeig/output/run_observer.h>

#include <filesystem>

namespace maeig
{
/// One file from which a run can go on, on any number of ranks. doc/output.md gives its layout.
template <int dim>
class Checkpoint
{
public:
  /// Replaces the file in one step, so that the last one stays usable until then.
  static void write(const std::filesystem::path &path, const Parameters &parameters,
                    const RunState<dim> &state);

  /// Throws an InputError if the file is missing, damaged, too new, or from another problem.
  Checkpoint(std::filesystem::path path, const Parameters &parameters, MPI_Comm communicator);

  /// Refines the coarse @p mesh to the stored one, and returns u on its locally owned cells.
  CellValues restore(Mesh<dim> &mesh, const AffineMap<dim> &to_user) const;

  Progress progress;

private:
  std::filesystem::path path;
  MPI_Comm communicator;
  double fingerprint = 0;
  std::uint64_t first_cell_at = 0;
};
} // namespace maeig
