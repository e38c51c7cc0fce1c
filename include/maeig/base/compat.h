#pragma once

#include <deal.II/base/config.h>

#include <deal.II/base/mpi.h>

/// All that differs between the versions of deal.II from 9.4 to 9.8. These are templates, so that
/// only their callers need the headers.
namespace maeig::compat
{
/// Of a triangulation or a DoFHandler.
template <typename Distributed>
MPI_Comm communicator_of(const Distributed &object)
{
#if DEAL_II_VERSION_GTE(9, 7, 0)
  return object.get_mpi_communicator();
#else
  return object.get_communicator();
#endif
}

template <typename Constraints, typename Indices>
Constraints empty_constraints([[maybe_unused]] const Indices &owned, const Indices &relevant)
{
#if DEAL_II_VERSION_GTE(9, 6, 0)
  return Constraints(owned, relevant);
#else
  return Constraints(relevant);
#endif
}

/// For the SolutionTransfer of a serial triangulation.
template <typename Transfer, typename Values>
void interpolate_serially(Transfer &transfer, [[maybe_unused]] const Values &old_values,
                          Values &values)
{
#if DEAL_II_VERSION_GTE(9, 7, 0)
  transfer.interpolate(values);
#else
  transfer.interpolate(old_values, values);
#endif
}
} // namespace maeig::compat

/// The SolutionTransfer of a p4est triangulation, and its header.
#if DEAL_II_VERSION_GTE(9, 7, 0)
#define MAEIG_DISTRIBUTED_TRANSFER dealii::SolutionTransfer
#define MAEIG_DISTRIBUTED_TRANSFER_HEADER <deal.II/numerics/solution_transfer.h>
#else
#define MAEIG_DISTRIBUTED_TRANSFER dealii::parallel::distributed::SolutionTransfer
#define MAEIG_DISTRIBUTED_TRANSFER_HEADER <deal.II/distributed/solution_transfer.h>
#endif
