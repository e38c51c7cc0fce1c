#include <maeig/base/exact_predicates.h>
#include <maeig/base/impatience.h>
#include <maeig/geometry/convex/hull.h>

#include <set>

namespace maeig
{
namespace
{
template <int dim>
std::vector<std::array<double, dim>> to_arrays(const std::vector<Point<dim>> &points)
{
  std::vector<std::array<double, dim>> arrays(points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    for (unsigned int axis = 0; axis < dim; ++axis)
      arrays[i][axis] = points[i][axis];
  return arrays;
}

template <int dim>
std::vector<Point<dim>> to_points(const std::vector<std::array<double, dim>> &arrays)
{
  std::vector<Point<dim>> points(arrays.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    for (unsigned int axis = 0; axis < dim; ++axis)
      points[i][axis] = arrays[i][axis];
  return points;
}

/// Calls @p visit(edges, volume) for simplices that fill the hull; their edges start at @p apex.
template <int dim, typename Visitor>
void for_each_simplex(const Hull<dim> &hull, const Point<dim> &apex, const Visitor &visit)
{
  for (const std::vector<unsigned int> &face : hull.faces)
    for (std::size_t first = 0; first + dim <= face.size(); ++first) {
      Tensor<2, dim> edges;
      for (unsigned int v = 0; v < dim; ++v)
        edges[v] = hull.vertices[face[v == 0 ? 0 : first + v]] - apex;
      visit(edges, std::abs(determinant(edges)) / factorial_of(dim));
    }
}

/// Such as the tip of a cone. To pass all its edges for each of its faces would take quadratic
/// time.
bool is_hub(const std::vector<unsigned int> &neighbours)
{
  return neighbours.size() > 200;
}

/// From @p start to the farthest vertex in that @p direction, or to one that @p ends_the_way.
template <int dim, typename Predicate>
unsigned int climb(const std::vector<Point<dim>> &vertices,
                   const std::vector<std::vector<unsigned int>> &neighbours,
                   const Tensor<1, dim> &direction, unsigned int start,
                   const Predicate &ends_the_way)
{
  // Each step is judged by its own edge, so that rounding can neither stop it at a short one nor
  // lead it around a flat face.
  const double rounding = 1e-30 * direction.norm_square();
  for (unsigned int last = -1U;
       std::exchange(last, start) != start && !ends_the_way(neighbours[last]);) {
    double highest = 0;
    for (const unsigned int next : neighbours[last]) {
      const Tensor<1, dim> edge = vertices[next] - vertices[last];
      if (const double rise = direction * edge;
          rise > highest && rise * rise > rounding * edge.norm_square()) {
        highest = rise;
        start = next;
      }
    }
  }
  return start;
}

/// The same for the @p normal of a triangle, whose corners are nearly the farthest already.
template <int dim>
unsigned int climb_from(const std::vector<unsigned int> &face, const Tensor<1, dim> &normal,
                        const std::vector<Point<dim>> &vertices,
                        const std::vector<std::vector<unsigned int>> &neighbours)
{
  return climb(vertices, neighbours, normal, face[is_hub(neighbours[face[0]]) ? 1 : 0], is_hub);
}

template <int dim>
Tensor<2, dim> cholesky_factor(const Tensor<2, dim> &matrix)
{
  Tensor<2, dim> factor;
  for (unsigned int i = 0; i < dim; ++i)
    for (unsigned int j = 0; j <= i; ++j) {
      const double rest = matrix[i][j] - factor[i] * factor[j];
      factor[i][j] = i == j ? std::sqrt(rest) : rest / factor[j][j];
    }
  return factor;
}

bool is_closed_surface(const std::vector<std::vector<unsigned int>> &faces)
{
  std::map<std::pair<unsigned int, unsigned int>, int> faces_at_edge;
  for (const std::vector<unsigned int> &face : faces) {
    if (face.size() < 3)
      return false;
    for (std::size_t i = 0; i < face.size(); ++i)
      ++faces_at_edge[std::minmax(face[i], face[(i + 1) % face.size()])];
  }
  return std::all_of(faces_at_edge.begin(), faces_at_edge.end(),
                     [](const auto &edge) { return edge.second == 2; });
}

/// Drops each point that is within @p tolerance of an earlier one that is kept.
template <int dim>
std::vector<Point<dim>> without_near_copies(const std::vector<Point<dim>> &points,
                                            const double tolerance)
{
  // Along a direction that no flat face is likely to have as its normal.
  const Tensor<1, dim> direction = to_point<dim>({0.47, 0.59, 0.63, 0.17});
  std::multimap<double, Point<dim>> by_height;
  std::vector<Point<dim>> distinct;
  for (const Point<dim> &point : points) {
    const double height = direction * point;
    if (std::none_of(by_height.lower_bound(height - tolerance),
                     by_height.upper_bound(height + tolerance),
                     [&](const auto &kept) { return kept.second.distance(point) <= tolerance; })) {
      by_height.emplace(height, point);
      distinct.push_back(point);
    }
  }
  return distinct;
}

/// The vertices of the @p face are ascending.
bool has_all(const std::vector<unsigned int> &face, const std::vector<unsigned int> &vertices)
{
  return std::all_of(vertices.begin(), vertices.end(), [&](const unsigned int vertex) {
    return std::binary_search(face.begin(), face.end(), vertex);
  });
}

void sort_around(const Tensor<1, 3> &normal, const std::vector<Point<3>> &vertices,
                 std::vector<unsigned int> &face)
{
  if (face.empty())
    return;
  const Point<3> centre = mean(vertices, face);
  const Tensor<1, 3> first = vertices[face[0]] - centre;
  const Tensor<1, 3> second = cross_product_3d(normal, first);
  const auto angle = [&](const unsigned int v) {
    return std::atan2((vertices[v] - centre) * second, (vertices[v] - centre) * first);
  };
  std::sort(face.begin(), face.end(),
            [&](const auto a, const auto b) { return angle(a) < angle(b); });
}
} // namespace

template <int dim>
Hull<dim>::Hull(const std::vector<Point<dim>> &points)
{
  Impatience::heed();
  std::vector<Tensor<1, dim>> normals;
  if constexpr (dim <= 3) {
    exact::Simplices<dim> hull = exact::convex_hull(to_arrays(points));
    vertices = to_points<dim>(hull.points);
    faces = std::move(hull.cells);
    Assert(faces.size() == (dim == 2 ? vertices.size() : 2 * vertices.size() - 4),
           dealii::ExcMessage("The faces of a hull break Euler's formula."));
  } else {
    const std::vector<Point<dim>> distinct = without_near_copies(points, precision / 10);
    std::vector<unsigned int> numbers(distinct.size(), -1U);
    std::vector<joggled::Coordinates> moved = to_arrays(distinct);
    for (const auto &[corners, normal] : joggled::faces_of_hull(moved)) {
      faces.emplace_back();
      for (const unsigned int corner : corners) {
        if (numbers[corner] == -1U) {
          numbers[corner] = vertices.size();
          vertices.push_back(distinct[corner]);
          joggled_vertices.push_back(to_point<dim>({moved[corner].begin(), moved[corner].end()}));
        }
        faces.back().push_back(numbers[corner]);
      }
      normals.push_back(to_point<dim>({normal.begin(), normal.end()}));
    }
  }
  Assert(vertices.size() > dim, dealii::ExcMessage("The points of a hull are flat."));
  find_neighbours();
  find_planes(normals);
}

template <int dim>
void Hull<dim>::find_neighbours()
{
  neighbours.resize(vertices.size());
  for (const std::vector<unsigned int> &face : faces)
    for (const unsigned int from : face)
      std::copy_if(face.begin(), face.end(), std::back_inserter(neighbours[from]),
                   [&](const unsigned int to) { return to != from; });
  for (std::vector<unsigned int> &list : neighbours) {
    std::sort(list.begin(), list.end());
    list.erase(std::unique(list.begin(), list.end()), list.end());
  }
}

template <int dim>
unsigned int Hull<dim>::farthest(const Tensor<1, dim> &direction, unsigned int start) const
{
  AssertIndexRange(start, neighbours.size());
  return climb(to_climb(), neighbours, direction, start,
               [](const auto & /*edges*/) { return false; });
}

/// They are connected, since the hull is convex.
template <int dim>
std::vector<unsigned int> Hull<dim>::vertices_near(const Plane &plane, const double tolerance) const
{
  const std::vector<unsigned int> &face = faces[plane.face];
  std::vector<unsigned int> reached{climb_from(face, plane.normal, vertices, neighbours)};
  std::set<unsigned int> found{reached[0]};
  const auto visit = [&](const std::vector<unsigned int> &candidates) {
    for (const unsigned int next : candidates)
      if (plane.depth(vertices[next]) <= tolerance && found.insert(next).second)
        reached.push_back(next);
  };
  visit(face);
  for (std::size_t k = 0; k < reached.size(); ++k)
    if (!is_hub(neighbours[reached[k]]))
      visit(neighbours[reached[k]]);
  return {found.begin(), found.end()};
}

template <int dim>
Tensor<1, dim> Hull<dim>::span_of(const std::vector<unsigned int> &face) const
{
  return normal_through<dim>([&](const unsigned int k) { return vertices[face[k]]; });
}

template <int dim>
void Hull<dim>::find_planes(const std::vector<Tensor<1, dim>> &normals)
{
  const Point<dim> centre = mean_of_all(vertices);
  for (unsigned int index = 0; index < faces.size(); ++index) {
    const std::vector<unsigned int> &face = faces[index];
    const Point<dim> &corner = vertices[face[0]];
    Tensor<1, dim> normal = span_of(face);
    const double area = normal.norm();
    // Qhull's normal is that of the joggled corners, and so the better one only for a sliver.
    if (!normals.empty() && area < 10 * precision)
      normal = normals[index];
    else if (area == 0)
      continue;
    else
      normal /= normal * (corner - centre) > 0 ? area : -area;
    // The normal of a sliver is inexact, so its plane is moved out until it supports the hull.
    double offset = normal * corner;
    if (precision > 0 || area < 1e-4 * std::pow(corner.distance(centre), dim - 1))
      offset =
          std::max(offset, normal * vertices[climb_from(face, normal, to_climb(), neighbours)]);
    planes.push_back({normal, offset, area, index});
  }
}

template <>
void Hull<2>::drop_flat_corners(const double tolerance)
{
  std::vector<Point<2>> corners = vertices;
  for (std::size_t i = 0; i < corners.size() && corners.size() > 3;) {
    const Point<2> &before = corners[(i + corners.size() - 1) % corners.size()];
    const Tensor<1, 2> chord = corners[(i + 1) % corners.size()] - before;
    if (std::abs(cross_product_2d(chord) * (corners[i] - before)) <= tolerance * chord.norm())
      corners.erase(corners.begin() + static_cast<long>(i));
    else
      ++i;
  }
  *this = Hull(corners);
}

template <>
void Hull<3>::merge_coplanar_faces(const double tolerance)
{
  if (const auto distinct = without_near_copies(vertices, tolerance);
      distinct.size() < vertices.size())
    *this = Hull(distinct);

  // Large triangles have the most exact planes, and absorb the others.
  std::vector<Plane> candidates = planes;
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const auto &a, const auto &b) { return a.area > b.area; });
  std::vector<Plane> kept;
  std::vector<std::vector<unsigned int>> merged;
  std::vector<unsigned int> large;
  std::vector<std::vector<unsigned int>> faces_at_vertex(vertices.size());
  for (const Plane &plane : candidates) {
    // Each triangle of a large face would find that face again, at the cost of all its vertices.
    if (std::any_of(large.begin(), large.end(),
                    [&](const auto k) { return has_all(merged[k], faces[plane.face]); }))
      continue;
    const std::vector<unsigned int> face = vertices_near(plane, tolerance);
    const auto shares_an_area = [&](const unsigned int other) {
      return has_all(merged[other], face);
    };
    const std::vector<unsigned int> &others = faces_at_vertex[*std::min_element(
        face.begin(), face.end(), [&](const auto a, const auto b) {
          return faces_at_vertex[a].size() < faces_at_vertex[b].size();
        })];
    if (face.size() < 3 || std::any_of(others.begin(), others.end(), shares_an_area))
      continue;
    for (const unsigned int v : face)
      faces_at_vertex[v].push_back(merged.size());
    if (face.size() > 100)
      large.push_back(merged.size());
    kept.emplace_back(plane).face = merged.size();
    merged.push_back(face);
  }

