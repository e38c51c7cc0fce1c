#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

/// Small valid files in each format of a body.
namespace fuzz_seeds
{
using Texts = std::vector<std::string>;

inline const std::array<std::array<float, 3>, 4> corners{
    {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
inline const std::array<std::array<std::uint32_t, 3>, 4> triangles{
    {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}}};
inline const std::string corner_rows = "0 0 0\n1 0 0\n0 1 0\n0 0 1\n";
inline const std::string triangle_rows = "3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n";

/// On a little-endian machine.
template <typename Number, std::size_t n>
std::string packed(const std::array<Number, n> &numbers, const bool big_endian)
{
  std::string bytes(sizeof numbers, 0);
  std::memcpy(bytes.data(), numbers.data(), bytes.size());
  for (auto first = bytes.begin(); big_endian && first != bytes.end(); first += sizeof(Number))
    std::reverse(first, first + sizeof(Number));
  return bytes;
}

inline Texts off()
{
  std::string binary = "OFF BINARY\n" + packed(std::array{4, 4, 0}, true);
  for (const auto &corner : corners)
    binary += packed(corner, true);
  for (const auto &[a, b, c] : triangles)
    binary += packed(std::array{3U, a, b, c, 0U}, true);
  return {binary, "OFF\n# c\n4 4 6\n" + corner_rows + triangle_rows, "COFF4 0 0\n" + corner_rows,
          "OFF\n5 5 0\n0 0 0\n1 0 0\n1 1 0.000001\n0 1 0\n.5 .5 1\n4 3 2 1 0 255 0 0\n3 0 1 4\n"
          "3 1 2 4\n3 2 3 4\n3 3 0 4\n"};
}

inline Texts obj()
{
  return {"mtllib a\no b\nv 0 0 0\nv 1 0 0\nv 0 1 0 1\nv 0 0 1\nvn 0 0 1\nf 1//1 3//1 2//1\n"
          "f 1/1 2/2 4/3\nf -4 -1 -2\nl 1 2\nf 2 3 4\n",
          "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n"};
}

inline Texts stl()
{
  std::string text = "solid a\n";
  std::string binary = std::string(80, ' ') + packed(std::array{4}, false);
  for (const auto &triangle : triangles) {
    text += "facet normal 0 0 0\nouter loop\n";
    binary += packed(corners[0], false);
    for (const std::uint32_t k : triangle) {
      text += "vertex " + corner_rows.substr(std::size_t{6} * k, 6);
      binary += packed(corners[k], false);
    }
    text += "endloop\nendfacet\n";
    binary += "  ";
  }
  return {text + "endsolid a\n", binary};
}

inline Texts ply()
{
  const std::string header =
      " 1.0\ncomment c\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
      "element face 4\nproperty list uchar int vertex_indices\nend_header\n";
  Texts files{"ply\nformat ascii" + header + corner_rows + triangle_rows};
  for (const bool is_big : {false, true}) {
    std::string &file = files.emplace_back("ply\nformat binary_");
    file.append(is_big ? "big" : "little").append("_endian").append(header);
    for (const auto &corner : corners)
      file += packed(corner, is_big);
    for (const auto &triangle : triangles)
      file += '\3' + packed(triangle, is_big);
  }
  return files;
}

inline Texts cdd()
{
  return {
      "* c\nV-representation\nbegin\n4 4 rational\n1 0 0 0\n1 1/2 0 0\n1 0 1 0\n2 0 0 1\nend\n",
      "H-representation\nbegin\n***** 4 real\n0 1 0 0\n0 0 1 0\n0 0 0 1\n1 -1 -1 -1\n"
      "1/2 -1 0 0\nend\n",
      "begin\n4 3 integer\n0 1 0\n0 0 1\n1 -1 -1\n5 -1 0\nend\n",
      "a name\nnonnegative\nlinearity 0\nbegin\n1 3 real\n2.5e1 -1/3 -1\nend\nmaximize 0 1 1\n"};
}

inline Texts qhull()
{
  return {"3 rbox c\n4\n" + corner_rows, "2\n3\n0 0 1 0\n0 1\n",
          "3\n4 4 6\n" + corner_rows + "3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n",
          "4 4\n" + corner_rows + "1 3 2\n1 2 4\n1 4 3\n2 3 4\n"};
}

inline Texts geojson()
{
  return {R"({"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [0, 1], [0, 0]]]})",
          R"({"features": [{"properties": {"a": "[\""}, "geometry": {"type": "MultiPolygon",
              "coordinates": [[[[0, 0, 5], [1, 0, 5], [1, 1, 5], [0, 1e0, 5]]]]}}]})"};
}
} // namespace fuzz_seeds
