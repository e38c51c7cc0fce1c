// OFF, OBJ and STL by CGAL's readers. They get only text that they understand, and lists that
// refuse to grow beyond what the file can hold.

#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/input/bodies/lines.h>
#include <maeig/input/bodies/stored_points.h>

#include <CGAL/Simple_cartesian.h>

#include <CGAL/IO/OBJ.h>
#include <CGAL/IO/OFF.h>
#include <CGAL/IO/STL.h>
#include <boost/algorithm/string/predicate.hpp>

#include <cstdint>
#include <cstring>
#include <sstream>

namespace maeig::formats
{
namespace
{
using CgalPoint = CGAL::Simple_cartesian<double>::Point_3;

/// How many more items the file that is being read has room for.
thread_local std::size_t room = 0;

template <typename Item>
struct BoundedList : std::vector<Item>
{
  void resize(const std::size_t count)
  {
    const std::size_t more = count - std::min(count, this->size());
    if (more > room)
      throw std::length_error("a count is too large");
    room -= more;
    std::vector<Item>::resize(count);
  }
};

struct Soup
{
  BoundedList<CgalPoint> points;
  BoundedList<BoundedList<std::size_t>> faces;
};

InputError damaged(const char *name)
{
  return InputError(format("the %s data are damaged or cut short. Export the file again.", name));
}

template <typename Reader>
StoredPoints read_with(const char *name, const std::string &content, const Reader &reader)
{
  std::istringstream stream(content);
  stream.imbue(std::locale::classic());
  room = content.size();
  Soup soup;
  try {
    if (!reader(stream, soup) || soup.points.empty())
      throw damaged(name);
  } catch (const std::logic_error &) {
    throw damaged(name);
  }
  StoredPoints stored;
  for (const CgalPoint &point : soup.points)
    stored.points.push_back({point.x(), point.y(), point.z()});
  for (const std::vector<std::size_t> &face : soup.faces) {
    if (std::any_of(face.begin(), face.end(), [&](auto k) { return k >= soup.points.size(); }))
      throw damaged(name);
    stored.faces.emplace_back(face.begin(), face.end());
  }
  return stored;
}

StoredPoints read_off(const std::string &content)
{
  return read_with("OFF", content, [](std::istream &stream, Soup &soup) {
    return CGAL::IO::read_OFF(stream, soup.points, soup.faces, CGAL::parameters::verbose(false));
  });
}

/// Such as OFF, COFF or STCNOFF, whose letters announce further numbers in each row.
bool is_off_keyword(const std::string_view word)
{
  return word.size() < 8 && boost::ends_with(word, "OFF") &&
         word.find_first_not_of("STCN") == word.size() - 3;
}

std::uint32_t number_at(const std::string &bytes, const std::size_t at, const bool is_big_endian)
{
  std::uint32_t number = 0;
  for (std::size_t k = 0; k < 4; ++k)
    number |= std::uint32_t{static_cast<unsigned char>(bytes[at + k])}
              << 8 * (is_big_endian ? 3 - k : k);
  return number;
}

/// Appends the next @p count words of the @p line, which have to be numbers, and a line end.
void append_numbers(std::string &text, std::string_view line, std::size_t count, const char *name)
{
  for (const std::string_view whole = line; count > 0; --count) {
    const std::string_view word = take_word(line);
    if (!std::isfinite(as_number<double>(word).value_or(NAN)))
      throw InputError(
          format("the %s line '%s' lacks a number. Export the file again, with decimal "
                 "points.",
                 name, abridged(std::string(whole))));
    text.append(" ").append(word);
  }
  text += '\n';
}
} // namespace

std::optional<StoredPoints> binary_stl(const std::string &bytes)
{
  constexpr std::size_t header = 84;
  constexpr std::size_t record = 50;
  // In text, the count would read as more than a hundred million.
  if (bytes.size() < header + record || bytes[header - 1] != 0)
    return std::nullopt;
  const std::size_t count = number_at(bytes, header - 4, false);
  if (count == 0 || bytes.size() < header + record * count ||
      bytes.size() >= header + record * (count + 1))
    return std::nullopt;
  check_count(count, most_faces, "triangles");
  // CGAL sorts the points, which it cannot if one is no number.
  for (std::size_t k = 0; k < 9 * count; ++k)
    if ((number_at(bytes, header + k / 9 * record + 12 + k % 9 * 4, false) >> 23U & 0xFFU) == 0xFFU)
      throw damaged("STL");
  return read_with("STL", "binary" + bytes.substr(6), [](std::istream &stream, Soup &soup) {
    return CGAL::IO::read_STL(stream, soup.points, soup.faces);
  });
}

std::optional<StoredPoints> text_stl(const std::string &text)
{
  std::string_view rest = text;
  std::string_view first = take_line(rest);
  std::string_view second = take_line(rest);
  if (!boost::istarts_with(take_word(first), "solid") ||
      !boost::iequals(take_word(second), "facet"))
    return std::nullopt;
  std::string plain = "solid\n";
  std::size_t corners = 0;
  bool is_closed = false;
  for (std::string_view line; !(line = take_line(rest)).empty();) {
    const std::string_view word = take_word(line);
    is_closed = boost::istarts_with(word, "endsolid") ||
                (boost::iequals(word, "end") && boost::icontains(line, "solid"));
    if (!boost::iequals(word, "vertex"))
      continue;
    plain += corners % 3 == 0 ? "facet vertex" : "vertex";
    append_numbers(plain, line, 3, "STL");
    plain += ++corners % 3 == 0 ? "endfacet\n" : "";
  }
  if (!is_closed || corners % 3 != 0 || corners == 0)
    throw damaged("STL");
  return read_with("STL", plain + "endsolid\n", [](std::istream &stream, Soup &soup) {
    return CGAL::IO::read_STL(stream, soup.points, soup.faces);
  });
}

std::optional<StoredPoints> binary_off(const std::string &bytes)
{
  const std::string keyword = "OFF BINARY\n";
  if (!boost::starts_with(bytes, keyword))
    return std::nullopt;
  if (bytes.size() < keyword.size() + 12)
    throw damaged("OFF");
  // Each face has a count of colours too, which CGAL would follow past the end of the file.
  std::size_t at = keyword.size() + 12 + std::size_t{12} * number_at(bytes, keyword.size(), true);
  const std::size_t faces = number_at(bytes, keyword.size() + 4, true);
  check_count(number_at(bytes, keyword.size(), true), most_points, "points");
  check_count(faces, most_faces, "faces");
  if (at > bytes.size())
    throw damaged("OFF");
  std::string text = format("OFF\n%d %d 0\n", number_at(bytes, keyword.size(), true), faces);
  for (std::size_t k = keyword.size() + 12, axis = 1; k < at; k += 4, ++axis) {
    const std::uint32_t bits = number_at(bytes, k, true);
    float coordinate = 0;
    std::memcpy(&coordinate, &bits, sizeof coordinate);
    text += exact_text(coordinate) + (axis % 3 == 0 ? '\n' : ' ');
  }
  for (std::size_t list = 0; list < 2 * faces; ++list) {
    const std::size_t end =
        at + 4 + (at + 4 <= bytes.size() ? std::size_t{4} * number_at(bytes, at, true) : 0);
    if (end > bytes.size())
      throw damaged("OFF");
    for (; at < end && list % 2 == 0; at += 4)
      text += std::to_string(number_at(bytes, at, true)) + (at + 4 == end ? '\n' : ' ');
    at = end;
  }
  return text_off(text);
}

std::optional<StoredPoints> text_off(const std::string &text)
{
  std::string_view rest = text;
  std::string_view line = take_line(rest);
  std::string_view word = take_word(line);
  // Some programs put the counts right after the keyword.
  const std::size_t length = std::min(word.find_first_of("0123456789"), word.size());
  if (!is_off_keyword(word.substr(0, length)))
    return std::nullopt;
  line = {word.data() + length, word.size() - length + line.size()};
  if (std::string_view copy = line; take_word(copy).empty())
    line = take_line(rest);
  const auto points = as_number<std::size_t>(take_word(line));
  const auto faces = as_number<std::size_t>(take_word(line));
  if (!points || !faces)
    throw damaged("OFF");
  check_count(*points, most_points, "points");
  check_count(*faces, most_faces, "faces");

  std::string plain = format("OFF\n%d %d 0\n", *points, *faces);
  for (std::size_t row = 0; row < *points + *faces; ++row) {
    std::string_view copy = line = take_line(rest);
    const auto corners = as_number<unsigned int>(take_word(copy));
    if (line.empty() || (row >= *points && !corners))
      throw damaged("OFF");
    append_numbers(plain, line, row < *points ? 3 : std::size_t{1} + *corners, "OFF");
  }
  if (*faces == 0 && !take_line(rest).empty())
    throw InputError(format("the OFF data have more points than the %d that they announce. Correct "
                            "that count.",
                            *points));
  return read_off(plain);
}

std::optional<StoredPoints> obj(const std::string &text)
{
  std::string_view rest = text;
  // Only its keywords come before the first point.
  std::string_view first = take_line(rest);
  for (std::string_view word; (word = take_word(first)) != "v"; first = take_line(rest))
    if (word != "mtllib" && word != "o" && word != "g" && word != "s" && word != "usemtl" &&
        word != "vn" && word != "vt")
      return std::nullopt;
  // Such as v = [...], or the header of a table.
  if (take_word(first).find_first_of("0123456789+-.") != 0)
    return std::nullopt;

  std::string plain;
  std::array<std::size_t, 2> counts{};
  rest = text;
  for (std::string_view line; !(line = take_line(rest)).empty();)
    if (const std::string_view word = take_word(line); word == "v") {
      check_count(++counts[0], most_points, "points");
      append_numbers(plain += "v", line, 3, "OBJ");
    } else if (word == "f") {
      check_count(++counts[1], most_faces, "faces");
      plain += "f";
      for (std::string_view corner; !(corner = take_word(line)).empty();) {
        const std::optional<int> number = as_number<int>(corner.substr(0, corner.find('/')));
        if (!number || *number == 0 || *number < -static_cast<long>(counts[0]))
          throw damaged("OBJ");
        plain += " " + std::to_string(*number);
      }
      plain += '\n';
    }
  // CGAL takes a cloud for an error.
  StoredPoints stored = read_with("OBJ", plain + "f 1\n", [](std::istream &stream, Soup &soup) {
    return CGAL::IO::read_OBJ(stream, soup.points, soup.faces);
  });
  stored.faces.pop_back();
  return stored;
}
} // namespace maeig::formats
