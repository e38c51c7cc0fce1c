#include <maeig/geometry/convex/boxed_formula.h>

namespace maeig
{
namespace
{
using proof::Span;

/// The slope of u is not followed, and any usual one shows how a formula depends on x.
constexpr double usual_slope = 1;
/// Any mesh resolves a polynomial of this degree.
constexpr double low_degree = 8;

bool is_named(const Term &term, const std::initializer_list<std::string_view> names)
{
  return term.operation == Operation::function &&
         std::find(names.begin(), names.end(), term.function->name) != names.end();
}

double distance_from(const double point, const Span &span)
{
  return std::max({span.low - point, point - span.high, 0.0});
}

/// Over how long a span of arguments around @p a a function is close to a polynomial of low degree.
double smooth_reach(const Term &term, const Span &a)
{
  if (is_named(term, {"sqrt", "cbrt", "log", "log2", "log10"}))
    return distance_from(0, a);
  if (is_named(term, {"asin", "acos", "acosh", "atanh"}))
    return std::min(distance_from(1, a), distance_from(-1, a));
  return is_named(term, {"atan", "asinh"}) ? std::max(2.0, distance_from(0, a)) : 2;
}

bool is_rough_power(const Span &base, const Span &exponent, const Span &result)
{
  if (exponent.width() > 1e-9 && !(result.high < M_E * M_E * result.low))
    return true;
  const double p = exponent.high;
  const bool is_polynomial = exponent.low == p && p == std::floor(p) && p >= 0 && p <= low_degree;
  return !is_polynomial &&
         base.width() * std::max(1.0, 2 * std::abs(p) / low_degree) > distance_from(0, base);
}

/// For a term that varies over its span @p own, and has no steps.
bool is_rough(const Term &term, const Span &own, const Span &a, const Span &b, const bool kinks)
{
  const bool is_root =
      is_named(term, {"sqrt", "cbrt"}) ||
      (term.operation == Operation::power && b.width() < 1e-9 && 0 < b.low && b.high < low_degree);
  if (is_root && !kinks)
    return false;
  switch (term.operation) {
  case Operation::function:
    return a.width() > smooth_reach(term, a) || !std::isfinite(own.width());
  case Operation::divide:
    return b.width() > distance_from(0, b);
  case Operation::power:
    return is_rough_power(a, b, own);
  case Operation::atan2:
    return own.width() > 1;
  case Operation::choose:
    return a.width() > 0 && distance_from(0, a) == 0;
  case Operation::abs:
    return kinks && a.low < 0 && a.high > 0;
  case Operation::max:
  case Operation::min:
  case Operation::fmax:
  case Operation::unite:
    return kinks && a.low < b.high && b.low < a.high;
  default:
    return false;
  }
}
} // namespace

template <int dim>
Cube<dim> Cube<dim>::whole()
{
  // A simplex reaches the farthest, to √d.
  Cube cube{{}, 4};
  for (unsigned int axis = 0; axis < dim; ++axis)
    cube.centre[axis] = 0.03 * std::sin(1.0 + 2 * axis);
  return cube;
}

template <int dim>
auto Cube<dim>::parts() const -> std::array<Cube, (1U << dim)>
{
  std::array<Cube, (1U << dim)> result;
  for (unsigned int k = 0; k < result.size(); ++k) {
    result[k] = {centre, size / 2};
    for (unsigned int axis = 0; axis < dim; ++axis)
      result[k].centre[axis] += (k >> axis & 1U) != 0 ? size / 4 : -size / 4;
  }
  return result;
}

template <int dim>
bool Cube<dim>::holds(const Point<dim> &x, const double margin) const
{
  bool is_within = true;
  for (unsigned int axis = 0; axis < dim; ++axis)
    is_within = is_within && std::abs(x[axis] - centre[axis]) <= (0.5 + margin) * size;
  return is_within;
}

template <int dim>
CubePlace<dim>::CubePlace(const Cube<dim> &cube, const Projection<dim> &project)
    : boundary_point(project(cube.centre)), depth(1 - cube.centre.norm() / boundary_point.norm())
{
  // In its frame every domain holds a ball of this radius; a tetrahedron one of 0.58.
  constexpr double inradius = 0.5;
  const double doubt = cube.size * std::sqrt(dim) / 2 / inradius;
  is_inside = depth > doubt;
  is_outside = depth < -doubt;
}

template <int dim>
BoxedFormula<dim>::BoxedFormula(const Expression &formula, const AffineMap<dim> &to_user)
    : formula(formula.without_repeats()), to_user(to_user), storage(this->formula.last() + 1)
{}

template <int dim>
auto BoxedFormula<dim>::spans(const Cube<dim> &cube, const double u) const -> Spans
{
  Spans variables(2 * dim + 1, {usual_slope, usual_slope});
  const Point<dim> middle = to_user(cube.centre);
  for (unsigned int axis = 0; axis < dim; ++axis) {
    double reach = 0;
    for (unsigned int k = 0; k < dim; ++k)
      reach += std::abs(to_user.matrix[axis][k]) * cube.size / 2;
    variables[axis] = {middle[axis] - reach, middle[axis] + reach};
  }
  variables[dim] = {u, u};
  return proof::spans_of_terms(formula, variables);
}

template <int dim>
bool BoxedFormula<dim>::is_singular(const Expression::Id id, const Spans &spans) const
{
  const Term &term = formula[id];
  const auto first = term.arguments.begin();
  const auto is_unbounded = [&](const Expression::Id k) {
    return !std::isfinite(spans[k].width());
  };
  if (jumps(id) || term.operation == Operation::choose)
    return false;
  if (is_unbounded(id) || std::any_of(first, first + term.n_arguments(), is_unbounded))
    return true;
  if (term.operation == Operation::function)
    return smooth_reach(term, spans[*first]) == 0;
  return term.operation == Operation::power && distance_from(0, spans[*first]) == 0 &&
         std::fmod(spans[first[1]].high, 1) != 0 && spans[first[1]].high < low_degree;
}

template <int dim>
std::vector<Expression::Id> BoxedFormula<dim>::poles(const Spans &spans) const
{
  std::vector<Expression::Id> list;
  for (Expression::Id id = 0; id < spans.size(); ++id) {
    const Term &term = formula[id];
    const bool may_have_one = term.operation == Operation::divide ||
                              term.operation == Operation::power ||
                              is_named(term, {"sqrt", "cbrt", "log", "log2", "log10"});
    if (may_have_one && !is_ignored[id] && is_singular(id, spans))
      list.push_back(id);
  }
  return list;
}

template <int dim>
bool BoxedFormula<dim>::jumps(const Expression::Id id) const
{
  return formula[id].is_condition() ||
         is_named(formula[id], {"floor", "ceil", "int", "rint", "nearbyint", "sign"});
}

template <int dim>
std::vector<Expression::Id> BoxedFormula<dim>::rough_terms(const Spans &spans, const bool kinks,
                                                           const Spans &wider) const
{
  std::vector<Expression::Id> list;
  std::vector<bool> is_listed(spans.size());
  for (Expression::Id id = 0; id < spans.size(); ++id) {
    const Term &term = formula[id];
    const Span &own = spans[id];
    // Such as the far tail of a Gaussian.
    const bool is_constant = !(own.width() > 1e-100 + 1e-14 * distance_from(0, own));
    if (is_constant || is_ignored[id] || term.n_arguments() == 0 ||
        (!wider.empty() && is_singular(id, wider)))
      continue;
    const auto first = term.arguments.begin();
    const auto last = first + term.n_arguments();
    is_listed[id] = jumps(id) || std::any_of(first, last, [&](auto k) { return is_listed[k]; }) ||
                    is_rough(term, own, spans[*first], spans[*(last - 1)], kinks);
    if (is_listed[id])
      list.push_back(id);
  }
  return list;
}

template <int dim>
const std::vector<double> &BoxedFormula<dim>::values(const Point<dim> &x, const double u,
                                                     const Change &change) const
{
  const Point<dim> place = to_user(x);
  for (Expression::Id id = 0; id < storage.size(); ++id) {
    const Term &term = formula[id];
    const auto [a, b, c] = term.arguments;
    const double value = term.operation != Operation::variable
                             ? term.value({storage[a], storage[b], storage[c]})
                         : a < dim  ? place[a]
                         : a == dim ? u
                                    : usual_slope;
    storage[id] = change ? change(id, value) : value;
  }
  return storage;
}

MAEIG_INSTANTIATE_TO_4D(struct Cube);
MAEIG_INSTANTIATE_TO_4D(struct CubePlace);
MAEIG_INSTANTIATE_TO_4D(class BoxedFormula);
} // namespace maeig
