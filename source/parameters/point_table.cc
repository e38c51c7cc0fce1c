#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/parameters/decoding.h>
#include <maeig/parameters/lines.h>
#include <maeig/parameters/odd_rows.h>
#include <maeig/parameters/point_table.h>
#include <maeig/parameters/values.h>

#include <boost/algorithm/string.hpp>

#include <cmath>
#include <numeric>

namespace maeig
{
namespace
{
constexpr std::size_t longest_row = 2000;
constexpr std::size_t most_heading_lines = 100;

struct TableLine
{
  std::size_t number = 0;
  std::string text;
  /// The comment on the line before, where savetxt and gnuplot put a header.
  std::string comment = {};
};

using Fields = std::vector<std::string>;

std::string without_margins(const std::string &text, const char *margin = " \t")
{
  const std::size_t first = text.find_first_not_of(margin);
  return first == std::string::npos ? ""
                                    : text.substr(first, text.find_last_not_of(margin) + 1 - first);
}

/// A cell such as #DIV/0!, #N/A or #### must not pass for a comment.
std::string row_without_comment(const std::string &line)
{
  const std::size_t mark = line.find('#');
  if (mark == std::string::npos)
    return line;
  const std::size_t end = std::min(line.find_first_of(",;\t ", mark), line.size());
  const std::string cell = line.substr(mark, end - mark);
  const bool is_among_cells = mark == 0
                                  ? end < line.size() && line[end] != ' '
                                  : boost::is_any_of(",;\t")(line[mark - 1]) && line[end] != ' ' &&
                                        line.find_first_not_of(" \t") < mark;
  const bool is_error =
      cell.size() > 2 && (boost::is_any_of("!?#")(cell.back()) || cell == "#N/A" || cell == "#NV");
  return is_among_cells && is_error ? line : line.substr(0, mark);
}

/// Without empty rows and comments.
std::vector<TableLine> filled_lines(const std::string &bytes)
{
  std::vector<TableLine> lines;
  std::size_t number = 0;
  std::string comment;
  for (const std::string &line : decode_lines(bytes)) {
    ++number;
    const std::string text = row_without_comment(line);
    const std::string core = without_margins(text, " \t,;|\"\x1A");
    if (!core.empty() && core[0] != '%' && !boost::starts_with(core, "//") &&
        !boost::starts_with(core, "```"))
      lines.push_back({number, text, lines.size() < most_heading_lines ? comment : ""});
    comment = text.size() < line.size() && core.empty() ? without_margins(line, " \t#") : "";
  }
  return lines;
}

/// Splits at @p delimiter outside quotes and brackets. Empty fields at the end do not count.
Fields fields_of(const std::string &line, const char delimiter)
{
  Fields fields(1);
  int level = 0;
  bool is_quoted = false;
  for (const char c : line) {
    level += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
    if (c == '"')
      is_quoted = !is_quoted;
    else if (c != delimiter || is_quoted || level > 0)
      fields.back() += c;
    else if (delimiter != ' ' || !fields.back().empty())
      fields.emplace_back();
  }
  // A spreadsheet marks text with ', and keeps digits with =.
  for (std::string &field : fields)
    field = without_margins(field, " \t'=;\x1A");
  while (fields.size() > 1 && fields.back().empty())
    fields.pop_back();
  return fields;
}

class PointTable
{
public:
  explicit PointTable(std::vector<TableLine> given) : lines(std::move(given))
  {
    for (const TableLine &line : lines)
      if (line.text.size() > longest_row)
        throw InputError(format("line %d has more than %d characters. Give one point per line.",
                                line.number, longest_row));
    for (const char candidate : {'\t', ';', '|', ','})
      if (fields_of(without_margins(lines.back().text), candidate).size() > 1) {
        delimiter = candidate;
        break;
      }
    // In "0,<tab>1" the tab only aligns.
    if (delimiter == '\t' && boost::contains(lines.back().text, ",\t"))
      delimiter = ',';
    read_headings();
    for (std::size_t row = first_row; row < lines.size(); ++row) {
      // Counts and headers have no decimal point, where a program's numbers all have one.
      has_bare_integer = has_bare_integer && row > first_row + 1;
      points.push_back(point_in(lines[row]));
    }
    if (!maybe_thousands.empty() && !has_decimal_comma)
      throw InputError(maybe_thousands + " may have a decimal comma or one between thousands. Save "
                                         "the numbers with a decimal point.");
    if (has_decimal_point && (has_decimal_comma || !maybe_thousands.empty()))
      throw InputError(
          "it has both decimal points and decimal commas. Save the numbers with a decimal point.");
  }

