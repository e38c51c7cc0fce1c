#pragma once

#include <maeig/errors.h>
#include <maeig/parameters.h>
#include <maeig/parameters/statements.h>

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

  /// The same for a host language. Its @p keywords imply the dimension where they show it, and no
  /// output directory is implied.
  static Input with_keywords(const std::optional<std::filesystem::path> &file,
                             const std::vector<Statement> &keywords);

  /// The message of @p error, after the file and line that set the entry at fault.
  std::string locate(const InputError &error) const;

  Parameters parameters;
  std::vector<std::string> warnings;
  /// The parameter file, and all that it names.
  std::vector<std::filesystem::path> files;

private:
  Input() = default;

  /// The entries whose names are @p telling set the dimension.
  void apply(const std::vector<Statement> &statements, const std::set<std::string> &telling);

  std::string main_file;
  std::map<std::string, std::string> origins;
};

/// A parameter file that holds every entry of @p parameters at full precision.
std::string parameter_file_text(Parameters parameters);

/// The first line of such a file.
inline constexpr const char *parameter_file_heading = "# Every parameter of maeig\n";

/// The parameter reference, in Markdown.
std::string parameter_reference();
} // namespace maeig
