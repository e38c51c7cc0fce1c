#pragma once

#include <mpi.h>

namespace maeig
{
/// The bytes that the ranks of @p communicator can still allocate, if each has an equal share.
double free_memory(MPI_Comm communicator);
} // namespace maeig