  StoredPoints result()
  {
    const std::string &first = lines[first_row].text;
    const bool may_be_heading =
        columns.empty() && first.find_first_not_of("0123456789,;\t ") == std::string::npos;
    EndRows ends{may_be_heading ? without_margins(first) : "",
                 without_margins(lines.back().text),
                 !has_bare_integer,
                 {}};
    if (!columns.empty() && *std::min_element(columns.begin(), columns.end()) > 0)
      ends.last_label = fields_of(lines.back().text, delimiter).front();
    StoredPoints table{std::move(points)};
    drop_odd_rows(table, ends);
    return table;
  }

private:
  static bool is_number(std::string field)
  {
    std::replace(field.begin(), field.end(), ',', '.');
    try {
      return std::isfinite(parse_number(field));
    } catch (const InputError &) {
      return false;
    }
  }

  /// Passes titles, a count, the header and a row of units.
  void read_headings()
  {
    const std::size_t width = fields_of(lines.back().text, delimiter).size();
    for (; first_row + 1 < lines.size() && first_row < most_heading_lines; ++first_row) {
      const Fields fields = fields_of(lines[first_row].text, delimiter);
      const auto numbers =
          static_cast<std::size_t>(std::count_if(fields.begin(), fields.end(), is_number));
      const bool is_count = fields.size() == 1 && width > 1 &&
                            as_number<std::size_t>(fields[0]) == lines.size() - first_row - 1;
      // A row with a slip must not pass for a title.
      if ((numbers > 0 || boost::contains(lines[first_row].text, "#")) && !is_count &&
          !numbers_its_columns(fields) &&
          (fields.size() == width || is_number(fields[0]) || !columns.empty()))
        break;
      take_as_header(fields, width, lines[first_row].number);
    }
    if (const TableLine &line = lines[first_row]; columns.empty() && !line.comment.empty()) {
      const Fields names = fields_of(
          boost::replace_all_copy(boost::replace_all_copy(line.comment, "\t", " "), ",", " "), ' ');
      if (names.size() == width && named_columns(names, line.number - 1).size() > 1)
        take_as_header(names, width, line.number - 1);
    }
  }

  /// As in ",0,1", where pandas has written its index too.
  static bool numbers_its_columns(const Fields &fields)
  {
    bool counts_up = fields.size() > 2 && fields[0].empty();
    for (std::size_t k = 1; k < fields.size(); ++k)
      counts_up = counts_up && fields[k] == std::to_string(k - 1);
    return counts_up;
  }

  /// Of x, y and z, as far as the @p fields of that @p line name them.
  static std::vector<std::size_t> named_columns(const Fields &fields, const std::size_t line)
  {
    std::vector<std::size_t> found;
    for (const char axis : {'x', 'y', 'z'}) {
      const auto names_axis = [&](const std::string &field) {
        const std::string name = values::folded(field);
        // The others are ParaView's.
        return name.substr(0, name.find_first_of(" _-([/")) == std::string(1, axis) ||
               name == format("points:%d", axis - 'x') || name == format("points_%d", axis - 'x');
      };
      const auto column = std::find_if(fields.begin(), fields.end(), names_axis);
      if (column == fields.end())
        break;
      if (std::count_if(column, fields.end(), names_axis) > 1)
        throw InputError(format("line %d: two columns are called %c. Keep one.", line, axis));
      found.push_back(column - fields.begin());
    }
    return found;
  }

