#include <maeig/base/files.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/input/bodies/decoding.h>
#include <maeig/input/bodies/point_files.h>

#include <boost/algorithm/string/predicate.hpp>

#include <cmath>

namespace maeig
{
namespace
{
void refuse_foreign_formats(const std::string &bytes)
{
  constexpr const char *by_gmsh = "Convert it with 'gmsh -2 FILE -o body.stl'";
  constexpr const char *by_meshio = "Convert it with 'meshio convert FILE body.ply'";
  constexpr const char *by_export = "Export it as STL, OBJ or PLY";
  constexpr const char *as_table = "Save the points as CSV";

  struct Foreign
  {
    std::string_view start;
    const char *name;
    const char *remedy;
  };

  constexpr std::array<Foreign, 18> foreign{{
      {"ISO-10303-21", "a STEP file", by_gmsh},
      {"DBRep_DrawableShape", "an Open CASCADE file", by_gmsh},
      {"$MeshFormat", "a Gmsh mesh", "Set Shape = mesh file, and give it as the Mesh file"},
      {"# vtk DataFile", "a VTK file", by_meshio},
      {"<VTKFile", "a VTK file", by_meshio},
      {"MeshVersionFormatted", "a Medit mesh", by_meshio},
      {"<?xml", "XML, such as VTK, SVG or COLLADA",
       "Export it as STL, OBJ or PLY, or its points as CSV"},
      {"<svg", "an SVG picture", "Paste the points of its polygon as the Vertices"},
      {"glTF", "a glTF file", by_export},
      {"Kaydara FBX", "an FBX file", by_export},
      {"BLENDER", "a Blender file", by_export},
      {"#VRML", "a VRML file", by_export},
      {"LASF", "a LAS point cloud", "Convert it with 'pdal translate FILE cloud.ply'"},
      {"PK\x03\x04", "a zip archive, such as 3MF or a spreadsheet", "Export it as STL or CSV"},
      {"\xD0\xCF\x11\xE0", "a spreadsheet or a CAD part", "Export it as CSV or STL"},
      {"\x1F\x8B", "compressed", "Unpack it with gunzip"},
      {"\x93NUMPY", "a NumPy array", "Save it with numpy.savetxt"},
      {"MATLAB ", "a MATLAB file", as_table},
  }};
  const auto refuse = [](const char *name, const char *remedy) {
    throw InputError(format("this is %s, which is not read as points. %s.", name, remedy));
  };
  const std::string head = bytes.substr(0, 200);
  const std::string start =
      head.substr(std::min(head.find_first_not_of("\xEF\xBB\xBF \t\r\n"), head.size()));
  for (const auto &[mark, name, remedy] : foreign)
    if (boost::starts_with(start, mark) &&
        (mark != "MATLAB " || boost::contains(start, "MAT-file")))
      refuse(name, remedy);
  if (head.size() > 80 && head[72] == 'S' && head[79] == '1' && head.find('\n') >= 80)
    refuse("an IGES file", by_gmsh);
  if (boost::contains(head, "\nSECTION") && boost::starts_with(start, "0"))
    refuse("a DXF drawing", "Export it as STL, or as GeoJSON with ogr2ogr");
}

StoredPoints in_any_format(const std::string &bytes, const PointQuery &query)
{
  for (const auto reader : {formats::ply, formats::binary_off, formats::binary_stl})
    if (std::optional<StoredPoints> stored = reader(bytes))
      return std::move(*stored);
  refuse_foreign_formats(bytes);
  const std::string text = [&] {
    try {
      return decode_text(bytes);
    } catch (const InputError &) {
      throw InputError(
          "this is not a text file, nor a whole binary STL, PLY or OFF file. Save it as "
          "one of these.");
    }
  }();
  for (const auto reader :
       {formats::ply, formats::text_off, formats::text_stl, formats::obj, formats::geojson,
        formats::cdd, formats::qhull, formats::counted_surface})
    if (std::optional<StoredPoints> stored = reader(text))
      return std::move(*stored);
  // Titles and empty rows may be as many again.
  if (query.is_body)
    formats::check_count(std::count(text.begin(), text.end(), '\n'), 2 * formats::most_points + 100,
                         "lines");
  return parse_point_table(bytes, query);
}

/// The other formats hold points, which must not pass for half planes.
StoredPoints as_half_spaces(const std::string &bytes, const PointQuery &query)
{
  refuse_foreign_formats(bytes);
  std::optional<StoredPoints> vertices = formats::cdd(decode_text(bytes));
  if (!vertices && (formats::ply(bytes) || formats::text_off(bytes) || formats::text_stl(bytes) ||
                    formats::obj(bytes)))
    throw InputError("this file holds points. Give it as the Vertices.");
  return vertices ? std::move(*vertices) : parse_point_table(bytes, query);
}

void warn_of_points_without_a_face(StoredPoints &stored)
{
  std::vector<bool> is_loose(stored.points.size(), !stored.faces.empty());
  for (const std::vector<unsigned int> &face : stored.faces)
    for (const unsigned int corner : face)
      if (corner < is_loose.size())
        is_loose[corner] = false;
  std::vector<std::string> numbers;
  for (std::size_t k = 0; k < is_loose.size(); ++k)
    if (is_loose[k])
      numbers.push_back(std::to_string(k + 1));
  if (!numbers.empty())
    stored.warnings.push_back(
        format("no face or side has the point%s %s. Such a point is left out; "
               "for the hull of all, give them in a table.",
               numbers.size() > 1 ? "s" : "", listed(numbers)));
}
} // namespace

void StoredPoints::add(const std::vector<Written> &point)
{
  std::vector<double> &doubts = rounding.doubts;
  doubts.resize(std::max(doubts.size(), point.size()));
  std::vector<double> &coordinates = points.emplace_back(point.size());
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    coordinates[axis] = point[axis].value;
    doubts[axis] = std::max(doubts[axis], point[axis].doubt);
    each_doubt.push_back(point[axis].doubt);
  }
}

