#pragma once

#include <mpi.h>

#include <filesystem>

namespace maeig
{
/// The threads that each rank gets if none are named: the cores that it may use, shared with the
/// other ranks of its machine, or fewer if the environment says so. Collective.
unsigned int automatic_threads(MPI_Comm communicator);

/// How many cores' worth of time the control groups allow; infinite if they set no limit. @p root
/// holds proc and sys.
double core_quota(const std::filesystem::path &root = "/");
} // namespace maeig
