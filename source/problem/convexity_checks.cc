#include <maeig/base/collective.h>
#include <maeig/geometry/convex/directions.h>
#include <maeig/geometry/convex/hull.h>
#include <maeig/problem/convexity_checks.h>

#include <numeric>
#include <random>

namespace maeig
{
namespace MPI = dealii::Utilities::MPI;

namespace
{
template <int dim>
std::vector<Point<dim>> thinned(const std::vector<Point<dim>> &points, const std::size_t count)
{
  std::vector<Point<dim>> kept;
  std::sample(points.begin(), points.end(), std::back_inserter(kept), count, std::minstd_rand());
  return kept;
}

/// Whether one of @p nodes lies in the plane of a face, well away from its edges.
template <int dim>
bool has_node_within(const std::vector<Point<dim>> &corners, const std::vector<Point<dim>> &nodes,
                     const double tolerance)
{
  Tensor<1, dim> normal = normal_through<dim>([&](const unsigned int k) { return corners[k]; });
  normal /= normal.norm();
  const auto is_off_the_edges = [&](const Point<dim> &node) {
    for (std::size_t i = 0; i < corners.size(); ++i) {
      Tensor<1, dim> offset = node - corners[i];
      if (const Tensor<1, dim> edge = corners[(i + 1) % corners.size()] - corners[i]; dim == 3)
        offset -= offset * edge / edge.norm_square() * edge;
      if (offset.norm() < 1e-4)
        return false;
    }
    return true;
  };
  return std::any_of(nodes.begin(), nodes.end(), [&](const Point<dim> &node) {
    return std::abs(normal * (node - corners[0])) < tolerance && is_off_the_edges(node);
  });
}

/// A bound on the rounding in @p function that is the same for all parts of @p points.
template <int dim, typename Function>
double noise_level(const std::vector<Point<dim>> &points, const Function &function)
{
  std::vector<double> values(points.size());
  std::transform(points.begin(), points.end(), values.begin(), function);
  const auto [low, high] = std::minmax_element(values.begin(), values.end());
  return 1e-7 * (*high - *low) + 1e-12 * (std::abs(*high) + std::abs(*low));
}

/// The extremes, over chords, of how far a function lies above the middle of the chord.
template <int dim>
struct Chords
{
  /// Heights up to @p noise count as none.
  template <typename Function>
  Chords(const std::vector<Point<dim>> &points, const Function &function, const double noise)
  {
    std::vector<double> values(points.size());
    std::transform(points.begin(), points.end(), values.begin(), function);

    double highest = noise;
    for (std::size_t i = 0; i < points.size(); ++i)
      for (std::size_t j = 0; j < i; ++j) {
        const Point<dim> middle = (points[i] + points[j]) / 2;
        const double height = function(middle) - (values[i] + values[j]) / 2;
        is_curved = is_curved || height < -noise;
        if (height > highest) {
          highest = height;
          concave_at = middle;
        }
      }
  }

