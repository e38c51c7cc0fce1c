#include <maeig/geometry/directions.h>
#include <maeig/lattice/askew.h>
#include <maeig/lattice/outline.h>

#include <random>

namespace maeig
{
namespace
{
/// The error of a sampled number is taken as this many standard deviations.
constexpr double deviations = 3;

/// With so many evenly spread @p vertices.
template <int dim>
double mean_gap_of_a_ball(const double vertices)
{
  return dim == 2 ? M_PI * M_PI / (6 * vertices * vertices) : 1 / vertices;
}

template <int dim>
std::vector<Point<dim>> rough_vertices(const ConvexSet<dim> &set)
{
  SupportSearch<dim> search = set.search;
  std::vector<Point<dim>> points;
  for (const Point<dim> &direction : sample_directions<dim>(dim == 2 ? 4 : 2))
    points.push_back(search(askew<dim>(0.2) * direction / direction.norm(), 1e-6).x);
  return points;
}

/// Calls @p visit(direction, solid angle) for about @p count unit directions. One lies at random in
/// each cell of a grid on the faces of a cube, taken to and fro so that each is close to the last.
template <int dim, typename Visitor>
void for_each_direction(const double count, const Visitor &visit)
{
  const auto steps = static_cast<unsigned int>(std::pow(count / (2 * dim), 1.0 / (dim - 1))) + 1;
  const double step = M_PI / 2 / steps;
  const Tensor<2, dim> rotation = askew<dim>(0.9);
  std::mt19937 generator(steps);
  for (unsigned int face = 0; face < 2 * dim; ++face)
    for (unsigned int row = 0; row < (dim == 2 ? 1 : steps); ++row)
      for (unsigned int k = 0; k < steps; ++k) {
        const std::array places{row % 2 == 0 ? k : steps - 1 - k, row};
        Tensor<1, dim> x;
        x[face / 2] = face % 2 == 0 ? 1 : -1;
        double area = 1;
        for (unsigned int axis = 0; axis < dim - 1; ++axis) {
          const double t =
              std::tan((places[axis] + std::ldexp(generator(), -32)) * step - M_PI / 4);
          x[(face / 2 + 1 + axis) % dim] = t;
          area *= step * (1 + t * t);
        }
        visit(rotation * x / x.norm(), area / std::pow(x.norm(), dim));
      }
}

/// The barycentric coordinates of point @p index of a sequence that covers a face evenly.
template <int dim>
Tensor<1, dim> place_on_face(const double index)
{
  const auto fraction = [&](const double step) { return index * step - std::floor(index * step); };
  if constexpr (dim == 2) {
    const double t = fraction(0.6180339887498949);
    return Point<2>(t, 1 - t);
  } else {
    // The powers of the plastic number, which is to the plane what the golden one is to the line.
    const double s = fraction(0.7548776662466927);
    const double t = fraction(0.5698402909980532);
    return s + t < 1 ? Point<3>(s, t, 1 - s - t) : Point<3>(1 - s, 1 - t, s + t - 1);
  }
}

template <int dim>
Tensor<2, dim> corners_of(const Hull<dim> &hull, const std::vector<unsigned int> &face)
{
  Tensor<2, dim> corners;
  for (unsigned int k = 0; k < dim; ++k)
    corners[k] = hull.vertices[face[k]];
  return corners;
}
} // namespace

template <int dim>
Outline<dim>::Outline(const ConvexSet<dim> &set, const std::vector<Point<dim>> &vertices)
    : hull(vertices.empty() ? rough_vertices(set) : vertices), set(set)
{}

template <int dim>
bool Outline<dim>::is_whole() const
{
  return set.polytope && hull.vertices.size() == set.polytope->vertices.size();
}

template <int dim>
void Outline<dim>::refine(const double count)
{
  if (set.polytope && set.polytope->vertices.size() <= count)
    hull = *set.polytope;
  // Along an edge few vertices close the gap, and more would make the triangulation quadratic.
  const double least_gap = mean_gap_of_a_ball<dim>(count) / 10;
  std::map<std::array<double, dim>, Point<dim>> support_points;
  SupportSearch<dim> search = set.search;
  while (!is_whole() && hull.vertices.size() < 0.9 * count) {
    std::vector<Candidate> candidates;
    double widest = 0;
    for (const auto &plane : hull.face_planes()) {
      std::array<double, dim> normal{};
      plane.normal.unroll(normal.begin(), normal.end());
      const auto [known, is_new] = support_points.try_emplace(normal);
      if (is_new)
        known->second = search(plane.normal, least_gap / 2).x;
      candidates.push_back({known->second, -plane.depth(known->second),
                            static_cast<unsigned int>(candidates.size())});
      widest = std::max(widest, candidates.back().gap);
    }
    std::vector<Point<dim>> points = chosen(std::move(candidates), std::max(least_gap, widest / 3),
                                            count - hull.vertices.size());
    if (points.empty())
      return;
    points.insert(points.end(), hull.vertices.begin(), hull.vertices.end());
    hull = Hull<dim>(points);
  }
}

template <int dim>
std::vector<Point<dim>> Outline<dim>::chosen(std::vector<Candidate> candidates, const double level,
                                             const double most) const
{
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const Candidate &a, const Candidate &b) { return a.gap > b.gap; });
  std::vector<Point<dim>> points;
  std::vector<std::vector<unsigned int>> added_at(hull.vertices.size());
  for (const Candidate &candidate : candidates) {
    if (candidate.gap <= level || points.size() >= most)
      break;
    const auto &plane = hull.face_planes()[candidate.plane];
    const std::vector<unsigned int> &face = hull.faces[plane.face];
    const auto serves = [&](const unsigned int point) {
      return plane.normal * (candidate.x - points[point]) <= level;
    };
    if (std::any_of(face.begin(), face.end(), [&](const unsigned int vertex) {
          return std::any_of(added_at[vertex].begin(), added_at[vertex].end(), serves);
        }))
      continue;
    for (const unsigned int vertex : face)
      added_at[vertex].push_back(points.size());
    points.push_back(candidate.x);
  }
  return points;
}

