#pragma once

#include <array>
#include <memory>
#include <vector>

namespace maeig::exact
{
/// The upper convex hull of points with heights, which is a regular triangulation, by CGAL. Points
/// are known by their places in the list. Those that lie under the hull are hidden.
template <int dim>
class UpperHull
{
public:
  using Coordinates = std::array<double, dim>;
  using Simplex = std::array<unsigned int, dim + 1>;
  using Facet = std::array<unsigned int, dim>;
  static constexpr unsigned int none = -1U;

  /// The @p points must outlive it, and no height may be negative or far above the largest here.
  UpperHull(const std::vector<Coordinates> &points, const std::vector<double> &heights);
  ~UpperHull();

  /// Among the first @p count points; neighbours in the list are close to each other.
  std::vector<unsigned int> hidden(unsigned int count) const;

  /// Turns to a hidden @p point inside the hull, and gives the simplex over it.
  Simplex turn_to(unsigned int point);

  /// The facets that this point would be joined to, if it had that @p height.
  const std::vector<Facet> &horizon(double height);

  /// Gives this point that @p height, which may hide others.
  void raise(double height);

  /// The simplices that have one of the first @p count points, positively oriented, and the
  /// neighbour opposite each of their corners, or none.
  void list(unsigned int count, std::vector<Simplex> &simplices, std::vector<Simplex> &neighbours);

private:
  struct Cgal;
  std::unique_ptr<Cgal> cgal;
};
} // namespace maeig::exact
