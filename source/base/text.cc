#include <maeig/base/text.h>

#include <array>
#include <charconv>

namespace maeig
{
std::string exact_text(const double value)
{
  std::array<char, 32> buffer{};
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
}
} // namespace maeig
