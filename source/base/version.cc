#include <maeig/version.h>

#include <deal.II/base/config.h>

namespace maeig
{
std::string version()
{
#ifdef DEBUG
  const std::string variant = "Debug";
#else
  const std::string variant = "Release";
#endif
  return "maeig " MAEIG_VERSION " (deal.II " DEAL_II_PACKAGE_VERSION ", " + variant + ")";
}
} // namespace maeig
