#pragma once

#include <array>
#include <vector>

/// For CGAL's regular triangulation of @p points with their heights last. On more than one thread
/// it is the parallel one.
double seconds_to_triangulate(const std::vector<std::array<double, 4>> &points,
                              unsigned int threads);
