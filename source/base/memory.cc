#include <maeig/base/control_groups.h>
#include <maeig/base/memory.h>

#include <deal.II/base/mpi.h>

#include <sys/resource.h>

namespace maeig
{
namespace MPI = dealii::Utilities::MPI;
namespace fs = std::filesystem;

namespace
{
constexpr double unlimited = std::numeric_limits<double>::infinity();

/// Cached files count as used, but give way.
double room_in_cgroup(const fs::path &group, const bool is_version_2)
{
  const auto cached = [&](const std::string &kind) {
    return figure_in(group / "memory.stat", is_version_2 ? kind : "total_" + kind).value_or(0);
  };
  const auto limit = [&](const char *name) { return figure_in(group / name).value_or(unlimited); };
  // Above memory.high a process is not killed, but all but stopped.
  return (is_version_2 ? std::min(limit("memory.max"), limit("memory.high"))
                       : limit("memory.limit_in_bytes")) -
         figure_in(group / (is_version_2 ? "memory.current" : "memory.usage_in_bytes"))
             .value_or(0) +
         cached("inactive_file") + cached("active_file");
}

double room_under(const int resource, const std::string &used)
{
  rlimit limit{};
  if (::getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
    return unlimited;
  return static_cast<double>(limit.rlim_cur) -
         1024 * figure_in("/proc/self/status", used).value_or(0);
}
} // namespace

double free_address_space()
{
  return std::min(room_under(RLIMIT_AS, "VmSize:"), room_under(RLIMIT_DATA, "VmData:"));
}

double free_memory_of_host(const fs::path &root)
{
  double bytes = 1024 * figure_in(root / "proc/meminfo", "MemAvailable:").value_or(unlimited);
  for (const ControlGroup &group : control_groups("memory", root))
    bytes = std::min(bytes, room_in_cgroup(group.path, group.is_version_2));
  return bytes;
}

double memory_for_factors(const std::size_t nodes, MPI_Comm communicator)
{
  // Those take a few megabytes, and less time than it takes to read the limits.
  constexpr std::size_t few_nodes = 2000;
  return nodes < few_nodes ? std::numeric_limits<double>::max() : free_memory(communicator);
}

double free_memory(MPI_Comm communicator)
{
  // Splitting asks a thread of MPI, which a forked child does not have.
  if (MPI::n_mpi_processes(communicator) == 1)
    return std::min(free_memory_of_host(), free_address_space());
  MPI_Comm host = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
  const double share = free_memory_of_host() / MPI::n_mpi_processes(host);
  MPI_Comm_free(&host);
  const double bytes = std::min(share, free_address_space());
  return MPI::min(bytes, communicator) * MPI::n_mpi_processes(communicator);
}
} // namespace maeig
