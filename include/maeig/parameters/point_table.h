#pragma once

#include <maeig/parameters/stored_points.h>

namespace maeig
{
/// The points in a table, one per row, as editors and spreadsheets save it; or in one pasted list.
/// Throws an InputError that names the line.
StoredPoints parse_point_table(const std::string &bytes, std::optional<std::size_t> most_rows = {});
} // namespace maeig
