// CGAL's reader of PLY sizes each list by its count before it has read the items, and rounds text
// to single precision if the header says "float".

#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/input/bodies/lines.h>
#include <maeig/input/bodies/stored_points.h>

#include <boost/endian/conversion.hpp>

#include <cmath>
#include <cstdint>
#include <cstring>
#include <map>

namespace maeig::formats
{
namespace
{
InputError damaged_ply(const std::string &cause)
{
  return InputError(format("the PLY data %s. Export the file again.", cause));
}

struct PlyType
{
  template <typename Number>
  static PlyType of()
  {
    return {sizeof(Number), [](const char *bytes) {
              Number value{};
              std::memcpy(&value, bytes, sizeof value);
              return static_cast<double>(value);
            }};
  }

  static PlyType named(const std::string_view name)
  {
    static const std::map<std::string_view, PlyType> types{
        {"char", of<std::int8_t>()},     {"int8", of<std::int8_t>()},
        {"uchar", of<std::uint8_t>()},   {"uint8", of<std::uint8_t>()},
        {"short", of<std::int16_t>()},   {"int16", of<std::int16_t>()},
        {"ushort", of<std::uint16_t>()}, {"uint16", of<std::uint16_t>()},
        {"int", of<std::int32_t>()},     {"int32", of<std::int32_t>()},
        {"uint", of<std::uint32_t>()},   {"uint32", of<std::uint32_t>()},
        {"int64", of<std::int64_t>()},   {"uint64", of<std::uint64_t>()},
        {"float", of<float>()},          {"float32", of<float>()},
        {"double", of<double>()},        {"float64", of<double>()}};
    if (types.count(name) == 0)
      throw damaged_ply(format("have the unknown type '%s'", abridged(std::string(name))));
    return types.at(name);
  }

  std::size_t size;
  double (*from_bytes)(const char *);
};

class PlyReader
{
public:
  /// Takes what follows the first line.
  explicit PlyReader(const std::string_view bytes) : rest(bytes)
  {
    read_header();
    for (const Element &element : elements)
      for (std::size_t item = 0; item < element.count && !element.properties.empty(); ++item)
        read_item(element);
    for (const std::vector<unsigned int> &face : stored.faces)
      if (std::any_of(face.begin(), face.end(), [&](auto k) { return k >= stored.points.size(); }))
        throw damaged_ply("have a face with a point that is not there");
    if (stored.points.empty() || stored.points.front().size() < 2)
      throw damaged_ply("have no vertices with x and y");
  }

  StoredPoints stored;

private:
  struct Property
  {
    std::optional<PlyType> count;
    PlyType type;
    std::string_view name;
  };

  struct Element
  {
    bool is_point;
    bool is_face;
    std::size_t count;
    std::vector<Property> properties = {};
  };

  void read_header()
  {
    for (std::string_view line = take_line(rest, '\0'), word;
         (word = take_word(line)) != "end_header"; line = take_line(rest, '\0'))
      if (word == "format") {
        encoding = take_word(line);
      } else if (word == "element") {
        add_element(line);
      } else if (word == "property" && !elements.empty()) {
        const std::string_view type = take_word(line);
        const auto count =
            type == "list" ? std::optional(PlyType::named(take_word(line))) : std::nullopt;
        elements.back().properties.push_back(
            {count, PlyType::named(count ? take_word(line) : type), take_word(line)});
      } else if (word.empty()) {
        throw damaged_ply("have no end_header");
      }
    if (encoding != "ascii" && encoding != "binary_little_endian" &&
        encoding != "binary_big_endian")
      throw damaged_ply("name no format");
  }

  void add_element(std::string_view line)
  {
    const std::string_view name = take_word(line);
    const std::optional<std::size_t> count = as_number<std::size_t>(take_word(line));
    if (!count)
      throw damaged_ply("have an element without a count");
    const Element &element = elements.emplace_back(
        Element{name == "vertex" || name == "vertices", name == "face" || name == "faces", *count});
    if (element.is_point || element.is_face)
      check_count(*count, element.is_point ? most_points : most_faces,
                  element.is_point ? "points" : "faces");
  }

  void read_item(const Element &element)
  {
    std::vector<double> point;
    for (const auto &[count, type, name] : element.properties)
      if (count) {
        std::vector<unsigned int> corners;
        const bool is_wanted =
            element.is_face && (name == "vertex_indices" || name == "vertex_index");
        for (unsigned int left = index(*count); left > 0; --left)
          is_wanted ? corners.push_back(index(type)) : static_cast<void>(number(type));
        if (is_wanted)
          stored.faces.push_back(std::move(corners));
      } else if (const double value = number(type);
                 element.is_point && (name == "x" || name == "y" || name == "z")) {
        const std::size_t axis = name[0] - 'x';
        point.resize(std::max(point.size(), axis + 1), NAN);
        point[axis] = value;
      }
    if (element.is_point)
      stored.points.push_back(std::move(point));
  }

  double number(const PlyType &type)
  {
    if (encoding == "ascii") {
      const std::string_view word = take_word(rest);
      if (const std::optional<double> value = as_number<double>(word))
        return *value;
      throw damaged_ply(word.empty()
                            ? "are cut short"
                            : format("have '%s' for a number", abridged(std::string(word))));
    }
    if (rest.size() < type.size)
      throw damaged_ply("are cut short");
    std::array<char, sizeof(double)> bytes{};
    rest.remove_prefix(rest.copy(bytes.data(), type.size));
    if ((encoding == "binary_big_endian") !=
        (boost::endian::order::native == boost::endian::order::big))
      std::reverse(bytes.begin(), bytes.begin() + std::min(type.size, bytes.size()));
    return type.from_bytes(bytes.data());
  }

  unsigned int index(const PlyType &type)
  {
    const double value = number(type);
    if (!(value >= 0 && value <= most_points && value == std::floor(value)))
      throw damaged_ply(format("have %g as a count or the number of a point", value));
    return static_cast<unsigned int>(value);
  }

  std::string_view rest;
  std::string_view encoding;
  std::vector<Element> elements;
};
} // namespace

std::optional<StoredPoints> ply(const std::string &bytes)
{
  std::string_view rest = bytes;
  std::string_view line = rest.substr(0, 8);
  if (take_word(line) != "ply" || bytes.find('\n') > 8)
    return std::nullopt;
  take_line(rest);
  return PlyReader(rest).stored;
}
} // namespace maeig::formats
