#include <maeig/base/exact_half_spaces.h>
#include <maeig/geometry/convex/hull.h>
#include <maeig/geometry/level_sets/searches.h>
#include <maeig/geometry/level_sets/surface.h>
#include <maeig/geometry/level_sets/survey.h>

namespace maeig
{
namespace
{
/// The vertices of the set in which x · n < 1 for all @p normals, if it is bounded.
template <int dim>
std::optional<std::vector<Point<dim>>> vertices_between(const std::vector<Point<dim>> &normals)
{
  exact::NumberRows rows;
  for (const Point<dim> &normal : normals) {
    rows.push_back({1});
    for (unsigned int axis = 0; axis < dim; ++axis)
      rows.back().push_back(-normal[axis]);
  }
  const std::optional<exact::NumberRows> found = exact::vertices_of_intersection(rows);
  // In its frame no set reaches so far.
  constexpr double far = 1e3;
  std::vector<Point<dim>> vertices;
  for (const std::vector<double> &vertex : found.value_or(exact::NumberRows()))
    if (vertices.emplace_back(to_point<dim>(vertex)).norm() > far)
      return std::nullopt;
  return found ? std::optional(vertices) : std::nullopt;
}

/// The hull of support points lies in the set. Each of its faces that the set passes shows a
/// further point, and once none does, it is the whole set.
template <int dim>
std::optional<std::vector<Point<dim>>> vertices_by_support(const ImplicitSet<dim> &set,
                                                           std::vector<Point<dim>> points)
{
  constexpr std::size_t most_vertices = 64;
  SupportSearch<dim> search = with_support_points(set).search;
  const double tolerance = 20 * set.tolerance() + Hull<dim>::precision;
  for (Point<dim> &point : points)
    point = search(point / point.norm(), 0).x;
  for (int round = 0; round < 20 && round_frame(points); ++round) {
    const Hull<dim> hull = Hull<dim>(points).simplified(tolerance);
    if (hull.vertices.size() > most_vertices)
      break;
    points = hull.vertices;
    for (const auto &plane : hull.face_planes())
      if (const SupportPoint<dim> found = search(plane.normal, 0);
          found.slack - plane.depth(found.x) > 3 * tolerance)
        points.push_back(found.x);
    if (points.size() == hull.vertices.size())
      return points;
  }
  return std::nullopt;
}
} // namespace

/// Tangent planes enclose the set. Each vertex between them that is outside it shows a further
/// plane, and once none is, they enclose nothing else.
template <int dim>
std::optional<std::vector<Point<dim>>> vertices_if_polytope(const ImplicitSet<dim> &set)
{
  std::vector<Point<dim>> normals;
  std::vector<Point<dim>> touching = scattered_boundary_points(set, Counts(64, 12, 5)(dim));
  const double tolerance = 10 * set.tolerance() + Hull<dim>::precision;
  // Such as a step, or a distance that is zero all over the set.
  const auto lacks_slope = [&](const Point<dim> &point) {
    return set.distance((1 - 1e-9) * point).gradient.norm() == 0;
  };
  if (std::any_of(touching.begin(), touching.end(), lacks_slope))
    return vertices_by_support(set, scattered_boundary_points(set, Counts(4, 2, 2)(dim)));
  for (int round = 0; round < 50; ++round) {
    for (const Point<dim> &point : touching) {
      const Jet<dim> gauge = set.gauge(point);
      if (!is_flat(gauge) || !std::isnormal(gauge.gradient.norm()))
        return std::nullopt;
      const auto is_same = [&](const Point<dim> &normal) {
        return (normal - gauge.gradient).norm() < tolerance;
      };
      if (std::none_of(normals.begin(), normals.end(), is_same))
        normals.emplace_back(gauge.gradient);
    }
    std::optional<std::vector<Point<dim>>> vertices = vertices_between(normals);
    if (!vertices)
      return std::nullopt;

    touching.clear();
    for (const Point<dim> &vertex : *vertices)
      if (set.contains((1 + tolerance) * vertex))
        return std::nullopt;
      else if (!set.contains((1 - tolerance) * vertex))
        touching.push_back(vertex);
    if (touching.empty())
      return vertices;
  }
  return std::nullopt;
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(vertices_if_polytope);
} // namespace maeig
