#pragma once

#include <maeig/schemes/lattice/cell.h>

#include <cstdint>

namespace maeig
{
/// The weights of all sides of a cell in 4D. A side consists of pyramids over the polygons that it
/// shares with others, and those are measured once for both. That is quicker than Cell::weight(),
/// most of whose simplices are flat there.
class PolygonSum
{
public:
  /// The @p planes have their `normal`.
  template <typename Planes>
  [[gnu::always_inline]] void measure(Cell<4> &cell, const Planes &planes)
  {
    const std::size_t count = cell.n_planes;
    apexes.resize(count);
    std::size_t n_corners = 0;
    cell.for_each_corner([&](const unsigned int corner) {
      if (corner >= corners.size())
        corners.resize(2 * corner + 1);
      corners[corner] = cell.position(corner);
      for (const unsigned int plane : cell.planes_at(corner))
        apexes[plane] = corner;
      ++n_corners;
    });
    entries.resize(std::max(entries.size(), count * count), none);
    polygons.resize(std::max(polygons.size(), 6 * n_corners + 1));
    shadows.resize(polygons.size());

    unsigned int n_polygons = 0;
    cell.for_each_edge(
        [&](const unsigned int from, const unsigned int to, const std::array<unsigned int, 3> &on) {
          const Pack start = pack_of(corners[from]);
          const Pack edge = pack_of(corners[to]) - start;
#pragma GCC unroll 3
          for (unsigned int k = 0; k < 3; ++k) {
            const unsigned int a = std::min(on[k], on[(k + 1) % 3]);
            const unsigned int b = std::max(on[k], on[(k + 1) % 3]);
            // A branch on whether the polygon is new would often be mispredicted.
            polygons[n_polygons] = {a, b};
            Entry &entry = entries[a * count + b];
            entry = std::min(entry, Entry{n_polygons} << 32U | from);
            const unsigned int number = entry >> 32U;
            const auto first = static_cast<unsigned int>(entry);
            n_polygons += number == n_polygons ? 1 : 0;
            const Pack sum =
                pack_of(shadows[number]) + shadows_of(edge, pack_of(corners[first]) - start);
            std::memcpy(shadows[number].data(), &sum, sizeof sum);
          }
        });

    weights.assign(count, 0);
    for (unsigned int number = 0; number < n_polygons; ++number) {
      const auto [a, b] = polygons[number];
      const auto first = static_cast<unsigned int>(std::exchange(entries[a * count + b], none));
      const double of_polygon = sum_of(pack_of(shadows[number]));
      shadows[number] = {};
      const Pack m = pack_of(planes[a].normal);
      const Pack n = pack_of(planes[b].normal);
      // The shadows of the polygon and of its normals are in the ratio of their areas.
      const double of_normals = sum_of(shadows_of(m, n));
      const double size = of_normals > 0 ? of_polygon / (6 * of_normals) : 0;
      weights[a] +=
          size * std::abs(sum_of(n * (pack_of(corners[apexes[a]]) - pack_of(corners[first]))));
      weights[b] +=
          size * std::abs(sum_of(m * (pack_of(corners[apexes[b]]) - pack_of(corners[first]))));
    }
  }

  /// As Cell::weight(), for each plane.
  std::vector<double> weights;

private:
  using Pack = simd::Register<double, 32>::Pack;
  /// The number of a polygon, and in the lower half its first corner, around which it is a fan.
  using Entry = std::uint64_t;
  static constexpr Entry none = ~Entry{0};

  [[gnu::always_inline]] static Pack pack_of(const Cell<4>::Vector &x)
  {
    Pack pack;
    std::memcpy(&pack, x.data(), sizeof pack);
    return pack;
  }

  [[gnu::always_inline]] static double sum_of(const Pack &x)
  {
    return (x[0] + x[2]) + (x[1] + x[3]);
  }

  [[gnu::always_inline]] static Pack magnitudes_of(const Pack &x)
  {
    using Bits = simd::Register<std::uint64_t, 32>::Pack;
    return reinterpret_cast<Pack>(reinterpret_cast<Bits>(x) & ~std::uint64_t{0} >> 1U);
  }

  /// Adds up to the areas that @p u and @p v span on the six planes of two axes.
  [[gnu::always_inline]] static Pack shadows_of(const Pack &u, const Pack &v)
  {
    const Pack next = u * Pack{v[1], v[2], v[3], v[0]} - v * Pack{u[1], u[2], u[3], u[0]};
    const Pack across = u * Pack{v[2], v[3], v[0], v[1]} - v * Pack{u[2], u[3], u[0], u[1]};
    return magnitudes_of(next) + magnitudes_of(across) / 2;
  }

  std::vector<Cell<4>::Vector> corners;
  /// By pairs of planes. These, and the shadows, are cleared after each cell.
  std::vector<Entry> entries;
  /// By number: the two planes of a polygon, and its shadows.
  std::vector<std::array<unsigned int, 2>> polygons;
  std::vector<Cell<4>::Vector> shadows;
  /// A corner of each side.
  std::vector<unsigned int> apexes;
};
} // namespace maeig
