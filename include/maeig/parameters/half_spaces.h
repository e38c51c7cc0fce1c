#pragma once

#include <maeig/parameters/number_lists.h>

namespace maeig
{
/// Of the polygon or polyhedron on which b + a·x ≥ 0 for each of the @p rows (b, a). A vertex may
/// come several times, to rounding. Throws an InputError if the set is empty, flat or unbounded.
PointList vertices_of_intersection(const PointList &rows);
} // namespace maeig
