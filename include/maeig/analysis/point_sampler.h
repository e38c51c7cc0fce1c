#pragma once

#include <maeig/analysis/piecewise_function.h>

namespace maeig
{
/// Finds points in the cells of a function, which may be spread over ranks, and evaluates it there.
template <int dim>
class PointSampler
{
public:
  /// A point that the domain @p contains and the cells miss gets the function continued linearly.
  /// If @p contains is empty, the cells are the domain.
  PointSampler(std::unique_ptr<PiecewiseFunction<dim>> function, const AffineMap<dim> &to_user,
               std::function<bool(const Point<dim> &)> contains, MPI_Comm communicator);

  /// In the user's coordinates. Every rank gives the same points, and gets all samples.
  std::vector<Sample<dim>> operator()(const std::vector<Point<dim>> &points) const;

private:
  class Locator;

  std::shared_ptr<const PiecewiseFunction<dim>> function;
  AffineMap<dim> to_user;
  std::function<bool(const Point<dim> &)> contains;
  MPI_Comm communicator;
  /// Built at the first use.
  mutable std::shared_ptr<const Locator> locator;
};
} // namespace maeig
