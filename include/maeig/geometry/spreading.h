#pragma once

#include <maeig/geometry/hull.h>

namespace maeig
{
/// A displacement of each vertex that makes the short edges of @p hull longer, and leaves it
/// star-shaped about the origin. Vertices that are close together are magnified as a group.
template <int dim>
std::vector<Tensor<1, dim>> spread_vertices(const Hull<dim> &hull);
} // namespace maeig
