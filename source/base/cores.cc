#include <maeig/base/control_groups.h>
#include <maeig/base/cores.h>
#include <maeig/base/memory.h>

#include <deal.II/base/mpi.h>

#include <sched.h>

#include <fstream>
#include <thread>

namespace maeig
{
double core_quota(const std::filesystem::path &root)
{
  double cores = std::numeric_limits<double>::infinity();
  for (const ControlGroup &group : control_groups("cpu", root)) {
    double quota = 0;
    double period = 0;
    if (group.is_version_2) {
      std::ifstream(group.path / "cpu.max") >> quota >> period;
    } else {
      quota = figure_in(group.path / "cpu.cfs_quota_us").value_or(0);
      period = figure_in(group.path / "cpu.cfs_period_us").value_or(0);
    }
    if (quota > 0 && period > 0)
      cores = std::min(cores, quota / period);
  }
  return cores;
}

unsigned int automatic_threads(MPI_Comm communicator)
{
  cpu_set_t own;
  if (::sched_getaffinity(0, sizeof own, &own) != 0) {
    CPU_ZERO(&own);
    for (unsigned int core = 0; core < std::thread::hardware_concurrency(); ++core)
      CPU_SET(core, &own);
  }
  cpu_set_t of_host = own;
  int ranks = 1;
  // Splitting asks a thread of MPI, which a forked child does not have.
  if (dealii::Utilities::MPI::n_mpi_processes(communicator) > 1) {
    MPI_Comm host = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
    MPI_Comm_size(host, &ranks);
    MPI_Allreduce(&own, &of_host, sizeof own, MPI_BYTE, MPI_BOR, host);
    MPI_Comm_free(&host);
  }
  double threads = std::min<double>(
      CPU_COUNT(&own), std::min<double>(CPU_COUNT(&of_host), std::ceil(core_quota())) / ranks);
  for (const char *name : {"OMP_NUM_THREADS", "DEAL_II_NUM_THREADS"})
    if (const char *text = std::getenv(name); text != nullptr && std::atoi(text) > 0)
      threads = std::min<double>(threads, std::atoi(text));
  // Each thread reserves a stack and a heap of its own, which count against ulimit.
  constexpr double address_space_per_thread = 1e9;
  threads = std::min(threads, free_address_space() / address_space_per_thread);
  return dealii::Utilities::MPI::min(static_cast<unsigned int>(std::max(threads, 1.0)),
                                     communicator);
}
} // namespace maeig
