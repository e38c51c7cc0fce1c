#pragma once

#include <maeig/parameters.h>

#include <filesystem>
#include <string>
#include <vector>

namespace maeig
{
/// A `set` line, a `subsection` line or a --set argument, with names as the user spelt them.
struct Statement
{
  std::string section;
  /// Empty for a `subsection` line.
  std::string name;
  std::string value;
  /// Such as "disk.prm, line 3".
  std::string origin;
  /// What a path in the value is relative to.
  std::filesystem::path directory;

  /// A host language may also give an array of `numbers` or the text of a table, or take back what
  /// a file has named.
  enum class Form { text, array, table, unnamed };
  Form form = Form::text;
  std::vector<std::vector<double>> numbers = {};
  /// For the `Support function`, in place of a formula.
  SupportValues function = {};
};

/// The statements of a file in ParameterHandler's syntax and of the files it includes. Appends the
/// path of each to @p files. ParameterHandler's own reader is not used because it is strict about
/// encoding and case, follows include cycles, and ignores a value with a brace in it.
std::vector<Statement> read_statements(const std::filesystem::path &file,
                                       std::vector<std::filesystem::path> &files);

/// The statement that "Section/Name=value" makes.
Statement parse_assignment(const std::string &assignment);
} // namespace maeig
