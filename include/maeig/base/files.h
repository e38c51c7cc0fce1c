#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace maeig
{
/// The bytes of a regular file. Throws an InputError that says what to do if there are none.
std::string read_input_file(const std::filesystem::path &path, std::uintmax_t size_limit);

/// A file being written. Every failure throws a SystemError that names the path.
class OutputFile
{
public:
  enum class Mode {
    append,
    /// Written under a temporary name; close() puts it in place in one step.
    replace,
    /// As `replace`, and on the disk before it takes the place of the old file.
    replace_durably
  };

  OutputFile(std::filesystem::path path, Mode mode);
  ~OutputFile();

  void write(std::string_view bytes);
  void close();

  /// Ends the name of a file that is not in place yet.
  static constexpr const char *temporary_suffix = ".part";

private:
  [[noreturn]] void fail() const;

  std::filesystem::path path;
  Mode mode;
  std::filesystem::path written_path;
  std::unique_ptr<std::FILE, int (*)(std::FILE *)> file;
};

void replace_file(const std::filesystem::path &path, std::string_view content);
void append_to_file(const std::filesystem::path &path, std::string_view content);
} // namespace maeig
