#include <maeig/base/per_dimension.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/input/bodies/decoding.h>
#include <maeig/input/bodies/lines.h>
#include <maeig/input/bodies/table_columns.h>

#include <boost/algorithm/string.hpp>

#include <cmath>
#include <numeric>
#include <set>

namespace maeig::table
{
namespace
{
using Vocabulary = std::set<std::string>;

const Vocabulary of_a_position{
    "m",   "mm",  "cm",   "km",    "um",     "µm",         "μm",  "nm",       "in",    "ft",   "px",
    "deg", "utm", "axis", "coord", "coords", "coordinate", "pos", "position", "value", "point"};
const Vocabulary of_another_quantity{
    "err",       "error",    "errors",   "sigma",    "σ",        "std",         "stdev",
    "sd",        "dev",      "var",      "variance", "unc",      "uncertainty", "tol",
    "tolerance", "residual", "accuracy", "rms",      "score",    "vel",         "velocity",
    "speed",     "force",    "normal",   "grad",     "gradient", "weight",      "intensity"};
const Vocabulary of_a_row{"id",     "index", "idx",   "no",     "nr",       "num",
                          "number", "point", "pt",    "vertex", "corner",   "node",
                          "row",    "name",  "label", "fid",    "objectid", "unnamed"};
const Vocabulary of_a_height{"z",        "h",   "height", "elevation", "elev",
                             "altitude", "alt", "depth",  "up"};

Cells words_in_name(const std::string &name)
{
  Cells words;
  boost::split(words, folded(name), boost::is_any_of(" _-()[]/.:#\n"));
  words.erase(std::remove(words.begin(), words.end(), ""), words.end());
  return words;
}

std::size_t count_in(const Vocabulary &vocabulary, const Cells &words)
{
  return std::count_if(words.begin(), words.end(),
                       [&](const std::string &word) { return vocabulary.count(word) > 0; });
}

bool names_no_coordinate(const std::string &name)
{
  Cells words = words_in_name(name);
  // As pandas calls the index that it has read back.
  words.resize(words == Cells{"unnamed", "0"} ? 1 : words.size());
  return count_in(of_another_quantity, words) > 0 || count_in(of_a_row, words) == words.size();
}

/// How clearly a column is called x, y or z: as "x", "x [mm]" or "x_left", or not at all.
enum class Naming { exact, with_unit, loose, none };

Naming naming_of(const std::string &name, const unsigned int axis)
{
  const Cells words = words_in_name(name);
  const std::string letter(1, axis_names[axis]);
  // The second is ParaView's.
  if (words == Cells{letter} || words == Cells{"points", std::to_string(axis)})
    return Naming::exact;
  if (std::count(words.begin(), words.end(), letter) == 0 || names_no_coordinate(name))
    return Naming::none;
  if (count_in(of_a_position, words) + 1 == words.size() ||
      words_in_name(name.substr(0, name.find_first_of("([/"))) == Cells{letter})
    return Naming::with_unit;
  return words[0] == letter ? Naming::loose : Naming::none;
}

/// Those with the clearest name for that @p axis.
std::pair<Naming, Columns> called(const unsigned int axis, const Cells &names)
{
  std::pair<Naming, Columns> best{Naming::none, {}};
  for (std::size_t column = 0; column < names.size(); ++column) {
    const Naming naming = naming_of(names[column], axis);
    if (naming < best.first)
      best = {naming, {}};
    if (naming == best.first && naming != Naming::none)
      best.second.push_back(column);
  }
  return best;
}

Columns with_name(const std::string &wanted, const Cells &names)
{
  Columns exact;
  Columns alike;
  for (std::size_t column = 0; column < names.size(); ++column)
    if (folded(names[column]) == folded(wanted))
      (names[column] == wanted ? exact : alike).push_back(column);
  return exact.empty() ? alike : exact;
}

class ColumnChoice
{
public:
  ColumnChoice(const Cells &names, const std::vector<Cells> &rows, const std::size_t width,
               const PointQuery &query)
      : names(names), rows(rows), width(width), query(query)
  {
    for (std::size_t column = 0; column < width; ++column)
      if (has_numbers(column))
        numeric.push_back(column);
  }

