#pragma once

#include <maeig/base/tensor_at.h>

namespace maeig
{
/// Measures of ε = S_k(H) − f.
struct Residual
{
  /// η = ‖ε‖ / ‖f‖.
  double relative = 0;
  /// The paper's η₁.
  double published = 0;
  /// Weighs each node by its effect on the answer, and so bounds the iteration error.
  double weighted = 0;
};

/// A function u and what the iteration derives from it at the nodes.
struct Iterate
{
  Vector u;
  NodalTensors hessian;
  /// S_k(H), which is det H unless the Hessian order is lower.
  Vector invariant;
  /// The right-hand side f. It, the eigenvalue and the residual stay frozen in the inner loop.
  Vector source;
  double eigenvalue = 0;
  Residual residual;

  double trace(const unsigned int node) const
  {
    return hessian[0].local_element(node) + hessian[1].local_element(node) +
           (hessian.size() >= n_tensor_components(3) ? hessian[2].local_element(node) : 0) +
           (hessian.size() >= n_tensor_components(4) ? hessian[3].local_element(node) : 0);
  }
};
} // namespace maeig
