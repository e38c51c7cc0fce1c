#pragma once

#include <mpi.h>

namespace maeig
{
/// One with the ranks of the @p given, whose messages no other code can take or disturb, and which
/// outlives it. Each group of ranks gets one duplicate, which lasts until MPI ends. Collective.
MPI_Comm own_communicator(MPI_Comm given);
} // namespace maeig
