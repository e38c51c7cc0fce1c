#pragma once

#include <array>
#include <vector>

/// The constructions that need CGAL's exact predicates. They take plain arrays, which keeps
/// deal.II's headers out of a file that is slow to compile already.
namespace maeig::exact
{
template <std::size_t dim>
struct Simplices
{
  std::vector<std::array<double, dim>> points;
  std::vector<std::vector<unsigned int>> cells;
};

/// The edges of the convex hull, counterclockwise.
Simplices<2> convex_hull(const std::vector<std::array<double, 2>> &points);

/// The triangles of the convex hull. The points must not lie in a plane.
Simplices<3> convex_hull(const std::vector<std::array<double, 3>> &points);

/// Well-shaped triangles, graded toward short edges. The polygon's vertices are the first points.
Simplices<2> triangulate(const std::vector<std::array<double, 2>> &polygon);
} // namespace maeig::exact
