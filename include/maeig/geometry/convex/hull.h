#pragma once

#include <maeig/base/joggled_hull.h>
#include <maeig/geometry/convex/affine_map.h>

#include <numeric>
#include <optional>

namespace maeig
{
/// A convex polytope.
template <int dim>
class Hull
{
public:
  struct Plane
  {
    /// Outward, of length 1.
    Tensor<1, dim> normal;
    double offset = 0;
    /// Of the face that gave the plane.
    double area = 0;
    unsigned int face = 0;

    double depth(const Point<dim> &point) const { return offset - normal * point; }
  };

  /// By how much it may miss one of its points, beyond rounding.
  static constexpr double precision = dim <= 3 ? 0 : joggled::precision;

  /// The hull of @p points, which must not be flat, with simplices as its faces. In 4D they must be
  /// about as wide in all directions.
  explicit Hull(const std::vector<Point<dim>> &points);

  /// The hull without the vertices and edges that change it by less than @p tolerance. In 4D it
  /// stays as it is.
  Hull simplified(double tolerance) const;

  /// The distance of @p point from the boundary if it is inside; negative outside.
  double depth(const Point<dim> &point) const;

  /// The deepest of @p points, if it is deeper than @p tolerance.
  std::optional<unsigned int> point_inside(const std::vector<Point<dim>> &points,
                                           double tolerance) const;

  /// Where the ray from the origin, which must be inside, through @p direction leaves the hull.
  Point<dim> exit(const Point<dim> &direction) const;

  /// The vertex that is the farthest in @p direction, found by climbing from @p start.
  unsigned int farthest(const Tensor<1, dim> &direction, unsigned int start) const;

  const Point<dim> &nearest_vertex(const Point<dim> &x) const
  {
    return *std::min_element(vertices.begin(), vertices.end(), [&](auto &a, auto &b) {
      return x.distance_square(a) < x.distance_square(b);
    });
  }

  /// Up to 3D, a face without area has none.
  const std::vector<Plane> &face_planes() const { return planes; }

  /// A normal of the @p face, of either sign, as long as the span of its first corners is large.
  Tensor<1, dim> span_of(const std::vector<unsigned int> &face) const;

  double volume() const;

  /// How many chains of a vertex, an edge and a face it has.
  double n_flags() const
  {
    double count = 0;
    for (const std::vector<unsigned int> &face : faces)
      count += factorial_of(dim - 1) * face.size();
    return count;
  }

  /// The map under which the unit ball has the hull's centroid and second moments.
  AffineMap<dim> inertia_frame() const;

  /// Counterclockwise in 2D.
  std::vector<Point<dim>> vertices;
  /// The vertices of each face, in order around it.
  std::vector<std::vector<unsigned int>> faces;

private:
  const std::vector<Point<dim>> &to_climb() const
  {
    return precision > 0 ? joggled_vertices : vertices;
  }

  void find_neighbours();
  /// The @p normals of the faces are found from their corners, unless they are given.
  void find_planes(const std::vector<Tensor<1, dim>> &normals);
  /// Those at most @p tolerance under the @p plane, ascending.
  std::vector<unsigned int> vertices_near(const Plane &plane, double tolerance) const;
  void drop_flat_corners(double tolerance);
  void merge_coplanar_faces(double tolerance);

  std::vector<Plane> planes;
  /// Of each vertex, along the edges of the simplices.
  std::vector<std::vector<unsigned int>> neighbours;
  /// In 4D: the vertices as Qhull has moved them. Among the true ones, a climb could end at a tiny
  /// edge.
  std::vector<Point<dim>> joggled_vertices;
};

/// The inertia frame of the hull of @p points, at any scale and aspect. Empty if they are flat.
template <int dim>
std::optional<AffineMap<dim>> round_frame(const std::vector<Point<dim>> &points);

template <int dim>
Point<dim> mean_of_all(const std::vector<Point<dim>> &points)
{
  return std::accumulate(points.begin(), points.end(), Point<dim>()) /
         static_cast<double>(points.size());
}

template <int dim>
Point<dim> mean(const std::vector<Point<dim>> &points, const std::vector<unsigned int> &indices)
{
  Point<dim> sum;
  for (const unsigned int i : indices)
    sum += points[i];
  return sum / static_cast<double>(indices.size());
}
} // namespace maeig
