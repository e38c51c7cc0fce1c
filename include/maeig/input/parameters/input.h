#pragma once

#include <maeig/base/notes.h>
#include <maeig/errors.h>
#include <maeig/input/bodies/stored_points.h>
#include <maeig/input/parameters/statements.h>
#include <maeig/input/parameters/wishes.h>

#include <filesystem>
#include <map>
#include <set>

namespace maeig
{
/// Parameters as read from a file and the command line, and where each came from.
struct Input
{
  /// Reads @p file, applies the "Section/Name=value" @p assignments, and checks the result.
  Input(const std::filesystem::path &file, const std::vector<std::string> &assignments);

  /// Checks a program's parameters, in which an entry is named by changing it.
  Input(Parameters parameters, unsigned int dimension);

  /// As the first, for a host language. What its @p keywords imply of the shape and the dimension
  /// overrides the file, and no output directory is implied.
  static Input with_keywords(const std::optional<std::filesystem::path> &file,
                             const std::vector<Statement> &keywords);

  /// The message of @p error, after the file and line that set the entry at fault.
  std::string locate(const InputError &error) const;

  Parameters parameters;
  NamedEntries named;
  /// What was read from files of points, and what seems a slip.
  Notes notes;
  /// The parameter file, and all that it names.
  std::vector<std::filesystem::path> files;
  /// That went into reading those.
  double seconds = 0;

private:
  Input() = default;

  /// The entries whose names are @p overriding say more than a Shape or a Dimension that is not.
  void apply(std::vector<Statement> statements, const std::set<std::string> &overriding);
  void set_entries(std::vector<Statement> statements);
  void settle_shape(const std::set<std::string> &overriding);
  void settle_domain(const std::set<std::string> &overriding);
  /// Returns whether there are any.
  bool read_half_spaces(unsigned int dimension);
  void read_vertices(unsigned int dimension);
  void refuse_four_by_commas() const;
  void settle_target();
  void note_rounding_of_sizes();
  /// Those of that entry, from a list, a table or the @p file.
  StoredPoints read_points(const std::string &path, const PointQuery &query, std::string &file);

  std::string main_file;
  /// The last statement for each entry that is named.
  std::map<std::string, Statement> given;
};

/// A parameter file that holds every entry of @p parameters at full precision.
std::string parameter_file_text(Parameters parameters);

/// The first line of such a file.
inline constexpr const char *parameter_file_heading = "# Every parameter of maeig\n";

/// The parameter reference, in Markdown.
std::string parameter_reference();
} // namespace maeig
