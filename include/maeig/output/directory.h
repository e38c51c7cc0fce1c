#pragma once

#include <maeig/parameters.h>

#include <filesystem>
#include <optional>
#include <vector>

namespace maeig
{
/// The output directory, locked against other runs for as long as this object lives. One rank has
/// it.
class OutputDirectory
{
public:
  /// Throws an InputError, before it changes anything, if one of @p inputs, or a table of
  /// the user's, would be overwritten.
  OutputDirectory(const Parameters &parameters, const std::vector<std::filesystem::path> &inputs);
  ~OutputDirectory();
  OutputDirectory(const OutputDirectory &) = delete;
  OutputDirectory &operator=(const OutputDirectory &) = delete;

  /// Removes the program's own files of an earlier run, and no others. A restart keeps its first
  /// @p kept_steps outer iterations, its log and its checkpoint.
  void remove_earlier_results(std::optional<unsigned int> kept_steps) const;

  const std::filesystem::path path;
  /// parameters.prm, unless that is the user's.
  std::filesystem::path parameter_file;

private:
  int lock = -1;
  /// Those of an earlier run.
  std::vector<std::filesystem::path> own_optional_files;
};

namespace file_names
{
inline constexpr const char *result = "result.json";
inline constexpr const char *index = "solution.pvd";
inline constexpr const char *iterates = "solution";
inline constexpr const char *iterations = "iterations.csv";
inline constexpr const char *cycles = "cycles.csv";
inline constexpr const char *log = "log.txt";
inline constexpr const char *checkpoint = "checkpoint.bin";
inline constexpr const char *samples = "samples.csv";
inline constexpr const char *bounds = "bounds.csv";
inline constexpr const char *certificate = "certificate.json";

/// First lines, by which those files are told from the user's.
inline constexpr const char *certificate_heading = "{\"maeig_certificate\":";
std::string samples_heading(unsigned int dim);

/// The name, without its extension, of the files of an outer iteration; the first is step 1.
std::string iterate(unsigned int step);
/// The reverse, for a whole file name.
std::optional<unsigned int> step_of(const std::string &name);
} // namespace file_names
} // namespace maeig
