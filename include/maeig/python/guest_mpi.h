#pragma once

/// MPI in a process that is not ours, and whose owner may know nothing of it.
namespace maeig::guest_mpi
{
/// Starts it unless the host has, and leaves the host's signal handlers and environment as they
/// were. Throws a SystemError if the host has ended it.
void start();

/// Ends it, if start() began it in this very process.
void end();
} // namespace maeig::guest_mpi
