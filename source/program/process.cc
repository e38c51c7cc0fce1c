#include <maeig/base/collective.h>
#include <maeig/base/memory.h>
#include <maeig/base/stopwatch.h>
#include <maeig/errors.h>
#include <maeig/program/process.h>

#include <deal.II/lac/lapack_templates.h>

#include <dlfcn.h>
#include <malloc.h>
#include <mpi.h>

#include <csignal>
#include <cstdlib>
#include <iostream>
#include <thread>

namespace maeig
{
void skip_mpi_probing_if_alone()
{
  for (const char *name :
       {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_SIZE", "SLURM_PROCID"})
    if (std::getenv(name) != nullptr)
      return;
  ::setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  // Runs that start together race to create and remove their common directory, which one alone does
  // not need.
  ::setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  ::setenv("OMPI_MCA_pml", "ob1", 0);
  ::setenv("OMPI_MCA_btl", "self", 0);
  ::setenv("HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio,-xml", 0);
  ::setenv("HWLOC_PLUGINS_PATH", "/nonexistent", 0);
}

void tune_runtime()
{
  // Ranks are the only parallelism. Threads that OpenBLAS or CHOLMOD start would compete with them.
  // An OpenMP build of OpenBLAS 0.3.24 to 0.3.28 returns to OpenMP's count at each call, and then
  // waits for threads that never start.
  for (const auto &[name, value] : {std::pair("openblas_set_num_threads", 1),
                                    {"omp_set_num_threads", 1},
                                    {"omp_set_max_active_levels", 0}})
    if (void *function = ::dlsym(RTLD_DEFAULT, name))
      reinterpret_cast<void (*)(int)>(function)(value);
  // A file size limit or a closed pipe is then an error of the write.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
#ifdef __GLIBC__
  // Each cycle frees what the next one allocates again; keeping it spares the page faults.
  ::mallopt(M_MMAP_THRESHOLD, 32 << 20);
  ::mallopt(M_TRIM_THRESHOLD, 128 << 20);
#endif
}

void claim_blas_work_space()
{
  constexpr double work_space = 140e6;
  if (on_any_rank(MPI_COMM_WORLD, free_address_space() < work_space))
    throw SystemError(
        "out of memory: ulimit leaves less than 140 MB. Raise ulimit -v and ulimit -d.");
  const dealii::types::blas_int one = 1;
  double entry = 1;
  dealii::types::blas_int pivot = 0;
  dealii::types::blas_int status = 0;
  dealii::getrf(&one, &one, &entry, &one, &pivot, &status);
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
