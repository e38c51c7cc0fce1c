#include <maeig/base/control_groups.h>

#include <fstream>

namespace maeig
{
std::vector<ControlGroup> control_groups(const std::string &controller,
                                         const std::filesystem::path &root)
{
  std::vector<ControlGroup> found;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string number, controllers, path;
       std::getline(std::getline(std::getline(groups, number, ':'), controllers, ':'), path);) {
    const bool is_version_2 = controllers.empty();
    if (!is_version_2 &&
        ("," + controllers + ",").find("," + controller + ",") == std::string::npos)
      continue;
    // Slurm sets the limit some levels up, and a container sees its own group at the top.
    std::filesystem::path group = root / "sys/fs/cgroup" / (is_version_2 ? "" : controller);
    found.push_back({group, is_version_2});
    for (const std::filesystem::path &level : std::filesystem::path(path).relative_path())
      found.push_back({group /= level, is_version_2});
  }
  return found;
}

std::optional<double> figure_in(const std::filesystem::path &file, const std::string &key)
{
  std::ifstream stream(file);
  stream.imbue(std::locale::classic());
  for (std::string word; word != key && stream >> word;) {
  }
  double number = 0;
  return stream >> number ? std::optional(number) : std::nullopt;
}
} // namespace maeig
