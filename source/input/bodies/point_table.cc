#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/input/bodies/lines.h>
#include <maeig/input/bodies/odd_rows.h>
#include <maeig/input/bodies/point_files.h>
#include <maeig/input/bodies/table_columns.h>

#include <boost/algorithm/string.hpp>

#include <map>

namespace maeig
{
namespace table
{
namespace
{
constexpr std::size_t longest_row = 2000;
constexpr std::size_t most_heading_lines = 100;
/// So many rows show what the columns hold.
constexpr std::size_t telling_rows = 200;

std::size_t numbers_in(const Cells &cells)
{
  return std::count_if(cells.begin(), cells.end(), is_number);
}

char delimiter_of(const std::string &row)
{
  // In "0,<tab>1" the tab only aligns.
  const char *candidates =
      boost::contains(row, ",\t") && !boost::contains(row, ";") ? ",\t" : "\t;|,";
  // A label may hold another one. If none parts two numbers, the row will be refused.
  for (const bool needs_numbers : {true, false})
    for (const char candidate : std::string(candidates) + ' ')
      if (const Cells cells = cells_of(without_margins(row), candidate);
          (needs_numbers ? numbers_in(cells) : cells.size()) > 1)
        return candidate;
  return ' ';
}

/// Reads numbers, and remembers how they were written.
class NumberReader
{
public:
  explicit NumberReader(const char delimiter) : delimiter(delimiter) {}

  Written operator()(std::string cell, const std::size_t line)
  {
    if (cell.size() > 2 && cell[0] == '(' &&
        cell.find_first_not_of("0123456789.,", 1) == cell.size() - 1)
      throw InputError(format(
          "a spreadsheet may mean %s as negative. Write a minus sign, or no parentheses.", cell));
    has_bare_integer = has_bare_integer || cell.find_first_of(".,eE") == std::string::npos;
    has_decimal_point = has_decimal_point || cell.find('.') != std::string::npos;
    if (const std::size_t comma = cell.find(',');
        comma != std::string::npos && cell.find('(') == std::string::npos) {
      const std::size_t first_digit = cell.find_first_of("0123456789");
      if (delimiter != ';' && comma + 4 == cell.size() && first_digit < comma &&
          comma <= first_digit + 3 && cell[first_digit] != '0')
        maybe_thousands = format("line %d: '%s'", line, cell);
      else
        has_decimal_comma = true;
      cell[comma] = '.';
    }
    return parse_written(cell);
  }

  void check_decimal_signs() const
  {
    if (!maybe_thousands.empty() && !has_decimal_comma)
      throw InputError(maybe_thousands + " may have a decimal comma or one between thousands. Save "
                                         "the numbers with a decimal point.");
    if (has_decimal_point && (has_decimal_comma || !maybe_thousands.empty()))
      throw InputError(
          "it has both decimal points and decimal commas. Save the numbers with a decimal point.");
  }

  bool has_bare_integer = false;

private:
  const char delimiter;
  bool has_decimal_point = false;
  bool has_decimal_comma = false;
  std::string maybe_thousands;
};

class PointTable
{
public:
  PointTable(const Rows &given, const PointQuery &query)
      : rows(given.filled), comments(given.comments), query(query),
        delimiter(delimiter_of(rows.back().text)), width(usual_width())
  {
    while (first_row + 1 < rows.size() && first_row < most_heading_lines && is_heading(first_row))
      ++first_row;
    for (std::size_t row = first_row; row < std::min(rows.size(), first_row + telling_rows); ++row)
      sample.push_back(cells_of(rows[row].text, delimiter));
    find_header();
    columns = coordinate_columns(names, sample, width, query);
    refuse_skipped_points();
  }

