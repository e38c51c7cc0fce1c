#include <maeig/base/exact_half_spaces.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/input/bodies/half_spaces.h>
#include <maeig/input/bodies/number_lists.h>

#include <boost/algorithm/string.hpp>

#include <cmath>

namespace maeig
{
namespace
{
void check_half_spaces(const PointList &rows)
{
  constexpr std::size_t most_rows = 100000;
  formats::check_count(rows.size(), most_rows, "rows");
  if (rows.empty())
    throw InputError("it has no rows. Give a, b for each half space a·p ≤ b.");
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const std::vector<double> &row = rows[k];
    if (row.size() < 3 || row.size() > 5 || row.size() != rows[0].size())
      throw InputError(
          format("row %d has %d numbers. Give each row 3 in the plane, 4 in space or 5 in 4D: "
                 "those of a, and then b, for a·p ≤ b.",
                 k + 1, row.size()));
    if (!std::all_of(row.begin(), row.end(), [](const double x) { return std::isfinite(x); }))
      throw InputError(
          format("row %d is not finite. Leave out a half space without a bound.", k + 1));
  }
}

/// Each number counts as its shortest decimal, so that planes which were typed to meet in one point
/// do so.
std::optional<exact::Vertices> intersection_of(const PointList &rows, const double sign_of_b)
{
  std::vector<std::vector<std::string>> words;
  for (const std::vector<double> &row : rows) {
    words.push_back({exact_text(sign_of_b * row.back())});
    for (std::size_t axis = 0; axis + 1 < row.size(); ++axis)
      words.back().push_back(exact_text(-row[axis]));
  }
  exact::TextRows views;
  for (const std::vector<std::string> &row : words)
    views.emplace_back(row.begin(), row.end());
  try {
    return exact::vertices_of_intersection(views);
  } catch (const InputError &) {
    return std::nullopt;
  }
}

/// Whatever the rows were meant to be, their polytope lies between two copies of the computed one,
/// scaled about its centre. So it is as if the vertices were in doubt by so much along each axis.
std::vector<double> doubts_of_vertices(const StoredPoints &rows, const PointList &vertices)
{
  const std::size_t dim = vertices[0].size();
  std::vector<double> centre(dim);
  std::vector<double> extents(dim);
  for (const std::vector<double> &vertex : vertices)
    for (std::size_t axis = 0; axis < dim; ++axis)
      centre[axis] += vertex[axis] / static_cast<double>(vertices.size());
  for (const std::vector<double> &vertex : vertices)
    for (std::size_t axis = 0; axis < dim; ++axis)
      extents[axis] = std::max(extents[axis], std::abs(vertex[axis] - centre[axis]));
  double share = 0;
  for (std::size_t k = 0; k < rows.points.size(); ++k) {
    const std::vector<double> &row = rows.points[k];
    std::vector<double> doubts = points_in_array({row}).rounding.doubts;
    for (std::size_t j = 0; j <= dim && !rows.each_doubt.empty(); ++j)
      doubts[j] += rows.each_doubt[k * (dim + 1) + j];
    double shift = doubts[dim];
    double room = row[dim];
    for (std::size_t axis = 0; axis < dim; ++axis) {
      shift += doubts[axis] * (std::abs(centre[axis]) + 2 * extents[axis]);
      room -= row[axis] * centre[axis] + 1e-15 * std::abs(row[axis] * centre[axis]);
    }
    // The factor covers the rounding here.
    if (shift > 0)
      share = std::max(share, 2 * shift / std::max(room, 0.0));
  }
  if (!(share < 0.1))
    throw InputError("the polytope is too flat for the digits of its rows. Move it to the origin, "
                     "and choose units in which it is round.");
  for (double &extent : extents)
    extent *= share;
  return extents;
}
} // namespace

StoredPoints vertices_of_half_spaces(const StoredPoints &rows)
{
  check_half_spaces(rows.points);
  std::optional<exact::Vertices> vertices = intersection_of(rows.points, 1);
  if (!vertices)
    throw InputError(format(
        "they describe a set that is empty, flat or unbounded. Each row is a, then b, and means "
        "a·p ≤ b. %s",
        intersection_of(rows.points, -1)
            ? "For rows that mean a·p + b ≤ 0, as Qhull's do, or a·p ≥ b, change the signs."
            : "Add the missing sides."));
  StoredPoints stored{std::move(vertices->points)};
  stored.rounding = {doubts_of_vertices(rows, stored.points), std::move(vertices->remainders)};
  return stored;
}

void refuse_typed_inequalities(const std::string &text)
{
  for (const char *sign : {"<", ">", "≤", "≥"})
    if (boost::contains(text, sign))
      throw InputError("it takes rows of numbers, such as 1, 1, 2 for x + y ≤ 2. Give inequalities "
                       "as the Level set, joined by &&.");
}
} // namespace maeig
