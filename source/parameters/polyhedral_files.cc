// The files of programs for polyhedra: cdd, lrs and qhull.

#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/parameters/half_spaces.h>
#include <maeig/parameters/lines.h>
#include <maeig/parameters/stored_points.h>

#include <cmath>

namespace maeig::formats
{
namespace
{
constexpr std::size_t most_inequalities = 100000;

/// A decimal number, or a fraction of two, however long they are.
std::optional<double> as_fraction(const std::string_view word)
{
  const std::size_t bar = word.find('/');
  if (bar == std::string_view::npos)
    return as_number<double>(word);
  const auto top = as_number<long double>(word.substr(0, bar));
  const auto bottom = as_number<long double>(word.substr(bar + 1));
  return top && bottom && std::abs(*top) < 1e300 * std::abs(*bottom)
             ? std::optional(static_cast<double>(*top / *bottom))
             : std::nullopt;
}

/// Takes rows of @p width numbers off the @p text, up to its end or the word "end".
PointList take_rows(std::string_view &text, const std::size_t width, const std::size_t limit,
                    const char comment)
{
  PointList rows;
  for (std::string_view line; !(line = take_line(text, comment)).empty();)
    for (std::string_view word; !(word = take_word(line)).empty();) {
      if (word == "end")
        return rows;
      const std::optional<double> number = as_fraction(word);
      if (!number || !std::isfinite(*number))
        throw InputError(format("'%s' is not a finite number. Write one like 0.25 or 1/4.",
                                abridged(std::string(word))));
      if (rows.empty() || rows.back().size() == width)
        rows.emplace_back();
      check_count(rows.size(), limit, "rows");
      rows.back().push_back(*number);
    }
  return rows;
}

void check_rows(const PointList &rows, const std::optional<std::size_t> count,
                const std::size_t width)
{
  if (rows.empty() || rows.back().size() != width || count.value_or(rows.size()) != rows.size())
    throw InputError(
        format("it announces %s rows of %d numbers, but has %d%s. Correct that count, or "
               "copy the file again.",
               count ? std::to_string(*count) : "some", width, rows.size(),
               rows.empty() || rows.back().size() == width ? "" : ", the last too short"));
}
} // namespace

std::optional<StoredPoints> cdd(const std::string &text)
{
  constexpr unsigned int longest_preamble = 100;
  std::string_view rest = text;
  bool has_vertices = false;
  bool has_equations = false;
  for (unsigned int lines = 0;; ++lines) {
    std::string_view line = take_line(rest, '*');
    const std::string_view word = take_word(line);
    if (word == "begin")
      break;
    if (word.empty() || lines == longest_preamble)
      return std::nullopt;
    has_vertices = has_vertices || word == "V-representation";
    has_equations = has_equations || word == "linearity" || word == "equality";
  }
  // lrs writes asterisks for a count that it does not know yet.
  std::string_view sizes = take_line(rest);
  const std::optional<std::size_t> count = as_number<std::size_t>(take_word(sizes));
  const std::optional<std::size_t> width = as_number<std::size_t>(take_word(sizes));
  if (!width)
    return std::nullopt;
  if (*width != 3 && *width != 4)
    throw InputError(
        format("its rows have %d numbers. Give a polygon or a polyhedron, which have 3 "
               "or 4.",
               *width));
  if (has_equations)
    throw InputError("it has a linearity, so the set is flat or unbounded. Give a polytope with a "
                     "volume, in its own coordinates.");
  const std::size_t limit = has_vertices ? most_points : most_inequalities;
  check_count(count.value_or(0), limit, "rows");
  PointList rows = take_rows(rest, *width, limit, '*');
  check_rows(rows, count, *width);
  if (!has_vertices)
    return {{vertices_of_intersection(rows)}};
  for (std::vector<double> &row : rows) {
    const double weight = row.front();
    if (weight <= 0)
      throw InputError(format("row %d is a ray, so the set is unbounded. Give only vertices, whose "
                              "rows start with 1.",
                              &row - rows.data() + 1));
    row.erase(row.begin());
    for (double &coordinate : row)
      coordinate /= weight;
  }
  return {{std::move(rows)}};
}

/// The dimension, perhaps with a comment such as rbox's command, then the number of points.
std::optional<StoredPoints> qhull(const std::string &text)
{
  std::string_view rest = text;
  std::string_view first = take_line(rest);
  std::string_view second = take_line(rest);
  const std::size_t dimension = as_number<std::size_t>(take_word(first)).value_or(0);
  const std::optional<std::size_t> count = as_number<std::size_t>(take_word(second));
  if (dimension < 2 || dimension > 3 || !count || !take_word(second).empty() ||
      as_number<double>(take_word(first)))
    return std::nullopt;
  check_count(*count, most_points, "points");
  PointList rows = take_rows(rest, dimension, most_points, '#');
  check_rows(rows, count, dimension);
  return {{std::move(rows)}};
}
} // namespace maeig::formats
