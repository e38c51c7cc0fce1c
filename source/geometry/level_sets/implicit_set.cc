#include <maeig/base/impatience.h>
#include <maeig/geometry/level_sets/implicit_set.h>
#include <maeig/input/formulas/level_sets.h>

#include <boost/math/tools/toms748_solve.hpp>

namespace maeig
{
template <int dim>
ImplicitSet<dim>::ImplicitSet(const Expression &formula, const AffineMap<dim> &frame)
    : frame(frame), walls(limits_of(formula))
{
  walls.insert(walls.begin(), formula);
}

template <int dim>
double ImplicitSet<dim>::value(const Point<dim> &point) const
{
  constexpr double huge = 1e100;
  std::array<double, dim> x{};
  frame(point).unroll(x.begin(), x.end());
  const double result = formula().evaluate(x.data());
  return std::isnan(result) ? huge : std::clamp(result, -huge, huge);
}

template <int dim>
std::optional<Point<dim>> ImplicitSet<dim>::exit(const Point<dim> &direction,
                                                 const double reach) const
{
  Impatience::heed();
  double outer = 1.25 / direction.norm();
  for (; contains(outer * direction); outer *= 2)
    if (direction.norm() * outer > reach)
      return std::nullopt;
  for (; !contains(outer / 2 * direction); outer /= 2)
    if (!std::isnormal(outer))
      return Point<dim>();

  const auto along_ray = [&](const double t) { return for_a_root_search(value(t * direction)); };
  std::uintmax_t evaluations = 300;
  const auto [low, high] = boost::math::tools::toms748_solve(
      along_ray, outer / 2, outer, boost::math::tools::eps_tolerance<double>(), evaluations);
  return (low + high) / 2 * direction;
}

template <int dim>
Jet<dim> ImplicitSet<dim>::distance(const Point<dim> &point) const
{
  const JetPoint<dim> x(frame(point), frame.matrix);
  Jet<dim> nearest{-std::numeric_limits<double>::max()};
  for (const Expression &wall : walls) {
    const Jet<dim> jet = evaluate(wall, x);
    const double slope = jet.gradient.norm();
    if (&wall == &formula()) {
      nearest = std::isnormal(slope) && !std::isnan(jet.value) ? jet * (1 / slope) : nearest;
      continue;
    }
    // On a limit, the formula's own derivatives are noise. One in a branch that is not taken can be
    // positive inside the set.
    const double beyond = jet.value / slope;
    if (slope > 1e-6 * jet.hessian.norm() && beyond < tolerance() &&
        beyond > std::min(nearest.value, -0.01 * tolerance()))
      nearest = jet * (1 / slope);
  }
  return nearest;
}

template <int dim>
Jet<dim> ImplicitSet<dim>::gauge_at_boundary(const Point<dim> &point) const
{
  const Jet<dim> wall = distance(point);
  const double height = wall.gradient * point;
  const Tensor<2, dim> along_wall =
      AffineMap<dim>().matrix - outer_product(point / height, wall.gradient);
  return {1, wall.gradient / height, transpose(along_wall) * wall.hessian * along_wall / height};
}

template <int dim>
Jet<dim> ImplicitSet<dim>::gauge_on_ray(const Point<dim> &point) const
{
  const std::optional<Point<dim>> end = exit(point);
  if (!end)
    return {};
  Jet<dim> result = gauge_at_boundary(*end);
  result.value = point.norm() / end->norm();
  result.hessian /= result.value;
  return result;
}

template <int dim>
Jet<dim> ImplicitSet<dim>::gauge(const Point<dim> &point) const
{
  const auto is_finite = [](const Jet<dim> &jet) {
    return std::isfinite(jet.gradient.norm() + jet.hessian.norm());
  };
  if (point.norm() > 0)
    if (const Jet<dim> result = gauge_on_ray(point); is_finite(result))
      return result;
  // Nodes often lie exactly on an axis, where a formula such as |x|^1.5 has no second derivative.
  Point<dim> beside = point;
  for (unsigned int axis = 0; axis < dim; ++axis)
    beside[axis] += 1e-14 * std::sin(1.0 + axis);
  return gauge_on_ray(beside);
}

MAEIG_INSTANTIATE_TO_4D(class ImplicitSet);
} // namespace maeig
