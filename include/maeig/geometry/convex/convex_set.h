#pragma once

#include <maeig/geometry/convex/affine_map.h>

#include <functional>
#include <memory>
#include <optional>

namespace maeig
{
template <int dim>
class Hull;

/// Gives the boundary point on the ray from the origin through a direction of any length.
template <int dim>
using Projection = std::function<Point<dim>(const Point<dim> &)>;

/// A point of a convex set that is the farthest in some direction, or nearly.
template <int dim>
struct SupportPoint
{
  Point<dim> x;
  /// No point of the set is farther by more than this.
  double slack = 0;
};

/// Takes a unit direction, and the slack that is allowed. It may remember its last searches, and is
/// then quickest for directions close to theirs.
template <int dim>
using SupportSearch = std::function<SupportPoint<dim>(const Tensor<1, dim> &, double)>;

/// The ray from the origin through a point.
template <int dim>
struct Ray
{
  Point<dim> through;
  /// If they are known: d points of the set, as rows, between which it passes.
  std::optional<Tensor<2, dim>> between = {};
};

/// Answers many questions about a set at once, where that is far quicker than one by one.
template <int dim>
struct BulkAnswers
{
  std::function<std::vector<SupportPoint<dim>>(const std::vector<Tensor<1, dim>> &, double)>
      support_points;
  std::function<std::vector<Point<dim>>(const std::vector<Ray<dim>> &, double)> exits;
  /// So many times the usual questions make a task.
  std::size_t task_factor = 1;
};

/// A convex set around the origin, known by points of its boundary alone. It need not be smooth.
/// Several threads may project at once, and each may search with a copy of its own.
template <int dim>
struct ConvexSet
{
  static ConvexSet of(std::shared_ptr<const Hull<dim>> polytope);

  /// The unit ball of the norm (Σ |x_i|^p)^(1/p), with p > 1.
  static ConvexSet unit_ball(double p);

  /// Roughly the least radius of curvature, among the directions that are tried. It is zero at a
  /// tip.
  double least_radius() const;

  /// For unit @p directions. It is quickest if each is close to the last.
  std::vector<SupportPoint<dim>> support_points(const std::vector<Tensor<1, dim>> &directions,
                                                double slack) const;

  /// Where the @p rays leave it, to within that relative @p tolerance or better.
  std::vector<Point<dim>> exits(const std::vector<Ray<dim>> &rays, double tolerance) const;

  /// The boundary points in these @p directions, as `project` gives them.
  std::vector<Point<dim>> projected(const std::vector<Point<dim>> &directions) const;

  Projection<dim> project;
  /// Has searched nothing yet. Use a copy.
  SupportSearch<dim> search;
  /// The set, if it is a polytope.
  std::shared_ptr<const Hull<dim>> polytope = {};
  /// Its functions may be empty.
  BulkAnswers<dim> bulk = {};
};
} // namespace maeig