template <int dim>
Sampled Outline<dim>::volume() const
{
  // Two halves of the rays through each face show how far their mean is off. On a fine outline rays
  // cost little beside the lattice.
  const auto rays_per_half =
      static_cast<unsigned int>(std::max(8.0, std::sqrt(hull.faces.size()) / 12));
  Sampled sum;
  double index = 0;
  for (const std::vector<unsigned int> &face : hull.faces) {
    const Tensor<2, dim> corners = corners_of(hull, face);
    const double cone = std::abs(determinant(corners)) / (dim == 2 ? 2 : 6);
    std::array<double, 2> halves{};
    for (double &half : halves)
      for (unsigned int ray = 0; ray < rays_per_half; ++ray) {
        const Point<dim> x(place_on_face<dim>(++index) * corners);
        half += cone / (2 * rays_per_half) * std::pow(set.project(x).norm() / x.norm(), dim);
      }
    sum.value += halves[0] + halves[1];
    sum.error += (halves[0] - halves[1]) * (halves[0] - halves[1]);
  }
  return {sum.value, deviations * std::sqrt(sum.error)};
}

template <int dim>
Sampled Outline<dim>::weighted_gap(const Weight &weight, const double directions) const
{
  if (is_whole())
    return {};
  SupportSearch<dim> search = set.search;
  unsigned int vertex = 0;
  Sampled sum;
  double last_term = 0;
  double variance = 0;
  // The slack then adds about a tenth of the error of the sampling.
  const double slack = 3 * mean_gap_of_a_ball<dim>(directions) / std::sqrt(directions);
  for_each_direction<dim>(directions, [&](const Tensor<1, dim> &direction, const double angle) {
    vertex = hull.farthest(direction, vertex);
    const Point<dim> &x = hull.vertices[vertex];
    const SupportPoint<dim> found = search(direction, slack);
    const double factor = angle * weight(direction, direction * x);
    const double term = factor * std::max(direction * (found.x - x) + found.slack / 2, 0.0);
    sum.value += term;
    sum.error += factor * found.slack / 2;
    variance += std::pow(term - std::exchange(last_term, term), 2) / 2;
  });
  // Neighbours differ about twice as much as two directions in one cell would.
  sum.error += deviations / 2 * std::sqrt(variance);
  return sum;
}

template class Outline<2>;
template class Outline<3>;
} // namespace maeig
