#include <maeig/base/text.h>
#include <maeig/output/picture.h>

#include <cstdint>
#include <cstring>
#include <numeric>

namespace maeig
{
namespace
{
constexpr std::array field_names{"u", "det_hessian", "residual", "min_hessian_eigenvalue"};

std::string file_start(const std::string &type)
{
  return format("<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%s\" "
                "header_type=\"UInt64\">\n",
                type, __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian");
}

/// Looks up two characters at a time, which makes it several times faster than Boost's encoder.
void append_base64(std::string &text, const void *data, const std::size_t size)
{
  static const auto pairs = [] {
    const char *digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::array<std::array<char, 2>, 4096> table{};
    for (std::size_t i = 0; i < table.size(); ++i)
      table[i] = {digits[i / 64], digits[i % 64]};
    return table;
  }();
  const auto encode = [](const unsigned char *in, char *out) {
    std::memcpy(out, pairs[in[0] << 4U | in[1] >> 4U].data(), 2);
    std::memcpy(out + 2, pairs[(in[1] & 15U) << 8U | in[2]].data(), 2);
  };

  const auto *bytes = static_cast<const unsigned char *>(data);
  const std::size_t start = text.size();
  text.resize(start + (size + 2) / 3 * 4);
  char *out = &text[start];
  for (std::size_t group = 0; group < size / 3; ++group)
    encode(bytes + 3 * group, out + 4 * group);
  if (const std::size_t rest = size % 3; rest > 0) {
    std::array<unsigned char, 3> last{};
    std::memcpy(last.data(), bytes + size - rest, rest);
    encode(last.data(), out + size / 3 * 4);
    text.replace(text.size() - (3 - rest), 3 - rest, 3 - rest, '=');
  }
}

template <typename T>
void append_array(std::string &text, const std::string &attributes, const T *values,
                  const std::size_t count)
{
  const char *kind = std::is_floating_point_v<T> ? "Float" : std::is_signed_v<T> ? "Int" : "UInt";
  text += format("<DataArray type=\"%s%d\" %s format=\"binary\">", kind, 8 * sizeof(T), attributes);
  // The byte count and the data are one stream. With the first data byte, the count fills 3 groups.
  const std::uint64_t size = count * sizeof(T);
  const std::size_t lead = std::min<std::size_t>(size, 1);
  const char *bytes = reinterpret_cast<const char *>(values);
  std::string head(reinterpret_cast<const char *>(&size), sizeof size);
  head.append(bytes, bytes + lead);
  append_base64(text, head.data(), head.size());
  append_base64(text, bytes + lead, size - lead);
  text += "</DataArray>\n";
}

template <typename T>
void append_array(std::string &text, const std::string &attributes, const std::vector<T> &values)
{
  append_array(text, attributes, values.data(), values.size());
}
} // namespace

std::string Picture::encoded_grid() const
{
  enum VtkType : std::uint8_t {
    triangle = 5,
    quadrilateral = 9,
    tetrahedron = 10,
    hexahedron = 12
  };

  const std::uint8_t type =
      has_simplices ? (dim == 2 ? triangle : tetrahedron) : (dim == 2 ? quadrilateral : hexahedron);
  const unsigned int per_cell = has_simplices ? dim + 1 : 1U << dim;
  std::vector<std::int32_t> offsets(corners.size() / per_cell, static_cast<std::int32_t>(per_cell));
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());

  std::string text = file_start("UnstructuredGrid") + "<UnstructuredGrid>\n";
  if (slice) {
    text += "<FieldData>\n";
    append_array(text, R"(Name="w" NumberOfTuples="1")", &*slice, 1);
    text += "</FieldData>\n";
  }
  text += format("<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n<Points>\n",
                 points.size() / 3, offsets.size());
  append_array(text, "NumberOfComponents=\"3\"", points);
  text += "</Points>\n<Cells>\n";
  append_array(text, "Name=\"connectivity\"", corners);
  append_array(text, "Name=\"offsets\"", offsets);
  append_array(text, "Name=\"types\"", std::vector(offsets.size(), type));
  text += "</Cells>\n";
  return text;
}

void Picture::encode(const std::function<void(std::string_view)> &append)
{
  if (grid.empty())
    grid = encoded_grid();
  append(grid);
  std::string text = "<CellData>\n";
  append_array(text, "Name=\"indicator\"", indicators);
  append_array(text, "Name=\"rank\"", std::vector(indicators.size(), rank));
  text += "</CellData>\n<PointData Scalars=\"u\">\n";
  for (std::size_t f = 0; f < fields.size(); ++f) {
    append_array(text, format("Name=\"%s\"", field_names[f]), fields[f]);
    append(text);
    text.clear();
  }
  append("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
}

std::string Picture::joining_file(const std::vector<std::string> &pieces)
{
  std::string text = file_start("PUnstructuredGrid") +
                     "<PUnstructuredGrid GhostLevel=\"0\">\n<PPointData Scalars=\"u\">\n";
  for (const char *name : field_names)
    text += format("<PDataArray type=\"Float64\" Name=\"%s\"/>\n", name);
  text += "</PPointData>\n<PCellData>\n"
          "<PDataArray type=\"Float32\" Name=\"indicator\"/>\n"
          "<PDataArray type=\"Int32\" Name=\"rank\"/>\n"
          "</PCellData>\n<PPoints>\n"
          "<PDataArray type=\"Float64\" NumberOfComponents=\"3\"/>\n"
          "</PPoints>\n";
  for (const std::string &piece : pieces)
    text += format("<Piece Source=\"%s\"/>\n", piece);
  return text + "</PUnstructuredGrid>\n</VTKFile>\n";
}
} // namespace maeig
