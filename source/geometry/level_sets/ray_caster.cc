#include <maeig/geometry/level_sets/quadric.h>
#include <maeig/geometry/level_sets/ray_caster.h>

#include <boost/math/tools/toms748_solve.hpp>

namespace maeig
{
template <int dim>
RayCaster<dim>::RayCaster(const ImplicitSet<dim> &set)
{
  const Expression formula = set.formula().without_repeats();
  std::vector<std::optional<Quadric<dim>>> forms;
  std::vector<std::optional<Expression::Id>> new_ids(formula.last() + 1);
  const auto new_id = [&](const Expression::Id id) {
    if (!new_ids[id] && forms[id]->g.norm() == 0) {
      new_ids[id] = outer.constant(forms[id]->c);
    } else if (!new_ids[id]) {
      new_ids[id] = outer.variable(inner.size());
      inner.push_back({forms[id]->c, forms[id]->g});
    }
    return *new_ids[id];
  };
  for (Expression::Id id = 0; id <= formula.last(); ++id)
    if (Term term = formula[id];
        !forms.emplace_back(quadric_of(term, forms, set.frame)) || forms[id]->degree == 2) {
      if (term.operation == Operation::power && formula.constant_value(term.arguments[1]) == 2.0)
        term = {Operation::multiply, {term.arguments[0], term.arguments[0]}};
      for (unsigned int k = 0; k < term.n_arguments(); ++k)
        term.arguments[k] = new_id(term.arguments[k]);
      new_ids[id] = outer.append(term);
    }
  outer = outer.part(new_id(formula.last()));
}

template <int dim>
const double *RayCaster<dim>::arguments_at(const Point<dim> &x) const
{
  thread_local std::vector<double> arguments;
  arguments.resize(inner.size());
  std::transform(inner.begin(), inner.end(), arguments.begin(),
                 [&](const AffineFunction<dim> &function) { return function(x); });
  return arguments.data();
}

template <int dim>
std::pair<double, Tensor<1, dim>> RayCaster<dim>::differentiate(const Point<dim> &x) const
{
  thread_local std::vector<double> derivatives;
  derivatives.assign(inner.size(), 0);
  const double value = outer.differentiate(arguments_at(x), derivatives.data());
  Tensor<1, dim> gradient;
  for (std::size_t k = 0; k < inner.size(); ++k)
    gradient += derivatives[k] * inner[k].slope;
  return {value, gradient};
}

template <int dim>
auto RayCaster<dim>::tangent_near(Point<dim> point, const double tolerance) const
    -> std::optional<Tangent>
{
  // Long steps could reach another part of the set. Later ones must shrink as Newton's do, or the
  // size of a step says nothing of the distance.
  double longest_step = 0.05;
  for (unsigned int step = 0; step < 5; ++step) {
    const auto [value, slope] = differentiate(point);
    const double rise = slope * point;
    const double excess = value / rise;
    if (!std::isnormal(rise) || rise < 0 || !(std::abs(excess) < longest_step))
      break;
    // Next to a tip, the slope at a point outside may give a plane that cuts the set.
    if (excess < 0 && excess > -tolerance)
      return Tangent{point, slope / (rise - value)};
    point *= 1 - excess - tolerance / 2;
    longest_step = std::max(std::abs(excess) / 8, tolerance);
  }
  return std::nullopt;
}

template <int dim>
Point<dim> RayCaster<dim>::exit_near(const Point<dim> &point, double distance,
                                     const double tolerance) const
{
  const auto along_ray = [&](const double t) {
    return for_a_root_search(outer.evaluate(arguments_at(t * point)));
  };
  // Long steps could reach another part of the set.
  constexpr double longest_step = 0.25;
  std::pair<double, double> last{1, along_ray(1)};
  std::pair<double, double> next = last;
  for (; (next.second < 0) == (last.second < 0); distance *= 8) {
    if (!std::isnormal(next.first))
      return {};
    last = next;
    next.first *= 1 + std::min(distance, longest_step) * (last.second < 0 ? 1 : -1);
    next.second = along_ray(next.first);
  }
  const auto [inside, outside] = std::minmax(last, next);
  std::uintmax_t evaluations = 300;
  const auto is_narrow = [&](const double a, const double b) { return b - a <= tolerance * a; };
  const auto bracket =
      boost::math::tools::toms748_solve(along_ray, inside.first, outside.first, inside.second,
                                        outside.second, is_narrow, evaluations);
  return bracket.first * point;
}

MAEIG_INSTANTIATE_TO_4D(class RayCaster);
} // namespace maeig
