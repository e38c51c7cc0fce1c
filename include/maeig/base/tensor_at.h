#pragma once

#include <maeig/base/tensors.h>
#include <maeig/base/vector.h>

#include <deal.II/base/symmetric_tensor.h>

namespace maeig
{
template <int dim>
dealii::SymmetricTensor<2, dim> tensor_at(const NodalTensors &field, const unsigned int node)
{
  dealii::SymmetricTensor<2, dim> tensor;
  for (unsigned int c = 0; c < n_tensor_components(dim); ++c)
    tensor.access_raw_entry(c) = field[c].local_element(node);
  return tensor;
}
} // namespace maeig
