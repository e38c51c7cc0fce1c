#pragma once

#include <mpi.h>

#include <filesystem>

namespace maeig
{
/// The bytes that all ranks together can still take, if each takes as many. Collective.
double free_memory(MPI_Comm communicator);

/// The same, as a limit for a factorization on so many @p nodes. Very few have none.
double memory_for_factors(std::size_t nodes, MPI_Comm communicator);

/// The bytes that ulimit leaves to this process.
double free_address_space();

/// The bytes left to all processes of this machine, container or batch job. @p root holds proc and
/// sys.
double free_memory_of_host(const std::filesystem::path &root = "/");
} // namespace maeig