  StoredPoints read() const
  {
    StoredPoints stored;
    NumberReader number(delimiter);
    for (std::size_t row = first_row; row < rows.size(); ++row) {
      // Counts and headers have no decimal point, where a program's numbers all have one.
      number.has_bare_integer = number.has_bare_integer && row > first_row + 1;
      try {
        add_point(rows[row], number, stored);
      } catch (const InputError &error) {
        throw InputError(format("line %d: %s", rows[row].line, error.what()));
      }
    }
    number.check_decimal_signs();

    const std::string &first = rows[first_row].text;
    const bool may_be_heading =
        names.empty() && first.find_first_not_of("0123456789,;\t ") == std::string::npos;
    EndRows ends{may_be_heading ? without_margins(first) : "",
                 without_margins(rows.back().text),
                 !number.has_bare_integer,
                 {}};
    if (!is_coordinate(0))
      ends.last_label = cells_of(rows.back().text, delimiter).front();
    if (!query.has_offsets)
      drop_odd_rows(stored, ends);
    stored.source = " from the columns " + text_of(columns, names);
    stored.skipped = skipped();
    if (query.is_body && query.dimension == 0 && query.columns.empty() && columns.size() == 3 &&
        !query.has_offsets && std::count(names.begin(), names.end(), "w") > 0 &&
        names_the_coordinates(names, query))
      stored.warnings.emplace_back(
          "the column w is skipped. Set Dimension = 4 to read it, or 3 to silence this warning.");
    stored.is_table = true;
    return stored;
  }

private:
  /// Among the last rows, so that one with a slip is the one that is named.
  std::size_t usual_width() const
  {
    std::map<std::size_t, int> votes;
    std::size_t usual = cells_of(rows.back().text, delimiter).size();
    for (std::size_t row = rows.size(), left = 9; row-- > 0 && left-- > 0;)
      if (const Cells cells = cells_of(rows[row].text, delimiter);
          numbers_in(cells) > 1 && ++votes[cells.size()] > votes[usual])
        usual = cells.size();
    return usual;
  }

  bool is_count(const std::size_t row) const
  {
    const Cells cells = cells_of(rows[row].text, delimiter);
    return cells.size() == 1 && width > 1 &&
           as_number<std::size_t>(cells[0]) == rows.size() - row - 1;
  }

  /// A title, a count, the header or a row of units. A row with a slip must not pass for one.
  bool is_heading(const std::size_t row) const
  {
    const Cells cells = cells_of(rows[row].text, delimiter);
    // As in ",0,1", where pandas has written its index too.
    bool numbers_its_columns = cells.size() > 2 && cells[0].empty();
    for (std::size_t k = 1; k < cells.size(); ++k)
      numbers_its_columns = numbers_its_columns && cells[k] == std::to_string(k - 1);
    return is_count(row) ||
           (numbers_its_columns &&
            (row == 0 || cells_of(rows[row - 1].text, delimiter).size() < width)) ||
           numbers_in(cells) == 0 || names_the_coordinates(cells, query) ||
           (cells.size() != width && !is_number(cells[0]));
  }

  /// The names in the @p text, if they fit the rows.
  Cells names_in(const std::string &text, const char between) const
  {
    Cells cells;
    for (const std::string &cell : cells_of(text, between))
      if (between == ' ' && !cells.empty() && boost::is_any_of("([")(cell[0]))
        cells.back() += " " + cell;
      else
        cells.push_back(cell);
    // R gives the names of its rows no header at all.
    if (cells.size() + 1 == width && width > 2 && boost::starts_with(rows.back().text, "\""))
      cells.emplace(cells.begin());
    // Between blanks a name may have two words, and then those after it are not above their cells.
    const bool is_aligned =
        between != ' ' || cells.size() == width ||
        std::any_of(sample.begin(), sample.end(),
                    [&](const Cells &row) { return row.size() == cells.size(); }) ||
        (cells.size() > 1 && names_the_coordinates({cells[0], cells[1]}, query));
    const auto is_prose = [&](const std::string &word) {
      return between == ' ' &&
             (word == "of" || word == "the" || word == "for" || word == "and" || word == "from");
    };
    return cells.size() >= width && is_aligned && std::none_of(cells.begin(), cells.end(), is_prose)
               ? cells
               : Cells();
  }

