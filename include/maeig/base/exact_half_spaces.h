#pragma once

#include <optional>
#include <string_view>
#include <vector>

/// Intersections of half spaces, in rational numbers, by CGAL. In 4D, which planes meet is decided
/// only to joggled::precision. A row is b and then a, and means b + a·x ≥ 0.
namespace maeig::exact
{
using NumberRows = std::vector<std::vector<double>>;
/// Of decimal numbers or fractions, however long.
using TextRows = std::vector<std::vector<std::string_view>>;

struct Vertices
{
  /// The nearest doubles.
  NumberRows points;
  /// What those lack of the exact coordinates, to rounding.
  NumberRows remainders;
};

/// Each once. Nothing if the set is empty, flat or unbounded.
std::optional<NumberRows> vertices_of_intersection(const NumberRows &rows);

/// The same, but it throws an InputError for such a set, and for a word that is no number.
Vertices vertices_of_intersection(const TextRows &rows);

/// The point x / w for each row (w, x). Throws an InputError unless w is positive.
Vertices points_with_weights(const TextRows &rows);
} // namespace maeig::exact
