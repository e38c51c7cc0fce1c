#include <maeig/geometry/level_sets/sector_formula.h>
#include <maeig/geometry/level_sets/span_rules.h>

namespace maeig
{
namespace
{
bool is_extremum(const Term &term)
{
  return term.operation == Operation::max || term.operation == Operation::fmax ||
         term.operation == Operation::min || term.operation == Operation::unite;
}

/// What the first argument is above the @p term, if that is a constant.
std::optional<double> shift_of(const Expression &formula, const Term &term)
{
  const bool adds = term.operation == Operation::add;
  const std::optional<double> constant = adds || term.operation == Operation::subtract
                                             ? formula.constant_value(term.arguments[1])
                                             : std::nullopt;
  return constant && adds ? -*constant : constant;
}
} // namespace

template <int dim>
std::vector<Sector<dim>> Sector<dim>::whole()
{
  // In its frame a set ends well before this.
  constexpr double near = 4;
  std::vector<Sector> sectors;
  for (unsigned int face = 0; face < dim; ++face)
    for (const double side : {-1, 1})
      for (const proof::Span radii : {proof::Span{0, near}, {near, HUGE_VAL}}) {
        Sector &sector = sectors.emplace_back(Sector{face, side, {}});
        sector.spans.fill({-1, 1});
        sector.spans[face] = radii;
      }
  return sectors;
}

template <int dim>
std::array<Sector<dim>, 2> Sector<dim>::halves(const std::optional<unsigned int> across) const
{
  // An unbounded sector sheds shells once it is this narrow.
  constexpr double narrow = 0.3;
  const auto extent = [&](const unsigned int axis) {
    return axis != face   ? spans[axis].width()
           : is_bounded() ? radii().width() / radii().high
                          : narrow;
  };
  unsigned int longest = face;
  const bool is_shell = is_bounded() && radii().low > 0 && radii().high > 3 * radii().low;
  for (unsigned int axis = 0; axis < dim && !is_shell; ++axis)
    longest = extent(axis) > extent(longest) ? axis : longest;
  longest = across.value_or(longest);
  std::array<Sector, 2> parts{*this, *this};
  parts[0].spans[longest].high = parts[1].spans[longest].low =
      longest == face ? radius() : (spans[longest].low + spans[longest].high) / 2;
  return parts;
}

template <int dim>
Tensor<1, dim> Sector<dim>::direction() const
{
  Tensor<1, dim> w;
  for (unsigned int axis = 0; axis < dim; ++axis)
    w[axis] = axis == face ? side : (spans[axis].low + spans[axis].high) / 2;
  return w;
}

template <int dim>
double Sector<dim>::radius() const
{
  const auto [low, high] = radii();
  return !is_bounded()               ? 16 * low
         : low > 0 && high > 3 * low ? std::sqrt(low * high)
                                     : (low + high) / 2;
}

template <int dim>
double Sector<dim>::width() const
{
  double largest = 1 - radii().low / radii().high;
  for (unsigned int axis = 0; axis < dim; ++axis)
    largest = axis == face ? largest : std::max(largest, spans[axis].width());
  return largest;
}

template <int dim>
SectorFormula<dim>::SectorFormula(const ImplicitSet<dim> &set)
    : formula(set.formula().without_repeats()), is_needed(formula.last() + 1),
      enclosures(is_needed.size())
{
  for (Expression::Id id = 0; id <= formula.last(); ++id)
    quadrics.push_back(quadric_of(formula[id], quadrics, set.frame));
  is_needed.back() = true;
  for (Expression::Id id = is_needed.size(); id-- > 0;)
    if (is_needed[id] && !(quadrics[id] && quadrics[id]->degree < 2))
      for (unsigned int k = 0; k < formula[id].n_arguments(); ++k)
        is_needed[formula[id].arguments[k]] = true;
  pass_down_levels();
}

template <int dim>
void SectorFormula<dim>::pass_down_levels()
{
  levels.resize(is_needed.size());
  limits.assign(is_needed.size(), spans::everything);
  levels.back() = limits.back().high = 0;
  for (Expression::Id id = is_needed.size(); id-- > 0;) {
    const Term &term = formula[id];
    const auto [a, b, c] = term.arguments;
    const auto pass = [&](const Expression::Id to, const double shift, const bool is_required) {
      if (levels[id] && !levels[to])
        levels[to] = *levels[id] + shift;
      if (is_required)
        limits[to] = spans::both(limits[to], spans::sum(limits[id], spans::exactly(shift)));
    };
    if (is_extremum(term))
      for (const Expression::Id argument : {a, b})
        pass(argument, 0, term.operation == Operation::max && !std::isfinite(limits[id].low));
    else if (const std::optional<double> shift = shift_of(formula, term))
      pass(a, *shift, true);
    else if (term.operation == Operation::subtract && formula.constant_value(a))
      limits[b].low = std::max(limits[b].low, *formula.constant_value(a) - limits[id].high);
  }
}

template <int dim>
double SectorFormula<dim>::cost() const
{
  constexpr double of_a_function = 20;
  double sum = 0;
  for (Expression::Id id = 0; id < is_needed.size(); ++id)
    if (const Term &term = formula[id]; is_needed[id])
      sum += term.operation == Operation::function ||
                     (term.operation == Operation::power &&
                      formula.constant_value(term.arguments[1]) != 2.0)
                 ? of_a_function
                 : 1;
  return sum;
}

template <int dim>
auto SectorFormula<dim>::of_quadric(const Quadric<dim> &quadric, const Sector<dim> &sector) const
    -> Enclosure
{
  using namespace spans;
  const Tensor<1, dim> w = sector.direction();
  const Span &r = sector.radii();
  const auto spread = [&](const Tensor<1, dim> &slope) {
    double reach = 0;
    for (unsigned int axis = 0; axis < dim; ++axis)
      reach += axis == sector.face ? 0 : std::abs(slope[axis]) * sector.spans[axis].width() / 2;
    return reach;
  };
  const Span linear = around(quadric.g * w, spread(quadric.g));
  Enclosure result{sum(exactly(quadric.c), product(r, linear))};
  result.at_middle = quadric.c + sector.radius() * (quadric.g * w);
  for (unsigned int axis = 0; axis < dim; ++axis)
    result.slopes[axis] = axis == sector.face ? linear : product(r, exactly(quadric.g[axis]));
  if (quadric.degree < 2)
    return result;

  const Tensor<1, dim> bend = quadric.h * w;
  Tensor<1, dim> spreads;
  for (unsigned int axis = 0; axis < dim; ++axis)
    spreads[axis] = spread(quadric.h[axis]);
  // The coefficients are rounded, which matters far from the origin.
  constexpr double rounding = 1e-14;
  const Span second = product(
      r, around(w * bend, 2 * spread(bend) + spread(spreads) + rounding * quadric.h.norm()));
  const Span first = sum(linear, around(0, rounding * quadric.g.norm()));
  result.values =
      sum(around(quadric.c, rounding * std::abs(quadric.c)), product(r, sum(first, second)));
  for (unsigned int axis = 0; axis < dim; ++axis)
    result.slopes[axis] =
        axis == sector.face ? sum(first, product(exactly(2), second)) : everything;
  return result;
}

/// Of a term that takes one argument or another, as a condition or their values decide.
template <int dim>
auto SectorFormula<dim>::of_choice(const Term &term) const -> Enclosure
{
  using namespace spans;
  const bool has_condition = term.operation == Operation::choose;
  const Enclosure &a = enclosures[term.arguments[has_condition ? 1 : 0]];
  const Enclosure &b = enclosures[term.arguments[has_condition ? 2 : 1]];
  const Enclosure &condition = enclosures[term.arguments[0]];
  const auto [low, high] = condition.values;
  if (has_condition ? condition.is_total && (low > 0 || high < 0) : is_empty(b.values))
    return a;
  if (has_condition ? condition.is_total && low == 0 && high == 0 : is_empty(a.values))
    return b;
  if (has_condition && is_empty(condition.values))
    return condition;
  Enclosure result{either(a.values, b.values)};
  for (const Enclosure *argument : {&a, &b})
    if (argument->is_total && term.operation == Operation::fmax)
      result.values.low = std::max(result.values.low, argument->values.low);
    else if (argument->is_total && term.operation == Operation::unite)
      result.values.high = std::min(result.values.high, argument->values.high);
  result.is_total =
      has_condition ? condition.is_total && a.is_total && b.is_total : a.is_total || b.is_total;
  result.may_gain_value = !result.is_total;
  const Span jump = sum(a.values, product(exactly(-1), b.values));
  for (unsigned int k = 0; k < dim; ++k)
    result.slopes[k] =
        has_condition && result.is_total && formula[term.arguments[0]].is_condition()
            ? sum(either(a.slopes[k], b.slopes[k]), product(condition.slopes[k], jump))
            : everything;
  return result;
}

template <int dim>
auto SectorFormula<dim>::of_term(const Term &term, const unsigned int radial) const -> Enclosure
{
  using namespace spans;
  if (term.n_arguments() == 0)
    return {exactly(term.constant), {}, term.constant, !std::isnan(term.constant)};
  const Enclosure &a = enclosures[term.arguments[0]];
  const Enclosure &b = enclosures[term.arguments[term.n_arguments() - 1]];
  const bool passes_over = term.operation == Operation::unite || term.operation == Operation::fmax;
  if (term.operation == Operation::choose || (passes_over && !(a.is_total && b.is_total)))
    return of_choice(term);
  // One argument may settle it, though the other has no value.
  if (term.operation == Operation::logical_and || term.operation == Operation::logical_or)
    if (const double settled = term.operation == Operation::logical_or ? 1 : 0;
        !(a.is_total && b.is_total)) {
      const auto settles = [&](const Enclosure &x) {
        return x.is_total && x.values.low == settled && x.values.high == settled;
      };
      return settles(a) ? a : settles(b) ? b : Enclosure{{0, 1}, {}, 0, false, true};
    }
  if (is_empty(a.values) || is_empty(b.values))
    return {{NAN, NAN}, {}, NAN, false};

  const Effect effect = effect_of(term, a.values, b.values);
  Enclosure result{effect.values};
  for (unsigned int k = 0; k < dim; ++k)
    result.slopes[k] =
        sum(product(effect.slopes[0], a.slopes[k]), product(effect.slopes[1], b.slopes[k]));
  result.is_total = effect.is_total && a.is_total && b.is_total;
  // The end of a function's domain is crossed toward the side on which it has no value.
  const bool has_value_at_top = !std::isnan(term.value({a.values.high, b.at_middle}));
  const bool has_value_at_bottom = !std::isnan(term.value({a.values.low, b.at_middle}));
  const bool only_loses_value = has_value_at_top ? a.slopes[radial].high <= 0
                                                 : has_value_at_bottom && a.slopes[radial].low >= 0;
  result.may_gain_value =
      a.may_gain_value || b.may_gain_value || !(effect.is_total || only_loses_value);
  return result;
}

/// By the mean value theorem.
template <int dim>
void SectorFormula<dim>::tighten(Enclosure &enclosure, const Sector<dim> &sector)
{
  if (!enclosure.is_total || !sector.is_bounded())
    return;
  double reach = 1e-15 * spans::largest_size(enclosure.values);
  for (unsigned int k = 0; k < dim; ++k)
    reach +=
        spans::largest_size(enclosure.slopes[k]) *
        (k == sector.face ? sector.radii().high - sector.radius() : sector.spans[k].width() / 2);
  enclosure.values = spans::both(enclosure.values, spans::around(enclosure.at_middle, reach));
}

template <int dim>
bool SectorFormula<dim>::follows_from_arguments(const Expression::Id id) const
{
  const Term &term = formula[id];
  const auto [a, b, c] = term.arguments;
  const auto holds = [&](const Expression::Id argument, const double level) {
    return levels[argument] == level && is_needed[argument] &&
           enclosures[argument].is_never_entered;
  };
  if (const std::optional<double> shift = shift_of(formula, term))
    return holds(a, *levels[id] + *shift);
  // With a missing value, the other two are no intersection and no union.
  return is_extremum(term) && holds(a, *levels[id]) && holds(b, *levels[id]) &&
         (term.operation == Operation::max || term.operation == Operation::unite ||
          (enclosures[a].is_total && enclosures[b].is_total));
}

/// If it @p keeps_to_limits, the values hold only for points of the set, and the slopes for none.
template <int dim>
void SectorFormula<dim>::enclose(const Sector<dim> &sector, const bool keeps_to_limits)
{
  const unsigned int radial = sector.face;
  for (Expression::Id id = 0; id < enclosures.size(); ++id) {
    if (!is_needed[id])
      continue;
    const Term &term = formula[id];
    const auto [a, b, c] = term.arguments;
    Enclosure &own = enclosures[id];
    if (quadrics[id] && quadrics[id]->degree < 2) {
      own = of_quadric(*quadrics[id], sector);
    } else {
      own = of_term(term, radial);
      own.at_middle =
          term.value({enclosures[a].at_middle, enclosures[b].at_middle, enclosures[c].at_middle});
      if (quadrics[id]) {
        const Enclosure whole = of_quadric(*quadrics[id], sector);
        own.values = spans::both(own.values, whole.values);
        own.slopes[radial] = spans::both(own.slopes[radial], whole.slopes[radial]);
      }
      if (!keeps_to_limits)
        tighten(own, sector);
    }
    if (keeps_to_limits)
      own.values = spans::both(own.values, limits[id]);
    own.is_never_entered =
        levels[id] &&
        (!(own.values.low < *levels[id]) || follows_from_arguments(id) ||
         (!own.may_gain_value && (own.values.high < *levels[id] || own.slopes[radial].low >= 0)));
  }
}

template <int dim>
bool SectorFormula<dim>::is_never_entered(const Sector<dim> &sector)
{
  enclose(sector, false);
  if (enclosures.back().is_never_entered)
    return true;
  // Two conditions may each hold somewhere in it, and never together.
  enclose(sector, true);
  return !(enclosures.back().values.low < 0);
}

MAEIG_INSTANTIATE_TO_4D(struct Sector);
MAEIG_INSTANTIATE_TO_4D(class SectorFormula);
} // namespace maeig
