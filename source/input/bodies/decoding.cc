#include <maeig/errors.h>
#include <maeig/input/bodies/decoding.h>

#include <boost/algorithm/string.hpp>
#include <boost/algorithm/string/trim_all.hpp>
#include <boost/locale/encoding_utf.hpp>

#include <algorithm>
#include <cstdint>

namespace maeig
{
namespace
{
using boost::locale::conv::utf_to_utf;

template <typename Unit>
std::string from_wide(const std::string &bytes, const bool big_endian)
{
  constexpr std::size_t width = sizeof(Unit);
  std::basic_string<Unit> units(bytes.size() / width, 0);
  for (std::size_t i = 0; i < units.size() * width; ++i) {
    const std::size_t significance = big_endian ? width - 1 - i % width : i % width;
    units[i / width] |= std::uint32_t{static_cast<unsigned char>(bytes[i])} << (8 * significance);
  }
  return utf_to_utf<char>(units);
}

/// A parameter file starts with a mark or with ASCII, so its first zero bytes tell the encoding.
std::string narrowed(const std::string &bytes)
{
  const std::string head = bytes.substr(0, 4) + "    ";
  if (head[2] == 0 && head[3] == 0)
    return from_wide<char32_t>(bytes, false);
  if (head[0] == 0 && head[1] == 0)
    return from_wide<char32_t>(bytes, true);
  if (head[1] == 0 || boost::starts_with(head, "\xFF\xFE"))
    return from_wide<char16_t>(bytes, false);
  if (head[0] == 0 || boost::starts_with(head, "\xFE\xFF"))
    return from_wide<char16_t>(bytes, true);
  return bytes;
}

std::string from_latin1_unless_utf8(const std::string &line)
{
  if (std::all_of(line.begin(), line.end(), [](const char c) { return (c & 0x80) == 0; }) ||
      as_valid_utf8(line) == line)
    return line;
  constexpr unsigned char windows_en_dash = 0x96;
  std::u32string characters;
  for (const unsigned char byte : line)
    characters += byte == windows_en_dash ? U'\u2013' : byte;
  return utf_to_utf<char>(characters);
}

std::string replaced(std::string text, const std::u32string &characters, const std::string &by)
{
  for (const char32_t character : characters)
    boost::replace_all(text, utf_to_utf<char>(std::u32string(1, character)), by);
  return text;
}
} // namespace

std::string decode_text(const std::string &bytes)
{
  std::string text = narrowed(bytes);
  if (text.find('\0') != std::string::npos ||
      (!bytes.empty() && std::all_of(bytes.begin(), bytes.end(), [](char c) { return c == 0; })))
    throw InputError("this is not a text file. Save it as plain text.");
  std::size_t kept = 0;
  for (std::size_t at = 0; at < text.size(); ++at)
    if (text[at] == '\xEF' && text.compare(at, 3, "\xEF\xBB\xBF") == 0)
      at += 2;
    else if (text[at] != '\r' || text[at + 1] != '\n')
      text[kept++] = text[at] == '\r' ? '\n' : text[at];
  text.resize(kept);
  return text;
}

std::vector<std::string> decode_lines(const std::string &bytes)
{
  const std::string text = decode_text(bytes);
  std::vector<std::string> lines;
  for (std::size_t start = 0; start <= text.size(); start += lines.back().size() + 1)
    lines.push_back(text.substr(start, text.find('\n', start) - start));
  std::transform(lines.begin(), lines.end(), lines.begin(), from_latin1_unless_utf8);
  return lines;
}

std::string with_plain_spaces(const std::string &text)
{
  return replaced(replaced(text, U"\t\f\v\u00A0\u2002\u2003\u2007\u2009\u200A\u202F\u3000", " "),
                  U"\x1A\u00AD\u200B\u200E\u2060", "");
}

std::string with_plain_signs(const std::string &text)
{
  return replaced(replaced(text, U"\u2010\u2011\u2012\u2013\u2014\u2212", "-"),
                  U"\u00B7\u00D7\u2217", "*");
}

std::string folded(const std::string &text)
{
  const std::locale &locale = std::locale::classic();
  return boost::trim_all_copy(boost::to_lower_copy(with_plain_signs(text), locale), locale);
}

std::string as_valid_utf8(const std::string &text)
{
  namespace utf = boost::locale::utf;
  std::string valid;
  for (auto first = text.begin(); first != text.end();) {
    auto next = first;
    const utf::code_point point = utf::utf_traits<char>::decode(next, text.end());
    if (point == utf::illegal || point == utf::incomplete) {
      valid += "\uFFFD";
      ++first;
    } else {
      valid.append(first, next);
      first = next;
    }
  }
  return valid;
}
} // namespace maeig
