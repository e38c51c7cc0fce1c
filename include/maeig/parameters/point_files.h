#pragma once

#include <maeig/parameters/number_lists.h>

#include <filesystem>

namespace maeig
{
/// The points in a table, one per row, as editors and spreadsheets save it; or in one pasted list.
/// Throws an InputError that names the line.
PointList parse_point_table(const std::string &bytes);

/// Whether @p value is no list, and so names a file.
bool names_a_file(const std::string &value, const std::filesystem::path &directory);

PointList read_point_file(const std::filesystem::path &file, std::uintmax_t size_limit);
} // namespace maeig
