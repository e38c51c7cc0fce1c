#pragma once

#include <deal.II/base/tensor.h>

#include <functional>
#include <vector>

namespace maeig
{
/// The solution at a point. Outside the domain, all its numbers are NaN.
template <int dim>
struct Sample
{
  double u = 0;
  dealii::Tensor<1, dim> gradient;
};

/// The same with second derivatives, and with estimates of the absolute errors of u and of its
/// gradient at that point.
template <int dim>
struct Evaluation : Sample<dim>
{
  dealii::Tensor<2, dim> hessian;
  double u_error = 0;
  double gradient_error = 0;
};

template <int dim>
struct Solution;

/// The u of a solution, in any dimension. It outlives that solution.
struct EarlierSolution
{
  EarlierSolution() = default;

  template <int dim>
  EarlierSolution(const Solution<dim> &solution);

  unsigned int dimension = 0;
  /// From the coordinates of points in a row; NaN outside. Every rank gives the same ones.
  std::function<std::vector<double>(const std::vector<double> &)> values;
};
} // namespace maeig