  Columns as_asked() const
  {
    Columns columns;
    for (const std::string &wanted : query.columns) {
      const std::optional<std::size_t> number = as_number<std::size_t>(wanted);
      const Columns found = number ? Columns{*number - 1} : with_name(wanted, names);
      if (found.size() != 1 || found[0] >= std::max(width, names.size()) ||
          std::count(columns.begin(), columns.end(), found[0]) > 0)
        throw InputError(
            format("'%s' is not one further column of it. Give Domain/Columns among %s.", wanted,
                   text_of(all(), names)));
      columns.push_back(found[0]);
    }
    return columns;
  }

  Columns by_names() const
  {
    Columns columns;
    bool is_loose = false;
    for (unsigned int axis = 0; axis < most; ++axis) {
      const auto [naming, found] = called(axis, names);
      // Such as z_order beside x and y.
      const bool is_odd_height = axis == 2 && naming == Naming::loose && !is_loose;
      if (found.empty() || (is_odd_height && query.dimension == 2))
        break;
      if (found.size() > 1)
        doubt(format("two columns are called %c", axis_names[axis]));
      if (is_odd_height && query.dimension == 0)
        doubt(format("'%s' may or may not be a coordinate", names[found[0]]));
      is_loose = is_loose || naming == Naming::loose;
      columns.push_back(found[0]);
    }
    if (is_loose && possible().size() >= columns.size() + 2)
      doubt("no columns are called just x and y");
    return columns;
  }

  Columns by_content() const
  {
    Columns columns = possible();
    if (columns.size() < std::max(query.dimension, 2U))
      columns = numeric;
    // Then the reader will name the first cell that is no number.
    if (columns.size() < 2)
      return all();
    const auto is_solid = [&] {
      return columns.size() == 3 &&
             !in_each_row([&](auto row) { return at(row, columns[2]) == 0; });
    };
    if (counts_the_rows(columns[0]) && (columns.size() > most || is_solid())) {
      if (is_solid() && query.dimension == 0)
        doubt(format("column %d may be a coordinate, or count the rows", columns[0] + 1));
      if (columns.size() > most || query.dimension == 2)
        columns.erase(columns.begin());
    }
    if (columns.size() > most && !has_only_colours_and_normals_after_three(columns))
      doubt(format("it has %d columns of numbers%s", columns.size(),
                   columns.size() == 4 && query.dimension == 0
                       ? ", which are all coordinates only with Dimension = 4"
                       : ""));
    if (is_solid() && query.dimension == 0 && !are_named_as_a_solid(columns))
      doubt("the names do not tell whether the points lie in a plane or in space");
    columns.resize(std::min<std::size_t>(columns.size(), most));
    return columns;
  }

  /// Those of a, and then that of b.
  Columns of_half_spaces() const
  {
    const auto is_called = [&](const std::size_t column, const Vocabulary &vocabulary) {
      return column < names.size() && count_in(vocabulary, words_in_name(names[column])) ==
                                          words_in_name(names[column]).size();
    };
    Columns columns = numeric;
    if (columns.size() > 3 &&
        (is_called(columns[0], of_a_row) || is_called(columns[0], {"unnamed", "0"})))
      columns.erase(columns.begin());
    else if (columns.size() > 3 && counts_the_rows(columns[0]) &&
             query.dimension + 1 != columns.size())
      doubt(format("column %d may be a part of a, or count the rows", columns[0] + 1));
    if (columns.size() < 3 || columns.size() > 5)
      doubt(format("it has %d columns of numbers, where half spaces have 3 to 5", columns.size()));
    if (is_called(columns[0], {"b", "rhs", "offset", "bound", "constant"}))
      std::rotate(columns.begin(), columns.begin() + 1, columns.end());
    return columns;
  }

private:
  [[noreturn]] void doubt(const std::string &cause) const
  {
    throw InputError(format("%s. %s among %s.", cause,
                            query.has_offsets ? "Set Domain/Columns to those of a and then b,"
                            : query.is_body
                                ? "Set Domain/Columns to the coordinates"
                                : "Give it a header with x, y and z for the coordinates",
                            text_of(all(), names)));
  }

  Columns all() const
  {
    Columns columns(std::max(width, names.size()));
    std::iota(columns.begin(), columns.end(), 0);
    return columns;
  }

