#include <maeig/geometry/exact_predicates.h>

#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Delaunay_mesh_criteria_2.h>
#include <CGAL/Delaunay_mesh_face_base_2.h>
#include <CGAL/Delaunay_mesher_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/convex_hull_2.h>
#include <CGAL/convex_hull_3.h>

#include <map>
#include <set>

namespace maeig::exact
{
namespace
{
using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;

template <std::size_t dim>
using Triangle = std::array<std::array<double, dim>, 3>;

/// CGAL's order can depend on addresses, and every rank must get the same mesh. So the triangles
/// are sorted by their coordinates, and points are numbered in that order after @p first_points.
template <std::size_t dim>
Simplices<dim> in_fixed_order(std::vector<Triangle<dim>> triangles,
                              const std::vector<std::array<double, dim>> &first_points)
{
  for (Triangle<dim> &triangle : triangles)
    std::sort(triangle.begin(), triangle.end());
  std::sort(triangles.begin(), triangles.end());

  Simplices<dim> result;
  std::map<std::array<double, dim>, unsigned int> numbers;
  const auto number = [&](const std::array<double, dim> &point) {
    const auto [entry, is_new] = numbers.emplace(point, result.points.size());
    if (is_new)
      result.points.push_back(point);
    return entry->second;
  };
  std::for_each(first_points.begin(), first_points.end(), number);
  for (const Triangle<dim> &triangle : triangles)
    result.cells.push_back({number(triangle[0]), number(triangle[1]), number(triangle[2])});
  return result;
}

std::vector<Kernel::Point_2> planar_points(const std::vector<std::array<double, 2>> &points)
{
  std::vector<Kernel::Point_2> result;
  result.reserve(points.size());
  for (const auto &[x, y] : points)
    result.emplace_back(x, y);
  return result;
}
} // namespace

Simplices<2> convex_hull(const std::vector<std::array<double, 2>> &points)
{
  const std::vector<Kernel::Point_2> input = planar_points(points);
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
  std::vector<Kernel::Point_3> corners;
  std::vector<std::array<std::size_t, 3>> faces;
  CGAL::convex_hull_3(input.begin(), input.end(), corners, faces);

  std::vector<Triangle<3>> triangles(faces.size());
  for (std::size_t f = 0; f < faces.size(); ++f)
    for (unsigned int v = 0; v < 3; ++v) {
      const Kernel::Point_3 &corner = corners[faces[f][v]];
      triangles[f][v] = {corner.x(), corner.y(), corner.z()};
    }
  return in_fixed_order<3>(triangles, {});
}

Simplices<2> triangulate(const std::vector<std::array<double, 2>> &polygon)
{
  using Structure = CGAL::Triangulation_data_structure_2<CGAL::Triangulation_vertex_base_2<Kernel>,
                                                         CGAL::Delaunay_mesh_face_base_2<Kernel>>;
  using Triangulation = CGAL::Constrained_Delaunay_triangulation_2<Kernel, Structure>;

  const std::vector<Kernel::Point_2> corners = planar_points(polygon);
  Triangulation triangulation;
  triangulation.insert_constraint(corners.begin(), corners.end(), true);
  CGAL::refine_Delaunay_mesh_2(triangulation, CGAL::Delaunay_mesh_criteria_2<Triangulation>());

  std::vector<Triangle<2>> triangles;
  for (const auto face : triangulation.finite_face_handles())
    if (face->is_in_domain()) {
      Triangle<2> &triangle = triangles.emplace_back();
      for (int v = 0; v < 3; ++v)
        triangle[v] = {face->vertex(v)->point().x(), face->vertex(v)->point().y()};
    }
  return in_fixed_order(triangles, polygon);
}
} // namespace maeig::exact
