#pragma once

#include <maeig/discretization/space.h>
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

/// The errors of @p u in the user's coordinates: in L², in the H¹ seminorm, and the largest at the
/// nodes and the Gauss points.
template <int dim>
Errors compute_errors(const Space<dim> &space, const Vector &u, const ExactSolution<dim> &exact,
                      const AffineMap<dim> &to_user);

/// The L² distance of two functions, of any degrees, on the cells of @p space.
template <int dim>
double l2_distance(const Space<dim> &space, const CellValues &a, const CellValues &b);

/// The least value of @p u, between the nodes too.
template <int dim>
double minimum(const Space<dim> &space, const Vector &u);
} // namespace maeig
