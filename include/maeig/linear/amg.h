#pragma once

#include <maeig/discretization/nodal_operators.h>
#include <maeig/linear/sparse_rows.h>

namespace maeig
{
/// One V-cycle of Trilinos ML. Trilinos is retiring ML,
/// so nothing else names it.
class Amg
{
public:
  /// On the low-order-refined stiffness matrix. With @p coefficients C it is on the whole matrix of
  /// −m C:H, which suits only degree 1.
  explicit Amg(const NodalOperators &operators, const NodalTensors &coefficients = {});

  /// On a @p matrix of this rank alone.
  Amg(const SparseRows &matrix, unsigned int dim);
  ~Amg();

  void vmult(Vector &result, const Vector &residual) const;

private:
  struct Trilinos;
  std::unique_ptr<Trilinos> trilinos;
  std::vector<unsigned int> constrained;
};
} // namespace maeig
