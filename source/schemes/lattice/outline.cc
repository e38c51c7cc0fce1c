#include <maeig/base/per_dimension.h>
#include <maeig/geometry/convex/directions.h>
#include <maeig/schemes/lattice/outline.h>

#include <cstdint>
#include <map>

namespace maeig
{
namespace
{
/// The mean gap in the unit ball, times the power 2 / (d − 1) of the vertices. Derived in 2D, and
/// measured on the ball's outlines in 3D and 4D.
constexpr PerDimension<double> gap_constant{M_PI * M_PI / 6, 1.15, 1.04};

template <int dim>
std::vector<Point<dim>> rough_vertices(const ConvexSet<dim> &set, const Team &team)
{
  std::vector<Tensor<1, dim>> directions;
  for (const Point<dim> &direction : sample_directions<dim>(Counts(4, 2, 2)(dim)))
    directions.push_back(askew<dim>(0.2) * direction / direction.norm());
  std::vector<Point<dim>> points;
  on_each_rank(team.communicator, [&] {
    for (const SupportPoint<dim> &found : set.support_points(directions, 1e-6))
      points.push_back(found.x);
  });
  return points;
}

/// The support point of a face's normal.
template <int dim>
struct Candidate
{
  Point<dim> x;
  double gap;
  unsigned int plane;
};

/// Those of the @p candidates whose gap is above @p level and that no other makes needless.
template <int dim>
std::vector<Point<dim>> chosen(const Hull<dim> &hull, std::vector<Candidate<dim>> candidates,
                               const double level, const double most)
{
  candidates.erase(std::remove_if(candidates.begin(), candidates.end(),
                                  [&](const auto &candidate) { return candidate.gap <= level; }),
                   candidates.end());
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const auto &a, const auto &b) { return a.gap > b.gap; });
  std::vector<Point<dim>> points;
  std::vector<std::vector<unsigned int>> added_at(hull.vertices.size());
  for (const Candidate<dim> &candidate : candidates) {
    if (points.size() >= most)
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

/// Remembers the support points of the faces of an outline, most of which outlast a round.
template <int dim>
class FaceSupports
{
public:
  FaceSupports(const Outline<dim> &outline, const double slack) : outline(outline), slack(slack) {}

  std::vector<Candidate<dim>> of(const Hull<dim> &hull)
  {
    std::vector<Face> faces;
    for (const auto &plane : hull.face_planes())
      faces.push_back({place_on_curve(plane.normal), plane.normal, {}, faces.size()});
    std::sort(faces.begin(), faces.end(), [](const Face &a, const Face &b) {
      return std::pair(a.place, a.plane) < std::pair(b.place, b.plane);
    });
    std::vector<Face *> fresh;
    auto old = known.begin();
    for (Face &face : faces) {
      while (old != known.end() && old->place < face.place)
        ++old;
      if (old != known.end() && old->normal == face.normal)
        face.x = old->x;
      else
        fresh.push_back(&face);
    }

    const std::vector<SupportPoint<dim>> found = outline.support_points(
        fresh.size(), [&](const std::size_t k) { return fresh[k]->normal; }, slack);
    for (std::size_t k = 0; k < found.size(); ++k)
      fresh[k]->x = found[k].x;
    known = std::move(faces);

    std::vector<Candidate<dim>> candidates;
    for (const Face &face : known)
      candidates.push_back({face.x, -hull.face_planes()[face.plane].depth(face.x),
                            static_cast<unsigned int>(face.plane)});
    return candidates;
  }

private:
  struct Face
  {
    std::uint64_t place;
    Tensor<1, dim> normal;
    Point<dim> x;
    std::size_t plane;
  };

  /// On Morton's curve, which keeps most searches close to the last.
  static std::uint64_t place_on_curve(const Tensor<1, dim> &normal)
  {
    constexpr unsigned int bits = 15;
    std::uint64_t place = 0;
    for (unsigned int axis = 0; axis < dim; ++axis) {
      const auto digits = static_cast<std::uint64_t>((normal[axis] + 1.001) / 2.002 * (1U << bits));
      for (unsigned int bit = 0; bit < bits; ++bit)
        place |= (digits >> bit & 1U) << (dim * bit + axis);
    }
    return place;
  }

  const Outline<dim> &outline;
  double slack;
  std::vector<Face> known;
};
} // namespace

double mean_gap_of_a_ball(const unsigned int dim, const double vertices)
{
  return gap_constant(dim) * std::pow(vertices, -2.0 / (dim - 1));
}

double vertices_for_mean_gap(const unsigned int dim, const double gap)
{
  return std::pow(gap_constant(dim) / gap, (dim - 1) / 2.0);
}

template <int dim>
Outline<dim>::Outline(const ConvexSet<dim> &set, Team team) : set(set), team(std::move(team))
{
  become(std::make_shared<Hull<dim>>(rough_vertices(set, this->team)));
}

template <int dim>
void Outline<dim>::become(std::shared_ptr<const Hull<dim>> next)
{
  constexpr std::size_t most_for_a_picture = 1500;
  hull = set.polytope && next->vertices.size() == set.polytope->vertices.size() ? set.polytope
                                                                                : std::move(next);
  if (hull->vertices.size() <= most_for_a_picture)
    sketch = hull;
}

template <int dim>
std::vector<SupportPoint<dim>>
Outline<dim>::support_points(const std::size_t count,
                             const std::function<Tensor<1, dim>(std::size_t)> &direction,
                             const double slack) const
{
  const std::size_t length = 256 * set.bulk.task_factor;
  const Span all{0, count};
  return team.collect_from_all<SupportPoint<dim>>(
      all.n_blocks(length), [&](const std::size_t task, std::vector<SupportPoint<dim>> &points) {
        std::vector<Tensor<1, dim>> directions;
        for (std::size_t k = all.block(task, length).first; k < all.block(task, length).end; ++k) {
          const Tensor<1, dim> given = direction(k);
          directions.push_back(given / given.norm());
        }
        points = set.support_points(directions, slack);
      });
}

template <int dim>
void Outline<dim>::refine(const double count, const double least_gap)
{
  resolution = std::max(resolution, count);
  // The whole of a polytope needs no sample, which is worth some vertices more.
  const auto takes_all = [&] {
    constexpr double few_vertices = 500;
    return set.polytope && set.polytope->vertices.size() <=
                               std::min(count, std::max(few_vertices, 2.0 * hull->vertices.size()));
  };
  FaceSupports<dim> supports(*this, std::min(least_gap / 2, mean_gap_of_a_ball(dim, count) / 20));
  while (!takes_all() && !is_whole() && hull->vertices.size() < 0.9 * count) {
    std::vector<Candidate<dim>> candidates = supports.of(*hull);
    widest_gap = 0;
    for (const Candidate<dim> &candidate : candidates)
      widest_gap = std::max(widest_gap, candidate.gap);
    std::vector<Point<dim>> points =
        chosen(*hull, std::move(candidates), std::max(least_gap, widest_gap / 3),
               count - hull->vertices.size());
    if (points.empty())
      return;
    points.insert(points.end(), hull->vertices.begin(), hull->vertices.end());
    become(std::make_shared<Hull<dim>>(points));
  }
  if (takes_all())
    become(set.polytope);
}

MAEIG_INSTANTIATE_TO_4D(class Outline);
} // namespace maeig
