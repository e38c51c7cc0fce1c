#include <maeig/base/runtime.h>

#include <dlfcn.h>

#include <cstdlib>

namespace maeig
{
namespace
{
void call_if_loaded(const char *name, const int value)
{
  if (void *function = ::dlsym(RTLD_DEFAULT, name))
    reinterpret_cast<void (*)(int)>(function)(value);
}
} // namespace

bool skip_mpi_probing_if_alone()
{
  for (const char *name :
       {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_SIZE", "SLURM_PROCID"})
    if (std::getenv(name) != nullptr)
      return false;
  ::setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  // Runs that start together race to create and remove their common directory, which one alone does
  // not need.
  ::setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  ::setenv("OMPI_MCA_pml", "ob1", 0);
  ::setenv("OMPI_MCA_btl", "self", 0);
  ::setenv("HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio,-xml", 0);
  ::setenv("HWLOC_PLUGINS_PATH", "/nonexistent", 0);
  return true;
}

SingleThreaded::SingleThreaded()
{
  if (void *function = ::dlsym(RTLD_DEFAULT, "openblas_get_num_threads");
      count++ == 0 && function != nullptr)
    blas_threads = reinterpret_cast<int (*)()>(function)();
  call_if_loaded("openblas_set_num_threads", 1);
  // An OpenMP build of OpenBLAS 0.3.24 to 0.3.28 returns to OpenMP's count at each call, and then
  // waits for threads that never start. These two settings belong to the calling thread.
  call_if_loaded("omp_set_num_threads", 1);
  call_if_loaded("omp_set_max_active_levels", 0);
}

SingleThreaded::~SingleThreaded()
{
  if (--count == 0)
    call_if_loaded("openblas_set_num_threads", blas_threads);
}
} // namespace maeig
