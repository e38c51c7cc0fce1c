#pragma once

#include <maeig/geometry/convex/affine_map.h>
#include <maeig/sample.h>

#include <deal.II/base/mpi.h>

#include <functional>
#include <limits>

namespace maeig
{
/// `rough` may trade digits for speed, and `full` adds the Hessian and the error estimates.
enum class Detail { rough, sample, full };

struct Demand
{
  /// Otherwise a function may give up on a point outside its cells.
  bool must_find;
  Detail detail;
};

/// A function at a point, continued linearly if that lies outside its cells.
template <int dim>
struct NearSample
{
  static constexpr double nowhere = std::numeric_limits<double>::max();

  Evaluation<dim> sample;
  /// Of the point from the cells.
  double distance = nowhere;
};

/// This rank's part of a function.
template <int dim>
using LocalFunction = std::function<NearSample<dim>(const Point<dim> &, Demand)>;

/// Of @p factor times u(A x), from that of u at A x.
template <int dim>
Evaluation<dim> mapped(const Evaluation<dim> &u, const Tensor<2, dim> &a, const double factor = 1)
{
  return {{factor * u.u, factor * u.gradient * a},
          factor * transpose(a) * u.hessian * a,
          std::abs(factor) * u.u_error,
          std::abs(factor) * u.gradient_error * a.norm() / std::sqrt(dim)};
}

/// Evaluates a function, which may be spread over ranks, at the user's points. Every rank gives the
/// same points, and gets all results, in the user's coordinates.
template <int dim>
class PointSampler
{
public:
  using Points = std::vector<Point<dim>>;
  using Membership = std::function<std::vector<bool>(const Points &)>;

  /// A point that the domain @p contains and the cells miss gets the function continued linearly.
  /// If @p contains is empty, the cells are the domain.
  PointSampler(LocalFunction<dim> function, const AffineMap<dim> &to_user, Membership contains,
               MPI_Comm communicator);

  std::vector<Evaluation<dim>> operator()(const Points &points, Detail detail) const;

  /// From their @p coordinates in a row.
  static Points points_of(const double *coordinates, std::size_t count);

  /// It asks nothing of the domain, and so has no value where the cells miss a point.
  EarlierSolution as_a_start() const;

private:
  LocalFunction<dim> function;
  AffineMap<dim> to_user;
  Membership contains;
  MPI_Comm communicator;
};
} // namespace maeig
