#pragma once

#include <maeig/input/bodies/stored_points.h>

namespace maeig
{
/// Of the polytope a·p ≤ b, from its @p rows a, b. They are computed exactly, and their doubts
/// cover those of the rows. Throws an InputError if it is no body.
StoredPoints vertices_of_half_spaces(const StoredPoints &rows);

/// Throws an InputError if the @p text has inequalities where rows of numbers belong.
void refuse_typed_inequalities(const std::string &text);
} // namespace maeig
