#pragma once

#include <deal.II/base/mpi.h>

#include <functional>

namespace maeig
{
/// Runs @p work, which must not communicate. If it throws an InputError or a SystemError on any
/// rank, every rank throws that error, so that none is left waiting for another.
void on_each_rank(MPI_Comm communicator, const std::function<void()> &work);

/// As on_each_rank(), but only rank 0 does the work.
void on_first_rank(MPI_Comm communicator, const std::function<void()> &work);

inline bool is_first_rank(MPI_Comm communicator)
{
  return dealii::Utilities::MPI::this_mpi_process(communicator) == 0;
}

inline bool on_any_rank(MPI_Comm communicator, const bool condition)
{
  return dealii::Utilities::MPI::max(condition ? 1 : 0, communicator) == 1;
}

/// Gives every rank the @p text of rank @p root.
void broadcast(std::string &text, int root, MPI_Comm communicator);

/// Replaces each of the @p count numbers by its sum over all ranks.
void sum_in_place(MPI_Comm communicator, double *values, std::size_t count);
} // namespace maeig
