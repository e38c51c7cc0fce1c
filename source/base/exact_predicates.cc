#include <maeig/base/exact_predicates.h>

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/convex_hull_2.h>
#include <CGAL/convex_hull_3.h>

#include <map>

namespace maeig::exact
{
namespace
{
using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;

using Triangle = std::array<std::array<double, 3>, 3>;

/// CGAL's order can depend on addresses, and every rank must get the same mesh.
Simplices<3> in_fixed_order(std::vector<Triangle> triangles)
{
  for (Triangle &triangle : triangles)
    std::sort(triangle.begin(), triangle.end());
  std::sort(triangles.begin(), triangles.end());

  Simplices<3> result;
  std::map<std::array<double, 3>, unsigned int> numbers;
  const auto number = [&](const std::array<double, 3> &point) {
    const auto [entry, is_new] = numbers.emplace(point, result.points.size());
    if (is_new)
      result.points.push_back(point);
    return entry->second;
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

  std::vector<Triangle> triangles;
  for (const auto face : surface.faces()) {
    auto *corner = triangles.emplace_back().begin();
    for (const auto vertex : vertices_around_face(surface.halfedge(face), surface)) {
      const Kernel::Point_3 &point = surface.point(vertex);
      *corner++ = {point.x(), point.y(), point.z()};
    }
  }
  return in_fixed_order(triangles);
}

} // namespace maeig::exact
