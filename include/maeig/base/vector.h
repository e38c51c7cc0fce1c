#pragma once

#include <deal.II/base/mpi.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <functional>
#include <optional>
#include <vector>

namespace maeig
{
template <typename Number>
using VectorOf = dealii::LinearAlgebra::distributed::Vector<Number>;
using Vector = VectorOf<double>;

/// Unlike operator*=, this does not assert what the controller reports: that @p factor is finite.
inline void multiply(Vector &vector, const double factor)
{
  for (double &value : vector)
    value *= factor;
}

/// A linear map, with the interface that deal.II's solvers expect of a matrix or a preconditioner.
struct VectorMap
{
  std::function<void(Vector &result, const Vector &argument)> vmult;
};

/// A symmetric tensor at every node: the diagonal entries, then those above it, row by row.
using NodalTensors = std::vector<Vector>;

constexpr unsigned int n_tensor_components(const unsigned int dim)
{
  return dim * (dim + 1) / 2;
}
} // namespace maeig