  for (std::size_t f = 0; f < merged.size(); ++f) {
    std::vector<unsigned int> &face = merged[f];
    const auto is_no_corner = [&](const unsigned int v) { return faces_at_vertex[v].size() < 3; };
    face.erase(std::remove_if(face.begin(), face.end(), is_no_corner), face.end());
    sort_around(kept[f].normal, vertices, face);
  }
  // Planes that are as far apart as the tolerance may not fit together; the triangles always do.
  if (is_closed_surface(merged)) {
    faces = merged;
    planes = kept;
  }
}

template <int dim>
Hull<dim> Hull<dim>::simplified(const double tolerance) const
{
  Hull result = *this;
  if constexpr (dim == 2)
    result.drop_flat_corners(tolerance);
  else if constexpr (dim == 3)
    result.merge_coplanar_faces(tolerance);
  return result;
}

template <int dim>
double Hull<dim>::depth(const Point<dim> &point) const
{
  double least = std::numeric_limits<double>::infinity();
  for (const Plane &plane : planes)
    least = std::min(least, plane.depth(point));
  return least;
}

template <int dim>
Point<dim> Hull<dim>::exit(const Point<dim> &direction) const
{
  double gauge = 0;
  for (const Plane &plane : planes)
    gauge = std::max(gauge, plane.normal * direction / plane.offset);
  return direction / gauge;
}

template <int dim>
std::optional<unsigned int> Hull<dim>::point_inside(const std::vector<Point<dim>> &points,
                                                    double tolerance) const
{
  // The plane of a thin face is tilted by far more than the precision, and then moved out.
  tolerance += 100 * precision;
  const std::vector<std::array<double, dim>> corners = to_arrays(vertices);
  const std::set<std::array<double, dim>> is_corner(corners.begin(), corners.end());
  const std::vector<std::array<double, dim>> candidates = to_arrays(points);
  // Among many faces, the one on the ray through a point is found by climbing among their poles.
  const Point<dim> centre = mean_of_all(vertices);
  std::optional<Hull> poles;
  if (planes.size() > 1000 && std::count_if(candidates.begin(), candidates.end(), [&](auto &point) {
                                return is_corner.count(point) == 0;
                              }) > 1000) {
    std::vector<Point<dim>> list;
    for (const Plane &plane : planes)
      list.emplace_back(plane.normal / plane.depth(centre));
    poles.emplace(list);
  }
  unsigned int pole = 0;
  const auto depth_of = [&](const Point<dim> &point) {
    if (!poles)
      return depth(point);
    const Point<dim> &nearest = poles->vertices[pole = poles->farthest(point - centre, pole)];
    return (1 - nearest * (point - centre)) / nearest.norm();
  };
  std::optional<unsigned int> deepest;
  for (unsigned int i = 0; i < points.size(); ++i)
    if (const double found = is_corner.count(candidates[i]) == 0 ? depth_of(points[i]) : 0;
        found > tolerance) {
      tolerance = found;
      deepest = i;
    }
  return deepest;
}

template <int dim>
double Hull<dim>::volume() const
{
  double sum = 0;
  for_each_simplex(*this, mean_of_all(vertices),
                   [&](const auto & /*edges*/, const double part) { sum += part; });
  return sum;
}

template <int dim>
AffineMap<dim> Hull<dim>::inertia_frame() const
{
  const Point<dim> apex = mean_of_all(vertices);
  const double total = volume();
  Tensor<1, dim> centroid;
  Tensor<2, dim> moments;
  for_each_simplex(*this, apex, [&](const Tensor<2, dim> &edges, const double part) {
    Tensor<1, dim> sum;
    for (unsigned int v = 0; v < dim; ++v)
      sum += edges[v];
    centroid += part / total / (dim + 1) * sum;
    moments += part / total / ((dim + 1) * (dim + 2)) *
               (transpose(edges) * edges + outer_product(sum, sum));
  });
  return {cholesky_factor<dim>((dim + 2) * (moments - outer_product(centroid, centroid))),
          apex + centroid};
}

template <int dim>
std::optional<AffineMap<dim>> round_frame(const std::vector<Point<dim>> &points)
{
  // First the bounding box, then a large simplex: each step is well conditioned after the last.
  AffineMap<dim> box;
  for (unsigned int axis = 0; axis < dim; ++axis) {
    const auto [low, high] =
        std::minmax_element(points.begin(), points.end(),
                            [&](const auto &a, const auto &b) { return a[axis] < b[axis]; });
    box.offset[axis] = (*low)[axis];
    box.matrix[axis][axis] = (*high)[axis] - (*low)[axis];
  }
  if (!std::isnormal(box.determinant()))
    return std::nullopt;

  std::vector<Point<dim>> rest = box.preimages(points);
  AffineMap<dim> simplex;
  simplex.offset = rest.front();
  for (Point<dim> &point : rest)
    point -= simplex.offset;
  Tensor<2, dim> heights;
  for (unsigned int k = 0; k < dim; ++k) {
    heights[k] = *std::max_element(rest.begin(), rest.end(), [](const auto &a, const auto &b) {
      return a.square() < b.square();
    });
    if (!(heights[k].norm() > 1000 * box.rounding_error()))
      return std::nullopt;
    for (Point<dim> &point : rest)
      point -= (point * heights[k]) / heights[k].norm_square() * heights[k];
  }
  if (determinant(heights) < 0)
    heights[0] *= -1;
  simplex.matrix = transpose(heights);

  const AffineMap<dim> rough = box.after(simplex);
  return rough.after(Hull<dim>(rough.preimages(points)).inertia_frame()).along_principal_axes();
}

MAEIG_INSTANTIATE_TO_4D(class Hull);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(round_frame);
} // namespace maeig
