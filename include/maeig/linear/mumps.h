#pragma once

#include <maeig/linear/factorization.h>

namespace maeig
{
/// A sparse factorization by MUMPS, on any number of ranks. It neither permutes nor scales.
class Mumps
{
public:
  /// Rows are numbered from 1, through the ranks in their order; this one has @p n_owned of them.
  Mumps(MPI_Comm communicator, unsigned int n_owned, bool positive_definite);
  ~Mumps();

  /// Orders the matrix, whose `rows` and `columns` must then stay as they are. Returns the bytes,
  /// over all ranks, that its factorization should take.
  double analyse();

  /// Analyses first if need be. @p memory_limit is in bytes, over all ranks.
  FactorStatus factorize(double memory_limit);

  /// Both arrays hold this rank's rows.
  void solve(double *solution, const double *right_hand_side) const;

  /// This rank's entries, of any rows. Repeated ones add up.
  std::vector<int> rows;
  std::vector<int> columns;
  std::vector<double> values;

private:
  struct State;
  bool run(int job) const;

  std::unique_ptr<State> state;
  MPI_Comm communicator;
  std::optional<double> expected_bytes;
};
} // namespace maeig
