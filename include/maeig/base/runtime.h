#pragma once

#include <atomic>

namespace maeig
{
/// Without a launcher, Open MPI need not look for networks or start a daemon. Call before MPI_Init.
/// Returns whether that is the case.
bool skip_mpi_probing_if_alone();

/// While it lives, OpenBLAS and CHOLMOD start no threads for this one. Ranks are the only
/// parallelism, and such threads would compete with them.
class SingleThreaded
{
public:
  SingleThreaded();
  ~SingleThreaded();

  SingleThreaded(const SingleThreaded &) = delete;
  SingleThreaded &operator=(const SingleThreaded &) = delete;

private:
  /// Runs that take turns may end in any order.
  static inline std::atomic<int> count{0};
  static inline int blas_threads = 1;
};
} // namespace maeig