  bool has_numbers(const std::size_t column) const
  {
    // The label "e" is a formula too.
    std::size_t formulas = 0;
    for (const Cells &row : rows)
      if (column < row.size()) {
        if (stands_for_a_number(row[column]))
          return true;
        formulas += is_number(row[column]) ? 1 : 0;
      }
    return 2 * formulas >= rows.size();
  }

  Columns possible() const
  {
    Columns columns;
    std::copy_if(numeric.begin(), numeric.end(), std::back_inserter(columns), [&](const auto k) {
      return k >= names.size() || (names[k].empty() ? k > 0 : !names_no_coordinate(names[k]));
    });
    return columns;
  }

  double at(const std::size_t row, const std::size_t column) const
  {
    const std::string cell = column < rows[row].size() ? rows[row][column] : "";
    return as_number<double>(boost::replace_all_copy(cell, ",", ".")).value_or(NAN);
  }

  bool in_each_row(const std::function<bool(std::size_t)> &holds) const
  {
    std::size_t row = 0;
    while (row < rows.size() && holds(row))
      ++row;
    return row == rows.size();
  }

  bool counts_the_rows(const std::size_t column) const
  {
    const double first = at(0, column);
    return rows.size() > 2 && (first == 0 || first == 1) &&
           in_each_row([&](const auto row) { return at(row, column) == first + row; });
  }

  bool has_only_colours_and_normals_after_three(const Columns &columns) const
  {
    bool holds = columns.size() % 3 == 0;
    for (std::size_t k = 3; holds && k < columns.size(); k += 3) {
      const auto is_colour = [&](const std::size_t row) {
        return std::all_of(&columns[k], &columns[k] + 3, [&](const std::size_t column) {
          return as_number<unsigned char>(column < rows[row].size() ? rows[row][column] : "");
        });
      };
      const auto is_normal = [&](const std::size_t row) {
        return std::abs(std::hypot(at(row, columns[k]), at(row, columns[k + 1]),
                                   at(row, columns[k + 2])) -
                        1) < 1e-2;
      };
      holds = in_each_row(is_colour) || in_each_row(is_normal);
    }
    return holds && names.empty();
  }

  /// As in "V1, V2, V3", "u, v, w" and "Easting, Northing, Height".
  bool are_named_as_a_solid(const Columns &columns) const
  {
    if (columns[2] >= names.size())
      return true;
    const std::string &first = names[columns[0]];
    const auto differs_in_one_letter = [&](const std::size_t column) {
      const std::string &name = names[column];
      return name.size() == first.size() &&
             std::inner_product(name.begin(), name.end(), first.begin(), 0, std::plus<>(),
                                std::not_equal_to<>()) <= 1;
    };
    return std::all_of(columns.begin(), columns.end(), differs_in_one_letter) ||
           count_in(of_a_height, words_in_name(names[columns[2]])) > 0;
  }

  const Cells &names;
  const std::vector<Cells> &rows;
  const std::size_t width;
  const PointQuery &query;
  /// A fourth column is mostly a weight or a label, and so is a coordinate only if 4D is asked for.
  const unsigned int most = std::max(query.dimension, 3U);
  /// The others hold labels.
  Columns numeric;
};
} // namespace

bool names_the_coordinates(const Cells &names, const PointQuery &query)
{
  for (const std::string &wanted : query.columns)
    if (!as_number<std::size_t>(wanted))
      return !with_name(wanted, names).empty();
  return !called(0, names).second.empty() && !called(1, names).second.empty();
}

Columns coordinate_columns(const Cells &names, const std::vector<Cells> &rows,
                           const std::size_t width, const PointQuery &query)
{
  const ColumnChoice choice(names, rows, width, query);
  return !query.columns.empty()                ? choice.as_asked()
         : query.has_offsets                   ? choice.of_half_spaces()
         : names_the_coordinates(names, query) ? choice.by_names()
                                               : choice.by_content();
}

std::string text_of(const Columns &columns, const Cells &names)
{
  Cells items;
  for (const std::size_t k : columns)
    items.push_back(std::to_string(k + 1) +
                    (k < names.size() && !names[k].empty() ? " (" + abridged(names[k]) + ")" : ""));
  return listed(items);
}
} // namespace maeig::table