  void find_header()
  {
    const auto consider = [&](const Row &row, const Cells &cells, const bool needs_coordinates) {
      if (names_the_coordinates(cells, query) ||
          (!needs_coordinates && names.empty() && !cells.empty())) {
        names = cells;
        header_line = row.line;
      }
    };
    for (std::size_t row = 0; row < first_row; ++row)
      consider(rows[row], names_in(rows[row].text, delimiter), false);
    // That is where savetxt and gnuplot put it. The mark may also be the name of the row numbers.
    for (const Row &comment : comments)
      if (comment.line + 1 == rows[first_row].line && !names_the_coordinates(names, query)) {
        std::string text = comment.text;
        std::replace_if(text.begin(), text.end(), boost::is_any_of(",;\t"), ' ');
        for (const std::string &words : {text, without_margins(text, " #%/")})
          if (const Cells cells = names_in(words, ' '); cells.size() == width)
            consider(comment, cells, true);
      }
  }

  bool is_coordinate(const std::size_t column) const
  {
    return std::count(columns.begin(), columns.end(), column) > 0;
  }

  /// How many of the coordinates the @p row seems to have in their places.
  std::size_t coordinates_in(const Row &row) const
  {
    const Cells cells = cells_of(row.text, delimiter);
    return std::count_if(columns.begin(), columns.end(), [&](const std::size_t column) {
      return column < cells.size() && stands_for_a_number(cells[column]);
    });
  }

  /// Whether it has the numbers of a point, with other separators or with stray cells.
  bool is_misshapen_point(const Row &row) const
  {
    const std::vector<std::string_view> words = words_of(row.text);
    std::size_t numbers = 0;
    std::size_t others = 0;
    constexpr std::size_t longest_unit = 3;
    for (std::size_t k = 0; k < words.size(); ++k)
      if (stands_for_a_number(words[k]))
        ++numbers;
      else if (k == 0 || words[k].size() > longest_unit || !stands_for_a_number(words[k - 1]))
        ++others;
    constexpr std::size_t words_per_label = 3;
    const std::size_t labels = width - std::min(width, columns.size());
    return numbers >= columns.size() &&
           (header_line > 0 ||
            others <= words_per_label * labels + (holds_a_point(row.text) ? 1 : 0));
  }

  void refuse_skipped_points() const
  {
    for (std::size_t k = 0; k < first_row; ++k) {
      if (is_count(k))
        continue;
      const Row &row = rows[k];
      const bool is_pandas_header = row.line == header_line && names[0].empty();
      const bool follows_header = header_line > 0 && row.line > header_line;
      if ((row.line >= header_line && !is_pandas_header &&
           coordinates_in(row) >= (follows_header ? 1 : columns.size())) ||
          (row.line > header_line && is_misshapen_point(row)))
        throw InputError(format("line %d: '%s' could be a point, but is not written like the "
                                "others. Mend it, or put '# ' before it.",
                                row.line, abridged(row.text)));
    }
    const auto may_have_label = [&](const Row &row) {
      const std::string rest = without_margins(row.text, "#%/");
      return !is_coordinate(0) && rest[0] != ' ' && !rest.empty() &&
             (coordinates_in(row) == columns.size() ||
              (stands_for_a_number(rest) && is_misshapen_point(row)));
    };
    for (const Row &row : comments)
      if (may_have_label(row))
        throw InputError(format("line %d: '%s' may be a comment, or a point with that label. Put a "
                                "space after the mark, or the label in quotes.",
                                row.line, abridged(row.text)));
  }

