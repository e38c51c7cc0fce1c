#include <maeig/base/memory.h>

#include <deal.II/base/mpi.h>

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

namespace maeig
{
namespace MPI = dealii::Utilities::MPI;

double free_memory(MPI_Comm communicator)
{
  double bytes =
      static_cast<double>(::sysconf(_SC_PHYS_PAGES)) * static_cast<double>(::sysconf(_SC_PAGESIZE));
  std::ifstream memory_info("/proc/meminfo");
  double number = 0;
  for (std::string word; memory_info >> word;)
    if (word == "MemAvailable:" && memory_info >> number)
      bytes = 1024 * number;
  if (std::ifstream("/sys/fs/cgroup/memory.max") >> number)
    bytes = std::min(bytes, number);

  MPI_Comm host = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
  bytes /= MPI::n_mpi_processes(host);
  MPI_Comm_free(&host);

  rlimit address_space{};
  if (::getrlimit(RLIMIT_AS, &address_space) == 0 && std::ifstream("/proc/self/statm") >> number)
    bytes = std::min(bytes, static_cast<double>(address_space.rlim_cur) -
                                number * static_cast<double>(::sysconf(_SC_PAGESIZE)));
  return MPI::min(bytes, communicator) * MPI::n_mpi_processes(communicator);
}
} // namespace maeig