  std::optional<Point<dim>> concave_at;
  bool is_curved = false;
};
} // namespace

template <int dim>
DomainSamples<dim> samples_in_space(const LagrangeSpace<dim> &space)
{
  DomainSamples<dim> samples;
  auto &[interior, boundary] = samples;
  constexpr double wanted = 50000;
  const NodeLayout &layout = space.layout();
  const double n_cells = MPI::sum(layout.n_cells(), layout.communicator());
  const auto per_axis = static_cast<unsigned int>(std::ceil(std::pow(wanted / n_cells, 1.0 / dim)));
  const auto sampler = CellSampler<dim>::at_gauss_points(space.has_simplices(), space.degree(),
                                                         space.has_simplices() ? 2 : per_axis);

  std::vector<Point<dim>> points;
  for (unsigned int cell = 0; cell < layout.n_cells(); ++cell) {
    space.positions(cell, sampler, points);
    interior.insert(interior.end(), points.begin(), points.end());
  }
  for (unsigned int i = 0; i < layout.n_owned(); ++i)
    if (layout.kinds[i] == NodeKind::boundary)
      boundary.push_back(space.position(i));
  interior = gathered_on_first_rank(layout.communicator(),
                                    thinned(interior, static_cast<std::size_t>(2 * wanted)));
  boundary = gathered_on_first_rank(layout.communicator(), boundary);
  return samples;
}

template <int dim>
DomainSamples<dim> samples_in_body(const Body<dim> &body, const AffineMap<dim> &placement)
{
  DomainSamples<dim> samples;
  auto &[interior, boundary] = samples;
  constexpr std::size_t wanted = 50000;
  std::minstd_rand generator;
  std::uniform_real_distribution<double> uniform(1e-6, 1);
  for (std::size_t k = 0; k < wanted; ++k) {
    const unsigned int flag = k % body.flags.size();
    Point<dim> s;
    for (unsigned int axis = 0; axis < dim; ++axis)
      s[axis] = std::pow(uniform(generator), 1.0 / (dim - axis));
    interior.push_back(placement(body.chart(flag, s).x));
    s[dim - 1] = 0;
    if (k < std::max<std::size_t>(2000, 2 * body.flags.size()))
      boundary.push_back(placement(body.chart(flag, s).x));
  }
  for (unsigned int flag = 0; flag < body.flags.size(); ++flag)
    boundary.push_back(placement(body.chart(flag, {}).x));
  return samples;
}

template <int dim>
DomainSamples<dim>::DomainSamples(const ConvexSet<dim> &set, const AffineMap<dim> &placement)
{
  constexpr unsigned int per_ray = 16;
  std::minstd_rand generator;
  std::uniform_real_distribution<double> uniform(0, 1 - 1e-6);
  for (const Point<dim> &end : set.projected(sample_directions<dim>(Counts(750, 22, 7)(dim)))) {
    boundary.push_back(placement(end));
    for (unsigned int k = 0; k < per_ray; ++k)
      interior.push_back(placement(std::pow(uniform(generator), 1.0 / dim) * end));
  }
  if (set.polytope)
    std::transform(set.polytope->vertices.begin(), set.polytope->vertices.end(),
                   std::back_inserter(boundary), placement);
}

template <int dim>
double DomainSamples<dim>::largest_on_boundary(const Function &function) const
{
  double largest = std::numeric_limits<double>::lowest();
  for (const Point<dim> &x : boundary)
    largest = std::max(largest, function(x));
  return largest;
}

template <int dim>
std::optional<AffineFunction<dim>>
DomainSamples<dim>::affine_on_boundary(const Function &function) const
{
  const auto count = static_cast<double>(boundary.size());
  const Point<dim> centre = std::accumulate(boundary.begin(), boundary.end(), Point<dim>()) / count;
  const double first = function(boundary.front());
  Tensor<2, dim> moments;
  Tensor<1, dim> covariance;
  double largest = 0;
  for (const Point<dim> &x : boundary) {
    const double value = function(x);
    moments += outer_product(x - centre, x - centre);
    covariance += (value - first) * (x - centre);
    largest = std::max(largest, std::abs(value));
  }
  AffineFunction<dim> fit{0, invert(moments) * covariance};
  fit.constant = first - fit(boundary.front());
  const auto fits = [&](const Point<dim> &x) {
    return std::abs(function(x) - fit(x)) <= 1e-13 * largest;
  };
  return std::all_of(boundary.begin(), boundary.end(), fits) ? std::optional(fit) : std::nullopt;
}

template <int dim>
std::optional<Point<dim>> DomainSamples<dim>::point_of_concavity(const Function &function,
                                                                 const bool must_curve) const
{
  const Chords<dim> chords(thinned(interior, 800), function, noise_level(interior, function));
  return must_curve && !chords.is_curved && !chords.concave_at ? interior.front()
                                                               : chords.concave_at;
}

template <int dim>
std::optional<Point<dim>>
point_of_concavity_on_flat_faces(const DomainSamples<dim> &samples,
                                 const typename DomainSamples<dim>::Function &function)
{
  const std::vector<Point<dim>> &boundary = samples.boundary;
  const double noise = noise_level(boundary, function);
  const AffineMap<dim> frame = round_frame(boundary).value();
  const std::vector<Point<dim>> nodes = frame.preimages(boundary);
  constexpr double tolerance = 1e-11;
  const Hull<dim> hull = Hull<dim>(nodes).simplified(tolerance);

  std::minstd_rand generator;
  std::exponential_distribution<double> share;
  for (const std::vector<unsigned int> &face : hull.faces) {
    // Nodes of a curved boundary span faces too, but no further node lies on those.
    std::vector<Point<dim>> corners(face.size());
    std::transform(face.begin(), face.end(), corners.begin(),
                   [&](const auto v) { return hull.vertices[v]; });
    if (!has_node_within(corners, nodes, 10 * tolerance))
      continue;

    std::vector<Point<dim>> points;
    for (std::size_t i = 0; i < corners.size(); ++i)
      for (int k = 0; k < 40; ++k)
        points.push_back(
            frame(corners[i] + k / 40.0 * (corners[(i + 1) % corners.size()] - corners[i])));
    for (int k = 0; k < 100; ++k) {
      Point<dim> sum;
      double weights = 0;
      for (const Point<dim> &corner : corners) {
        const double weight = share(generator);
        sum += weight * corner;
        weights += weight;
      }
      points.push_back(frame(sum / weights));
    }
    if (const Chords<dim> chords(thinned(points, 300), function, noise); chords.concave_at)
      return chords.concave_at;
  }
  return std::nullopt;
}

MAEIG_INSTANTIATE_TO_4D(class DomainSamples);
MAEIG_INSTANTIATE_FUNCTION(samples_in_space);
MAEIG_INSTANTIATE_FUNCTION(samples_in_body);
MAEIG_INSTANTIATE_FUNCTION(point_of_concavity_on_flat_faces);
} // namespace maeig