std::string StoredPoints::summary(const char *item) const
{
  return format("%d %s%s%s%s", points.size(), item, points.size() == 1 ? "" : "s", source,
                skipped.empty() ? "" : "; skipped: " + listed(skipped));
}

void formats::check_count(const double count, const std::size_t limit, const char *items)
{
  if (count > static_cast<double>(limit))
    throw InputError(format("it has more than the limit of %d %s. Thin it out, or save its convex "
                            "hull alone.",
                            limit, items));
}

StoredPoints parse_point_file(const std::string &bytes, const PointQuery &query)
{
  StoredPoints stored =
      query.has_offsets ? as_half_spaces(bytes, query) : in_any_format(bytes, query);
  // Faces without an extent say nothing.
  auto &faces = stored.faces;
  faces.erase(
      std::remove_if(faces.begin(), faces.end(), [](auto &face) { return face.size() < 2; }),
      faces.end());
  if (query.is_body)
    warn_of_points_without_a_face(stored);
  // Other libraries have read these numbers, and do not tell which were exact.
  if (stored.rounding.doubts.empty())
    for (const std::vector<double> &point : std::exchange(stored.points, {})) {
      std::vector<Written> numbers;
      for (const double x : point)
        numbers.push_back({x, 0x1p-52 * std::abs(x)});
      stored.add(numbers);
    }
  return stored;
}

StoredPoints read_point_file(const std::filesystem::path &file, const PointQuery &query)
{
  const std::string bytes = read_input_file(file, (query.is_body ? 128U : 256U) << 20U);
  const auto located = [&](const std::string &text) {
    return format("in '%s', %s", file.string(), text);
  };
  try {
    StoredPoints stored = parse_point_file(bytes, query);
    stored.source = format(" in '%s'", file.filename().string()) + stored.source;
    std::transform(stored.warnings.begin(), stored.warnings.end(), stored.warnings.begin(),
                   located);
    return stored;
  } catch (const InputError &error) {
    throw InputError(located(error.what()));
  }
}

bool names_a_file(const std::string &value, const std::filesystem::path &directory)
{
  std::error_code ignored;
  return !value.empty() && (std::filesystem::is_regular_file(directory / value, ignored) ||
                            (value.find_first_of(",;([{\n") == std::string::npos &&
                             value.find_first_not_of("0123456789+-./eE ") != std::string::npos));
}

void drop_zero_heights(PointList &points)
{
  if (std::all_of(points.begin(), points.end(), [](auto &p) { return p.size() == 3 && p[2] == 0; }))
    for (std::vector<double> &point : points)
      point.pop_back();
}
} // namespace maeig
