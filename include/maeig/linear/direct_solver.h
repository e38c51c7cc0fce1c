#pragma once

#include <maeig/discretization/nodal_operators.h>

namespace maeig
{
/// A sparse factorization by MUMPS, on any number of ranks, of a matrix on the free nodes.
class DirectSolver
{
public:
  enum class Status { factorized, too_large, singular };

  /// @p memory_limit is in bytes, over all ranks.
  DirectSolver(const NodeLayout &layout, bool positive_definite, double memory_limit);
  ~DirectSolver();

  /// Factorizes the matrix whose rows @p assemble gives, unless that would pass the memory limit.
  /// Later calls must give the same entries in the same order, with any values.
  Status factorize(const std::function<void(const RowSink &)> &assemble);

  void solve(Vector &solution, const Vector &right_hand_side) const;

private:
  void collect_entries(const std::function<void(const RowSink &)> &assemble);

  struct Mumps;
  std::unique_ptr<Mumps> mumps;
  const NodeLayout &layout;
  bool positive_definite;
  double memory_limit;
};

/// The bytes that the ranks of @p communicator can still allocate, if each has an equal share.
double free_memory(MPI_Comm communicator);
} // namespace maeig
