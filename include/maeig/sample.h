#pragma once

#include <deal.II/base/tensor.h>

namespace maeig
{
/// The solution at a point. Outside the domain, all its numbers are NaN.
template <int dim>
struct Sample
{
  double u = 0;
  dealii::Tensor<1, dim> gradient;
};
} // namespace maeig