  void add_point(const Row &row, NumberReader &number, StoredPoints &stored) const
  {
    const Cells cells = cells_of(row.text, delimiter);
    if (names.empty() ? cells.size() != width
                      : cells.size() > names.size() ||
                            cells.size() <= *std::max_element(columns.begin(), columns.end()))
      throw InputError(format("'%s' has another number of columns than the other lines. Give one "
                              "point per line, with decimal points.",
                              abridged(row.text)));
    std::vector<Written> point;
    for (const std::size_t column : columns)
      point.push_back(number(cells[column], row.line));
    stored.add(point);
  }

  std::vector<std::string> skipped() const
  {
    std::vector<std::string> list;
    for (std::size_t row = 0; row < first_row; ++row)
      if (rows[row].line != header_line)
        list.push_back(format("line %d ('%s')", rows[row].line, abridged(rows[row].text)));
    Columns others;
    for (std::size_t column = 0; column < std::max(width, names.size()); ++column)
      if (!is_coordinate(column))
        others.push_back(column);
    if (!others.empty())
      list.push_back((others.size() > 1 ? "columns " : "column ") + text_of(others, names));
    Cells lines;
    for (const Row &comment : comments)
      if (comment.line != header_line)
        lines.push_back(std::to_string(comment.line));
    if (!lines.empty())
      list.push_back((lines.size() > 1 ? "comments on lines " : "a comment on line ") +
                     listed(lines));
    return list;
  }

  const std::vector<Row> &rows;
  const std::vector<Row> &comments;
  const PointQuery &query;
  const char delimiter;
  const std::size_t width;
  /// The rows before it are headings.
  std::size_t first_row = 0;
  std::vector<Cells> sample;
  /// Empty and 0 without a header.
  Cells names;
  std::size_t header_line = 0;
  Columns columns;
};

/// Labels such as #1 make every row look like a comment.
void take_marked_rows(Rows &rows)
{
  const auto has_point = [](const Row &row) { return holds_a_point(row.text); };
  if (std::any_of(rows.filled.begin(), rows.filled.end(), has_point))
    return;
  const auto marked =
      std::stable_partition(rows.comments.begin(), rows.comments.end(),
                            [&](auto &row) { return !has_point(row) || row.text[1] == ' '; });
  rows.filled.insert(rows.filled.end(), marked, rows.comments.end());
  rows.comments.erase(marked, rows.comments.end());
  std::sort(rows.filled.begin(), rows.filled.end(),
            [](const Row &a, const Row &b) { return a.line < b.line; });
}

/// The brackets of a list close around its last point, and those of a formula within a cell.
bool is_one_list(const std::vector<Row> &rows)
{
  const std::string last = without_margins(rows.back().text, " \t,;");
  const auto count = [&](const char c) { return std::count(last.begin(), last.end(), c); };
  const bool has_label =
      numbers_in(cells_of(last, delimiter_of(last))) > 1 && !boost::is_any_of(")]}")(last.back());
  return rows.size() == 1 ||
         (!has_label && (last.back() == '}' || count(')') + count(']') > count('(') + count('[') ||
                         (boost::is_any_of("([")(last[0]) &&
                          cells_of(last, ',').size() + cells_of(last, ' ').size() == 2)));
}
} // namespace
} // namespace table

StoredPoints parse_point_table(const std::string &bytes, const PointQuery &query)
{
  using namespace table;
  Rows rows(bytes);
  take_marked_rows(rows);
  if (rows.filled.empty())
    throw InputError("it has no points. Give one per line.");
  if (query.is_body && rows.filled.size() > most_heading_lines)
    formats::check_count(rows.filled.size() - most_heading_lines, formats::most_points, "points");
  if (is_one_list(rows.filled)) {
    std::string text;
    for (const Row &row : rows.filled)
      text += row.text + "\n";
    return parse_point_list(text);
  }
  for (const Row &row : rows.filled)
    if (row.text.size() > longest_row)
      throw InputError(format("line %d has more than %d characters. Give one point per line.",
                              row.line, longest_row));
  return PointTable(rows, query).read();
}
} // namespace maeig
