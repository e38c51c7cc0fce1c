#pragma once

#include <array>
#include <vector>

/// Convex hulls in 4D, by Qhull. It moves the points a little at random, always in the same way, so
/// that the faces are simplices that fit together, however many points lie in one plane.
namespace maeig::joggled
{
using Coordinates = std::array<double, 4>;

/// Of a body that is about as round as the unit ball, a hull may miss this much.
inline constexpr double precision = 1e-8;

struct Face
{
  /// The numbers of its points, ascending. They may span no volume.
  std::array<unsigned int, 4> corners;
  /// Outward, of length 1.
  Coordinates normal;
};

/// Ascending by their corners. The @p points must be about as wide in all directions. They become
/// those of which these are the faces exactly: shifted, scaled and joggled.
std::vector<Face> faces_of_hull(std::vector<Coordinates> &points);

/// For the set where 1 + p·x ≥ 0 for all @p poles p: the numbers of four planes through each
/// vertex, some several times. Empty if the set is unbounded.
std::vector<std::array<unsigned int, 4>> planes_at_vertices(std::vector<Coordinates> poles);
} // namespace maeig::joggled
