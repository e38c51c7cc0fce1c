#pragma once

#include <array>
#include <vector>

/// Convex hulls by CGAL's exact predicates. They take plain arrays, which keeps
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

/// The triangles of the convex hull. The points must not lie in a plane. With hundreds of them in
/// one face, it is the hull only to rounding.
Simplices<3> convex_hull(const std::vector<std::array<double, 3>> &points);

} // namespace maeig::exact
