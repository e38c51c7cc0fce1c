#include <maeig/base/exact_predicates.h>

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/convex_hull_2.h>
#include <CGAL/convex_hull_3.h>

#include <numeric>

namespace maeig::exact
{
namespace
{
using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;

using Triangle = std::array<unsigned int, 3>;

/// CGAL's order can depend on addresses, and every rank must get the same mesh. So the triangles
/// are sorted by the coordinates of their corners, and the points numbered as they first occur.
Simplices<3> in_fixed_order(const std::vector<std::array<double, 3>> &points,
                            std::vector<Triangle> triangles)
{
  std::vector<unsigned int> ascending(points.size());
  std::iota(ascending.begin(), ascending.end(), 0);
  std::sort(ascending.begin(), ascending.end(),
            [&](const auto a, const auto b) { return points[a] < points[b]; });
  std::vector<unsigned int> ranks(points.size());
  for (unsigned int rank = 0; rank < ranks.size(); ++rank)
    ranks[ascending[rank]] = rank;
  for (Triangle &triangle : triangles) {
    triangle = {ranks[triangle[0]], ranks[triangle[1]], ranks[triangle[2]]};
    std::sort(triangle.begin(), triangle.end());
  }
  std::sort(triangles.begin(), triangles.end());

  Simplices<3> result;
  std::vector<unsigned int> numbers(points.size(), -1U);
  const auto number = [&](const unsigned int rank) {
    if (numbers[rank] == -1U) {
      numbers[rank] = result.points.size();
      result.points.push_back(points[ascending[rank]]);
    }
    return numbers[rank];
  };
  for (const Triangle &triangle : triangles)
    result.cells.push_back({number(triangle[0]), number(triangle[1]), number(triangle[2])});
  return result;
}
} // namespace

Simplices<2> convex_hull(const std::vector<std::array<double, 2>> &points)
{
  std::vector<Kernel::Point_2> input;
  input.reserve(points.size());
  for (const auto &[x, y] : points)
    input.emplace_back(x, y);
  std::vector<Kernel::Point_2> corners;
  CGAL::convex_hull_2(input.begin(), input.end(), std::back_inserter(corners));

  Simplices<2> hull;
  const unsigned int n = corners.size();
  for (unsigned int i = 0; i < n; ++i) {
    hull.points.push_back({corners[i].x(), corners[i].y()});
    hull.cells.push_back({i, (i + 1) % n});
  }
  return hull;
}

Simplices<3> convex_hull(const std::vector<std::array<double, 3>> &points)
{
  std::vector<Kernel::Point_3> input;
  input.reserve(points.size());
  for (const auto &[x, y, z] : points)
    input.emplace_back(x, y, z);
  // The overload that returns indexed triangles uses inexact planes, and crashes on flat faces.
  CGAL::Surface_mesh<Kernel::Point_3> surface;
  CGAL::convex_hull_3(input.begin(), input.end(), surface);

  std::vector<std::array<double, 3>> corners(surface.num_vertices());
  for (const auto vertex : surface.vertices()) {
    const Kernel::Point_3 &point = surface.point(vertex);
    corners[vertex] = {point.x(), point.y(), point.z()};
  }
  std::vector<Triangle> triangles;
  for (const auto face : surface.faces()) {
    auto *corner = triangles.emplace_back().begin();
    for (const auto vertex : vertices_around_face(surface.halfedge(face), surface))
      *corner++ = vertex;
  }
  return in_fixed_order(corners, triangles);
}

} // namespace maeig::exact