  /// Names of axes pick the columns, and a first column without a name is an index. A row that does
  /// neither, such as one of units, changes nothing.
  void take_as_header(Fields fields, const std::size_t width, const std::size_t line)
  {
    // R gives the names of its rows no header at all.
    if (fields.size() + 1 == width && width > 2 && boost::starts_with(lines.back().text, "\""))
      fields.emplace(fields.begin());
    std::vector<std::size_t> found = named_columns(fields, line);
    if (found.size() < 2 && columns.empty() && fields[0].empty() && (width == 3 || width == 4)) {
      found.resize(width - 1);
      std::iota(found.begin(), found.end(), 1);
    }
    if (found.size() < 2 || fields.size() < width)
      return;
    columns = found;
    header_width = fields.size();
  }

  std::vector<double> point_in(const TableLine &line)
  {
    const Fields fields = fields_of(line.text, delimiter);
    const auto refuse = [&](const std::string &cause) {
      return InputError(format("line %d: %s", line.number, cause));
    };
    if (!columns.empty() ? fields.size() > header_width ||
                               fields.size() <= *std::max_element(columns.begin(), columns.end())
                         : !points.empty() && fields.size() != points.front().size())
      throw refuse(format("'%s' has another number of columns than the lines before. Give one "
                          "point per line, with decimal points.",
                          abridged(line.text)));
    std::vector<double> point;
    for (std::size_t k = 0; k < (columns.empty() ? fields.size() : columns.size()); ++k)
      try {
        point.push_back(
            parse_number(with_decimal_point(fields[columns.empty() ? k : columns[k]], line)));
      } catch (const InputError &error) {
        throw refuse(error.what());
      }
    return point;
  }

  std::string with_decimal_point(std::string field, const TableLine &line)
  {
    if (field.size() > 2 && field[0] == '(' &&
        field.find_first_not_of("0123456789.,", 1) == field.size() - 1)
      throw InputError(format(
          "a spreadsheet may mean %s as negative. Write a minus sign, or no parentheses.", field));
    has_bare_integer = has_bare_integer || field.find_first_of(".,eE") == std::string::npos;
    has_decimal_point = has_decimal_point || field.find('.') != std::string::npos;
    const std::size_t comma = field.find(',');
    if (comma == std::string::npos || field.find('(') != std::string::npos)
      return field;
    const std::size_t first_digit = field.find_first_of("0123456789");
    if (delimiter != ';' && comma + 4 == field.size() && first_digit < comma &&
        comma <= first_digit + 3 && field[first_digit] != '0')
      maybe_thousands = format("line %d: '%s'", line.number, field);
    else
      has_decimal_comma = true;
    field[comma] = '.';
    return field;
  }

  const std::vector<TableLine> lines;
  PointList points;
  char delimiter = ' ';
  std::size_t first_row = 0;
  /// Of x, y and z, if a header names them.
  std::vector<std::size_t> columns;
  std::size_t header_width = 0;
  bool has_bare_integer = false;
  bool has_decimal_point = false;
  bool has_decimal_comma = false;
  std::string maybe_thousands;
};
} // namespace

StoredPoints parse_point_table(const std::string &bytes, const std::optional<std::size_t> most_rows)
{
  std::vector<TableLine> lines = filled_lines(bytes);
  if (lines.empty())
    throw InputError("it has no points. Give one per line.");
  if (most_rows && lines.size() > most_heading_lines)
    formats::check_count(lines.size() - most_heading_lines, *most_rows, "points");
  // The brackets of a list close around its last point, and those of a formula within a field.
  const std::string last = without_margins(lines.back().text, " \t,;");
  const auto count = [&](const char c) { return std::count(last.begin(), last.end(), c); };
  const bool is_one_list = lines.size() == 1 || last.back() == '}' ||
                           count(')') + count(']') > count('(') + count('[') ||
                           (boost::is_any_of("([")(last[0]) &&
                            fields_of(last, ',').size() + fields_of(last, ' ').size() == 2);
  if (!is_one_list)
    return PointTable(std::move(lines)).result();
  std::string text;
  for (const TableLine &line : lines)
    text += line.text + "\n";
  return {parse_points(text)};
}
} // namespace maeig
