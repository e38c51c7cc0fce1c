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

std::string duration_text(const double seconds)
{
  return seconds < 100    ? format("%.0f s", seconds)
         : seconds < 6000 ? format("%.0f minutes", seconds / 60)
                          : format("%.1f hours", seconds / 3600);
}

std::string listed(const std::vector<std::string> &items)
{
  constexpr std::size_t most = 12;
  std::string text;
  for (std::size_t k = 0; k < std::min(items.size(), most); ++k)
    text += (k == 0 ? "" : k + 1 == items.size() ? " and " : ", ") + items[k];
  return items.size() > most ? format("%s and %d more", text, items.size() - most) : text;
}

std::string abridged(const std::string &text)
{
  std::size_t length = 120;
  if (text.size() <= length)
    return text;
  // Not within a character of several bytes.
  while (length > 0 && (text[length] & 0xC0) == 0x80)
    --length;
  return text.substr(0, length) + " ...";
}
} // namespace maeig
