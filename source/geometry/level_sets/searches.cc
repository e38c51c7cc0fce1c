#include <maeig/geometry/convex/directions.h>
#include <maeig/geometry/level_sets/searches.h>

#include <boost/math/tools/minima.hpp>

namespace maeig
{
namespace
{
template <int dim>
using Function = std::function<double(const Point<dim> &)>;

/// The minimum over the coordinates from @p axis on, by nested line searches. Unlike a descent
/// method, this follows the narrow or creased valley of a thin domain or of max(f, g).
template <int dim>
double minimize(const Function<dim> &function, Point<dim> &point, const double radius,
                const unsigned int axis)
{
  if (axis == dim)
    return function(point);
  const Point<dim> centre = point;
  double lowest = std::numeric_limits<double>::infinity();
  const auto along_axis = [&](const double t) {
    if (lowest < 0)
      return lowest;
    Point<dim> trial = centre;
    trial[axis] += radius * t;
    const double value = minimize(function, trial, radius, axis + 1);
    if (value < lowest) {
      lowest = value;
      point = trial;
    }
    return value;
  };
  std::uintmax_t evaluations = 40;
  boost::math::tools::brent_find_minima(along_axis, -1.0, 1.0, std::numeric_limits<double>::digits,
                                        evaluations);
  return lowest;
}

/// For each inner one of @p steps + 1 equally spaced angles, how far the boundary turns there.
std::vector<double> turning_angles(const Projection<2> &project, const double first,
                                   const double step, const unsigned int steps)
{
  std::vector<Point<2>> points;
  for (unsigned int i = 0; i <= steps; ++i)
    points.push_back(project(direction_at(first + i * step)));
  std::vector<double> turns(steps + 1);
  for (unsigned int i = 1; i < steps; ++i) {
    const Tensor<1, 2> in = points[i] - points[i - 1];
    const Tensor<1, 2> out = points[i + 1] - points[i];
    turns[i] = std::atan2(in * cross_product_2d(out), in * out);
  }
  return turns;
}

/// Closes in on the sharpest turn near @p angle. It is a corner if it stays sharp at every scale.
std::optional<double> zoom_in(const Projection<2> &project, double angle, double step)
{
  constexpr unsigned int steps = 8;
  constexpr double least_turn = 2e-3;
  while (step > 1e-12) {
    step /= 2;
    const double first = angle - steps * step / 2;
    const std::vector<double> turns = turning_angles(project, first, step, steps);
    const auto sharpest = std::max_element(turns.begin(), turns.end());
    if (*sharpest < least_turn)
      return std::nullopt;
    angle = first + static_cast<double>(sharpest - turns.begin()) * step;
  }
  return angle;
}
} // namespace

template <int dim>
double minimize_until_negative(const Function<dim> &function, Point<dim> &point,
                               const double radius)
{
  return minimize(function, point, radius, 0);
}

template <int dim>
std::optional<Point<dim>> find_negative_point(const Function<dim> &function)
{
  Point<dim> best;
  double lowest = function(best);
  const auto consider = [&](const Point<dim> &point) {
    if (const double value = function(point); value < lowest && lowest >= 0) {
      lowest = value;
      best = point;
    }
  };

  const std::vector<Point<dim>> directions = sample_directions<dim>(Counts(32, 8, 4)(dim));
  for (int scale = -60; scale <= 100 && lowest >= 0; ++scale)
    for (const Point<dim> &direction : directions)
      consider(std::pow(2, scale / 4.0) * direction);

  const double reach = 4 * std::max(1.0, best.norm());
  for (int zoom = -1; zoom < 5 && lowest >= 0; ++zoom) {
    Point<dim> point = best;
    minimize(function, point, reach * std::pow(1e-3, zoom), 0);
    consider(point);
  }
  return lowest < 0 ? std::optional(best) : std::nullopt;
}

std::vector<double> find_corners(const Projection<2> &project)
{
  constexpr unsigned int samples = 2048;
  constexpr double step = 2 * M_PI / samples;
  const std::vector<double> turns = turning_angles(project, -2 * step, step, samples + 3);

  std::vector<double> corners;
  for (unsigned int i = 2; i < samples + 2; ++i) {
    const bool stands_out = turns[i] > 1.5 * std::min(turns[i - 1], turns[i + 1]);
    if (turns[i] < step || turns[i] < std::max(turns[i - 1], turns[i + 1]) || !stands_out)
      continue;
    const std::optional<double> corner = zoom_in(project, (i - 2) * step, step);
    const auto is_known = [&](const double known) {
      return std::abs(std::remainder(*corner - known, 2 * M_PI)) < step;
    };
    if (corner && std::none_of(corners.begin(), corners.end(), is_known))
      corners.push_back(*corner);
  }
  return corners;
}

MAEIG_INSTANTIATE_FUNCTION(minimize_until_negative);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(find_negative_point);
} // namespace maeig
