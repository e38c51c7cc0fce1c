#pragma once

#include <vector>

namespace maeig
{
/// A square matrix on one rank, in compressed rows. The diagonal entry is the first of each.
struct SparseRows
{
  unsigned int size() const { return starts.size() - 1; }

  void multiply(double *result, const double *x) const
  {
    for (unsigned int row = 0; row < size(); ++row) {
      double sum = 0;
      for (int k = starts[row]; k < starts[row + 1]; ++k)
        sum += values[k] * x[columns[k]];
      result[row] = sum;
    }
  }

  std::vector<int> starts{0};
  std::vector<int> columns;
  std::vector<double> values;
};
} // namespace maeig
