#pragma once

#include <filesystem>
#include <optional>
#include <vector>

/// The limits that Linux sets for a container or a batch job.
namespace maeig
{
struct ControlGroup
{
  std::filesystem::path path;
  bool is_version_2 = false;
};

/// All that may limit this process by the @p controller. @p root holds proc and sys.
std::vector<ControlGroup> control_groups(const std::string &controller,
                                         const std::filesystem::path &root);

/// The number after @p key in @p file, or its first word.
std::optional<double> figure_in(const std::filesystem::path &file, const std::string &key = "");
} // namespace maeig
