#include <maeig/geometry/convex/convex_set.h>
#include <maeig/geometry/convex/directions.h>
#include <maeig/geometry/convex/hull.h>

namespace maeig
{
namespace
{
template <int dim>
double largest_coordinate(const Tensor<1, dim> &x)
{
  double largest = 0;
  for (unsigned int axis = 0; axis < dim; ++axis)
    largest = std::max(largest, std::abs(x[axis]));
  return largest;
}

template <int dim>
double p_norm(const Point<dim> &point, const double p)
{
  const double largest = largest_coordinate(point);
  double sum = 0;
  for (unsigned int axis = 0; axis < dim; ++axis)
    sum += std::pow(std::abs(point[axis]) / largest, p);
  return largest * std::pow(sum, 1 / p);
}
} // namespace

template <int dim>
ConvexSet<dim> ConvexSet<dim>::of(std::shared_ptr<const Hull<dim>> polytope)
{
  return {[polytope](const Point<dim> &direction) { return polytope->exit(direction); },
          [polytope, last = 0U](const Tensor<1, dim> &direction, double /*slack*/) mutable {
            last = polytope->farthest(direction, last);
            return SupportPoint<dim>{polytope->vertices[last]};
          },
          polytope};
}

template <int dim>
ConvexSet<dim> ConvexSet<dim>::unit_ball(const double p)
{
  const auto project = [p](const Point<dim> &x) { return x / p_norm(x, p); };
  return {project, [=](const Tensor<1, dim> &direction, double /*slack*/) {
            // The normal at x has the components ±|x_i|^(p − 1).
            const double largest = largest_coordinate(direction);
            Point<dim> x;
            for (unsigned int axis = 0; axis < dim; ++axis)
              x[axis] = std::copysign(std::pow(std::abs(direction[axis]) / largest, 1 / (p - 1)),
                                      direction[axis]);
            return SupportPoint<dim>{project(x)};
          }};
}

template <int dim>
double ConvexSet<dim>::least_radius() const
{
  SupportSearch<dim> support = search;
  double least = std::numeric_limits<double>::infinity();
  for (const Point<dim> &direction : sample_directions<dim>(Counts(16, 8, 4)(dim))) {
    Point<dim> turned = direction;
    for (unsigned int axis = 0; axis < dim; ++axis)
      turned[axis] += 0.05 * std::sin(1.0 + 2 * axis);
    const Point<dim> a = direction / direction.norm();
    const Point<dim> b = turned / turned.norm();
    const Point<dim> first = support(a, 1e-12).x;
    least = std::min(least, first.distance(support(b, 1e-12).x) / a.distance(b));
  }
  return least;
}

template <int dim>
std::vector<SupportPoint<dim>>
ConvexSet<dim>::support_points(const std::vector<Tensor<1, dim>> &directions,
                               const double slack) const
{
  if (bulk.support_points)
    return bulk.support_points(directions, slack);
  SupportSearch<dim> own = search;
  std::vector<SupportPoint<dim>> points;
  points.reserve(directions.size());
  for (const Tensor<1, dim> &direction : directions)
    points.push_back(own(direction, slack));
  return points;
}

template <int dim>
std::vector<Point<dim>> ConvexSet<dim>::exits(const std::vector<Ray<dim>> &rays,
                                              const double tolerance) const
{
  if (bulk.exits)
    return bulk.exits(rays, tolerance);
  std::vector<Point<dim>> points(rays.size());
  std::transform(rays.begin(), rays.end(), points.begin(),
                 [&](const Ray<dim> &ray) { return project(ray.through); });
  return points;
}

template <int dim>
std::vector<Point<dim>> ConvexSet<dim>::projected(const std::vector<Point<dim>> &directions) const
{
  std::vector<Ray<dim>> rays(directions.size());
  for (std::size_t k = 0; k < rays.size(); ++k)
    rays[k].through = directions[k];
  return exits(rays, 1e-12);
}

MAEIG_INSTANTIATE_TO_4D(struct ConvexSet);
} // namespace maeig
