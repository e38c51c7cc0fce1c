#include <maeig/base/stopwatch.h>
#include <maeig/program/process.h>

#include <dlfcn.h>
#include <malloc.h>
#include <mpi.h>

#include <csignal>
#include <cstdlib>
#include <iostream>
#include <thread>

namespace maeig
{
namespace
{
volatile std::sig_atomic_t stop_signal = 0;

void note_stop_signal(int /*signal*/)
{
  stop_signal = 1;
}
} // namespace

void skip_mpi_probing_if_alone()
{
  for (const char *name :
       {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_SIZE", "SLURM_PROCID"})
    if (std::getenv(name) != nullptr)
      return;
  ::setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  ::setenv("OMPI_MCA_pml", "ob1", 0);
  ::setenv("OMPI_MCA_btl", "self", 0);
  ::setenv("HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio,-xml", 0);
  ::setenv("HWLOC_PLUGINS_PATH", "/nonexistent", 0);
}

void tune_runtime()
{
  // Ranks are the only parallelism. Threads that OpenBLAS or CHOLMOD start would compete with them.
  for (const auto &[name, value] :
       {std::pair("openblas_set_num_threads", 1), {"omp_set_max_active_levels", 0}})
    if (void *function = ::dlsym(RTLD_DEFAULT, name))
      reinterpret_cast<void (*)(int)>(function)(value);
#ifdef __GLIBC__
  // Each cycle frees what the next one allocates again; keeping it spares the page faults.
  ::mallopt(M_MMAP_THRESHOLD, 32 << 20);
  ::mallopt(M_TRIM_THRESHOLD, 128 << 20);
#endif
}

void install_signal_handlers()
{
  std::signal(SIGINT, note_stop_signal);
  std::signal(SIGTERM, note_stop_signal);
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
}

bool stop_signal_received()
{
  return stop_signal != 0;
}

FailureReport::FailureReport()
{
  // Its own communicator keeps the barrier apart from whatever the other ranks are waiting in.
  MPI_Comm communicator = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &communicator);
  communicator_handle = MPI_Comm_c2f(communicator);
}

int FailureReport::fail(const ExitStatus status, const std::string &message) const
{
  MPI_Comm communicator = MPI_Comm_f2c(communicator_handle);
  int rank = 0;
  int ranks = 1;
  MPI_Comm_rank(communicator, &rank);
  MPI_Comm_size(communicator, &ranks);
  MPI_Request barrier = MPI_REQUEST_NULL;
  MPI_Ibarrier(communicator, &barrier);

  // Of several ranks that fail, the lowest runs out of patience first and ends the others.
  const double patience = 3 + 3.0 * rank / ranks;
  int all_failed = 0;
  for (const Stopwatch waited; MPI_Test(&barrier, &all_failed, MPI_STATUS_IGNORE),
                               all_failed == 0 && waited.seconds() < patience;)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));

  if (rank == 0 || all_failed == 0)
    std::cerr << "maeig: " + message + "\n" << std::flush;
  if (all_failed == 0)
    MPI_Abort(MPI_COMM_WORLD, status);
  // mpirun ends all ranks when the first one exits with an error, so the message must be out.
  MPI_Barrier(communicator);
  return status;
}
} // namespace maeig
