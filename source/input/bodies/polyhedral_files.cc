// The files of programs for polyhedra: cdd, lrs and qhull, and surfaces that start with counts.

#include <maeig/base/exact_half_spaces.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/input/bodies/cdd_options.h>
#include <maeig/input/bodies/lines.h>
#include <maeig/input/bodies/number_lists.h>

namespace maeig::formats
{
namespace
{
constexpr std::size_t most_inequalities = 100000;

/// Takes rows of @p width words off the @p text, up to its end or the word "end".
exact::TextRows take_rows(std::string_view &text, const std::size_t width, const std::size_t limit,
                          const char comment)
{
  exact::TextRows rows;
  for (std::string_view line; !(line = take_line(text, comment)).empty();)
    for (std::string_view word; !(word = take_word(line)).empty();) {
      if (word == "end") {
        text = {word.end(), static_cast<std::size_t>(text.end() - word.end())};
        return rows;
      }
      if (rows.empty() || rows.back().size() == width)
        rows.emplace_back();
      check_count(rows.size(), limit, "rows");
      rows.back().push_back(word);
    }
  return rows;
}

void check_rows(const exact::TextRows &rows, const std::optional<std::size_t> count,
                const std::size_t width)
{
  if (rows.empty() || rows.back().size() != width || count.value_or(rows.size()) != rows.size())
    throw InputError(
        format("it announces %s rows of %d numbers, but has %d%s. Correct that count, or "
               "copy the file again.",
               count ? std::to_string(*count) : "some", width, rows.size(),
               rows.empty() || rows.back().size() == width ? "" : ", the last too short"));
}

/// The numbers of the next line, if it has nothing else.
template <typename Number>
std::vector<Number> take_numbers(std::string_view &text)
{
  std::vector<Number> numbers;
  std::string_view line = take_line(text);
  for (std::string_view word; !(word = take_word(line)).empty();)
    if (const std::optional<Number> number = as_number<Number>(word))
      numbers.push_back(*number);
    else
      return {};
  return numbers;
}
} // namespace

std::optional<StoredPoints> cdd(const std::string &text)
{
  constexpr unsigned int longest_preamble = 100;
  std::string_view rest = text;
  std::vector<std::string_view> preamble;
  for (;;) {
    const std::string_view line = take_line(rest, '*');
    if (std::string_view words = line; take_word(words) == "begin")
      break;
    if (line.empty() || preamble.size() == longest_preamble)
      return std::nullopt;
    preamble.push_back(line);
  }
  // lrs writes asterisks for a count that it does not know yet.
  std::string_view sizes = take_line(rest);
  const std::optional<std::size_t> count = as_number<std::size_t>(take_word(sizes));
  const std::optional<std::size_t> width = as_number<std::size_t>(take_word(sizes));
  if (!width)
    return std::nullopt;
  if (*width < 3 || *width > 5)
    throw InputError(format(
        "its rows have %d numbers. Give a polytope in 2D, 3D or 4D, which has 3, 4 or 5.", *width));
  check_count(count.value_or(0), most_points, "rows");
  exact::TextRows rows = take_rows(rest, *width, most_points, '*');
  const CddOptions options(preamble, rest);
  check_rows(rows, count, *width);
  check_count(rows.size(), options.has_vertices ? most_points : most_inequalities, "rows");
  for (std::size_t axis = 1; options.is_nonnegative && axis < *width; ++axis)
    rows.emplace_back(*width, "0")[axis] = "1";

  exact::Vertices vertices = options.has_vertices ? exact::points_with_weights(rows)
                                                  : exact::vertices_of_intersection(rows);
  StoredPoints stored{std::move(vertices.points)};
  stored.rounding = {std::vector<double>(*width - 1), std::move(vertices.remainders)};
  stored.warnings = options.warnings;
  if (!options.has_vertices)
    stored.source = format(", the vertices of %d inequalities", rows.size());
  return stored;
}

/// The dimension, perhaps with a comment such as rbox's command, then the number of points.
std::optional<StoredPoints> qhull(const std::string &text)
{
  std::string_view rest = text;
  std::string_view first = take_line(rest);
  const std::size_t dimension = as_number<std::size_t>(take_word(first)).value_or(0);
  const std::vector<std::size_t> counts = take_numbers<std::size_t>(rest);
  if (dimension < 2 || dimension > 4 || counts.size() != 1 || as_number<double>(take_word(first)))
    return std::nullopt;
  check_count(counts[0], most_points, "points");
  const exact::TextRows rows = take_rows(rest, dimension, most_points, '#');
  check_rows(rows, counts[0], dimension);
  StoredPoints stored;
  for (const std::vector<std::string_view> &row : rows) {
    std::vector<Written> point;
    for (const std::string_view word : row)
      point.push_back(parse_written(std::string(word)));
    stored.add(point);
  }
  return stored;
}

/// qhull's option o writes the dimension and three counts, and its faces as OFF does. Models of
/// asteroids have two counts, and triangles whose corners count from 1.
std::optional<StoredPoints> counted_surface(const std::string &text)
{
  std::string_view rest = text;
  std::vector<std::size_t> counts = take_numbers<std::size_t>(rest);
  const bool has_dimension = counts.size() == 1 && (counts[0] == 2 || counts[0] == 3);
  const std::size_t dimension = has_dimension ? counts[0] : 3;
  if (has_dimension)
    counts = take_numbers<std::size_t>(rest);
  if (counts.size() < 2 || counts.size() > 3 || std::min(counts[0], counts[1]) <= dimension)
    return std::nullopt;

  StoredPoints stored;
  while (stored.points.size() < counts[0])
    if (stored.points.emplace_back(take_numbers<double>(rest)).size() != dimension)
      return std::nullopt;
  const bool faces_have_sizes = counts.size() == 3;
  while (stored.faces.size() < counts[1]) {
    std::vector<unsigned int> &face = stored.faces.emplace_back(take_numbers<unsigned int>(rest));
    if (face.size() < dimension || (faces_have_sizes && face[0] + 1 != face.size()) ||
        (faces_have_sizes && face[0] < dimension))
      return std::nullopt;
    face.erase(face.begin(), face.begin() + (faces_have_sizes ? 1 : 0));
  }
  const bool counts_from_one =
      std::any_of(stored.faces.begin(), stored.faces.end(), [&](const auto &face) {
        return std::count(face.begin(), face.end(), counts[0]);
      });
  for (std::vector<unsigned int> &face : stored.faces)
    for (unsigned int &corner : face)
      if ((corner -= counts_from_one ? 1 : 0) >= counts[0])
        return std::nullopt;
  return take_line(rest).empty() ? std::optional(std::move(stored)) : std::nullopt;
}
} // namespace maeig::formats
