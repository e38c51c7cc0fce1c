#pragma once

#include <maeig/discretization/lagrange_space.h>
#include <maeig/result.h>

namespace maeig
{
/// A known solution, as a function of the solver's coordinates.
template <int dim>
struct ExactSolution
{
  std::function<double(const Point<dim> &)> value;
  /// Both at once. If empty, the gradient comes from differences of values.
  std::function<std::pair<double, Tensor<1, dim>>(const Point<dim> &)> value_and_gradient;
  std::optional<double> eigenvalue;
};

/// Adds up the errors of a function in the user's coordinates: in L², in the H¹ seminorm, and the
/// largest at the nodes and the Gauss points.
template <int dim>
class ErrorSum
{
public:
  ErrorSum(const ExactSolution<dim> &exact, const AffineMap<dim> &to_user);

  void add_node(const Point<dim> &x, double value);

  /// The @p jacobian, the weight and the gradient refer to the unit cell.
  void add_gauss_point(const Point<dim> &x, const Tensor<2, dim> &jacobian, double unit_weight,
                       double value, const Tensor<1, dim> &unit_gradient);

  Errors total(MPI_Comm communicator) const;

private:
  const ExactSolution<dim> &exact;
  Tensor<2, dim> from_user;
  double stretch;
  Errors sums;
};

template <int dim>
Errors compute_errors(const LagrangeSpace<dim> &space, const Vector &u,
                      const ExactSolution<dim> &exact, const AffineMap<dim> &to_user);

/// The L² distance of two functions, of any degrees, on the cells of @p space.
template <int dim>
double l2_distance(const LagrangeSpace<dim> &space, const CellValues &a, const CellValues &b);

/// Gives the values on the tensor product of some points along each axis, in lexicographic order.
template <int dim>
using GridSampler =
    std::function<std::vector<double>(const std::array<std::vector<double>, dim> &)>;

/// Samples a box of the unit cell that shrinks around the lowest sample.
template <int dim>
double minimum_in_unit_cell(const GridSampler<dim> &sample);

/// The least value of @p u, between the nodes too.
template <int dim>
double minimum(const LagrangeSpace<dim> &space, const Vector &u);
} // namespace maeig
