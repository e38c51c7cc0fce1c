#include <maeig/base/per_dimension.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/geometry/convex/directions.h>
#include <maeig/geometry/support/support_survey.h>

namespace maeig::support_survey
{
namespace
{
/// Rules of thumb.
struct SampleTuning
{
  /// Across a face of the cube of directions, and around a great circle.
  static constexpr PerDimension<unsigned int> steps{1024, 40, 10};
  static constexpr unsigned int steps_on_a_circle = 4096;
  /// A smooth body, which is round in its frame, has no larger radius of curvature.
  static constexpr double largest_radius = 8;
  /// A polytope with more is left to the lattice as if it were curved.
  static constexpr std::size_t most_vertices = 20000;
};

/// Unit directions on no usual kink.
template <int dim>
std::vector<Tensor<1, dim>> generic_directions(const unsigned int steps)
{
  std::vector<Tensor<1, dim>> directions;
  const Tensor<2, dim> rotation = askew<dim>(0.5);
  for (const Point<dim> &direction : sample_directions<dim>(steps))
    directions.push_back(rotation * direction / direction.norm());
  return directions;
}

template <int dim>
[[noreturn]] void refuse_as_not_convex(const SupportFunction<dim> &h,
                                       const Tensor<1, dim> &direction)
{
  throw InputError(support_entry,
                   format("it is not convex near the direction %s, and so is the support function "
                          "of no body. Sums, positive multiples and max() of support functions are "
                          "convex; an intersection has to be a Level set.",
                          point_text(h.for_the_user(direction))));
}

template <int dim>
void check_degree(const SupportFunction<dim> &h)
{
  constexpr std::array factors{1.0, 2.0, 0.37, 1e-2, 1e2};
  const std::vector<Tensor<1, dim>> directions = generic_directions<dim>(Counts(32, 8, 4)(dim));
  std::vector<Tensor<1, dim>> asked;
  for (const double factor : factors)
    for (const Tensor<1, dim> &direction : directions)
      asked.push_back(factor * direction);
  const std::vector<double> values = h.values(asked);
  const std::size_t count = directions.size();
  double size = 0;
  for (std::size_t k = 0; k < count; ++k)
    size = std::max(size, std::abs(values[k]));
  for (std::size_t k = count; k < values.size(); ++k) {
    const double factor = factors[k / count];
    if (const double miss = std::abs(values[k] / factor - values[k % count]); miss > 1e-5 * size)
      throw InputError(support_entry,
                       format("it is not of degree 1: it is %g at %s, and %g at %g times that. For "
                              "a ball of radius r, write r*norm([x, y%s]) in place of r.",
                              values[k % count], point_text(Point<dim>(asked[k % count])),
                              values[k], factor, std::string(", z, w", 3 * (dim - 2))));
    else if (miss > 1e-11 * size)
      throw InputError(support_entry,
                       format("at %s it is of degree 1 only to %.0e. Compute it in double "
                              "precision, and add no small constant.",
                              point_text(Point<dim>(asked[k])), miss / size));
  }
}

/// Support points that span the body however thin it is: each pair is across those before.
template <int dim>
std::vector<Point<dim>> spanning_points(const SupportFunction<dim> &h)
{
  std::vector<Point<dim>> points;
  for (const SupportPoint<dim> &found :
       h.points(generic_directions<dim>(Counts(64, 8, 4)(dim)), 1e-6))
    if (found.slack < 1e-3)
      points.push_back(found.x);
  Tensor<2, dim> rest = askew<dim>(0.8);
  for (unsigned int k = 0; k < dim; ++k) {
    const Tensor<1, dim> across = rest[k] / rest[k].norm();
    const std::vector<SupportPoint<dim>> ends = h.points({across, -across}, 0);
    points.insert(points.end(), {ends[0].x, ends[1].x});
    const Tensor<1, dim> chord = ends[0].x - ends[1].x;
    if (!(chord * across > 0))
      break;
    for (unsigned int j = k + 1; j < dim; ++j)
      rest[j] -= rest[j] * chord / (across * chord) * across;
  }
  return points;
}

/// Around each of a few great circles, h + h'' is the radius of curvature of a shadow of the body.
/// Returns the largest.
template <int dim>
double check_circles(const SupportFunction<dim> &h)
{
  constexpr unsigned int count = SampleTuning::steps_on_a_circle;
  constexpr double step = 2 * M_PI / count;
  std::vector<Tensor<1, dim>> directions;
  for (unsigned int circle = 0; circle < (Counts(1, 12, 24)(dim)); ++circle) {
    const Tensor<2, dim> axes = askew<dim>(0.3 + 1.7 * circle);
    for (unsigned int k = 0; k < count + 2; ++k)
      directions.push_back(std::cos(k * step) * axes[0] + std::sin(k * step) * axes[1]);
  }
  const std::vector<double> values = h.values(directions);
  double largest = 0;
  for (std::size_t k = 0; k < values.size(); ++k)
    if (k % (count + 2) >= 2) {
      const double bend = values[k] + values[k - 2] - 2 * std::cos(step) * values[k - 1];
      if (bend < -1e4 * h.frame.rounding_error())
        refuse_as_not_convex(h, directions[k - 1]);
      largest = std::max(largest, bend / (step * step));
    }
  return largest;
}

/// A corner is the support point of several directions in a row.
std::vector<double> corners_of(const SupportFunction<2> &h)
{
  std::vector<Tensor<1, 2>> directions;
  for (unsigned int k = 0; k <= SampleTuning::steps_on_a_circle; ++k)
    directions.push_back(direction_at(0.1 + 2 * M_PI * k / SampleTuning::steps_on_a_circle));
  const std::vector<SupportPoint<2>> found = h.points(directions, 0);
  std::vector<double> corners;
  for (std::size_t k = 1; k < found.size(); ++k)
    if (const Point<2> &x = found[k].x; x.distance(found[k - 1].x) < 100 * h.noise())
      corners.push_back(M_PI + std::atan2(-x[1], -x[0]));
  std::sort(corners.begin(), corners.end());
  const auto are_one = [](const double a, const double b) {
    return std::abs(std::remainder(a - b, 2 * M_PI)) < 1e-6;
  };
  corners.erase(std::unique(corners.begin(), corners.end(), are_one), corners.end());
  if (corners.size() > 1 && are_one(corners.front(), corners.back()))
    corners.pop_back();
  return corners;
}
} // namespace

template <int dim>
AffineMap<dim> frame_of(const DomainParameters &domain)
{
  const SupportFunction<dim> as_given(domain, {});
  check_degree(as_given);
  std::vector<Tensor<1, dim>> axes;
  for (unsigned int axis = 0; axis < dim; ++axis)
    axes.insert(axes.end(), {Point<dim>::unit_vector(axis), -Point<dim>::unit_vector(axis)});
  const std::vector<double> reaches = as_given.values(axes);
  AffineMap<dim> frame;
  for (unsigned int axis = 0; axis < dim; ++axis) {
    frame.offset[axis] = (reaches[2 * axis] - reaches[2 * axis + 1]) / 2;
    if ((frame.matrix[axis][axis] = (reaches[2 * axis] + reaches[2 * axis + 1]) / 2) < 0)
      refuse_as_not_convex(as_given, axes[2 * axis]);
  }
  for (unsigned int round = 0; round < 20 && frame.rounding_error() < 1e-8; ++round) {
    const auto step = round_frame(spanning_points(SupportFunction<dim>(domain, frame)));
    if (!step)
      break;
    frame = frame.after(*step).along_principal_axes();
    const Tensor<2, dim> stretch = step->matrix * transpose(step->matrix) - AffineMap<dim>().matrix;
    if (stretch.norm() + step->offset.norm() < 0.2)
      return frame;
  }
  throw InputError(support_entry,
                   format("its body is flat in %dD, or too thin for double precision. Check the "
                          "Dimension, or add a term that gives it some thickness.",
                          dim));
}

/// No support point may lie beyond the supporting plane of another direction.
template <int dim>
Findings examine(const SupportFunction<dim> &h)
{
  Findings findings{check_circles(h) < SampleTuning::largest_radius};
  const std::vector<Tensor<1, dim>> directions = generic_directions<dim>(SampleTuning::steps(dim));
  const std::vector<SupportPoint<dim>> found = h.points(directions, 1e-6);
  std::vector<Point<dim>> points(found.size());
  std::transform(found.begin(), found.end(), points.begin(), std::mem_fn(&SupportPoint<dim>::x));
  const Hull<dim> hull(points);
  unsigned int vertex = 0;
  double worst = 1e-10 + 1000 * h.noise();
  std::optional<std::size_t> dent;
  for (std::size_t k = 0; k < found.size(); ++k) {
    vertex = hull.farthest(directions[k], vertex);
    if (const double beyond = directions[k] * (hull.vertices[vertex] - points[k]) - found[k].slack;
        beyond > worst) {
      worst = beyond;
      dent = k;
    }
  }
  if (dent)
    refuse_as_not_convex(h, directions[*dent]);
  const double longest_edge = SampleTuning::largest_radius * M_PI / SampleTuning::steps(dim);
  for (const std::vector<unsigned int> &face : hull.faces)
    findings.seems_smooth = findings.seems_smooth &&
                            hull.vertices[face[0]].distance(hull.vertices[face[1]]) < longest_edge;
  if constexpr (dim == 2)
    findings.corners = corners_of(h);
  return findings;
}

/// The hull of support points lies in the body. Each of its faces that the body passes shows a
/// further vertex, and once none does, it is the whole body.
template <int dim>
std::optional<Hull<dim>> polytope_of(const SupportFunction<dim> &h)
{
  const double tolerance = 1e-13 + 100 * h.noise() + Hull<dim>::precision;
  std::vector<Tensor<1, dim>> directions = generic_directions<dim>(Counts(256, 12, 5)(dim));
  const std::vector<SupportPoint<dim>> here = h.points(directions, 0, true);
  for (Tensor<1, dim> &direction : directions)
    direction += 1e-5 * across(direction)[0];
  const std::vector<SupportPoint<dim>> beside = h.points(directions, 0, true);
  std::size_t moved = 0;
  std::vector<Point<dim>> points;
  const auto add = [&](const Point<dim> &x, const std::size_t from) {
    if (std::none_of(points.begin() + from, points.end(),
                     [&](const Point<dim> &known) { return known.distance(x) <= tolerance; }))
      points.push_back(x);
  };
  for (std::size_t k = 0; k < here.size(); ++k) {
    moved += here[k].x.distance(beside[k].x) > tolerance ? 1 : 0;
    add(here[k].x, 0);
  }
  // A few cross a kink.
  if (moved > here.size() / 100)
    return std::nullopt;
  while (points.size() <= SampleTuning::most_vertices) {
    const Hull<dim> hull(points);
    directions.clear();
    for (const auto &plane : hull.face_planes())
      directions.push_back(plane.normal);
    const std::vector<SupportPoint<dim>> found = h.points(directions, 0, true);
    points = hull.vertices;
    bool is_whole = true;
    for (std::size_t k = 0; k < found.size(); ++k)
      if (const double depth = hull.face_planes()[k].depth(found[k].x); depth < -tolerance)
        add(found[k].x, hull.vertices.size());
      else
        is_whole = is_whole && found[k].slack - depth <= 2 * tolerance;
    if (points.size() == hull.vertices.size())
      return is_whole ? std::optional(hull) : std::nullopt;
  }
  return std::nullopt;
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(frame_of);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(examine);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(polytope_of);
} // namespace maeig::support_survey
