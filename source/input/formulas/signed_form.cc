#include <maeig/input/formulas/level_sets.h>

#include <cmath>

namespace maeig
{
namespace
{
/// Only so deep is a formula followed. Below that it stays as it is, which is right but less
/// smooth.
constexpr unsigned int deepest_rewriting = 2000;

class SignedForm
{
public:
  using Id = Expression::Id;

  explicit SignedForm(Expression given) : terms(std::move(given)) {}

  Expression result(const bool other_side)
  {
    const Term whole = terms[terms.last()];
    if (whole.operation != Operation::equal)
      return terms.part(whole.is_condition() ? where(terms.last(), true, 0)
                                             : of_number(terms.last(), 0));
    const Id difference = terms.apply(Operation::subtract, whole.arguments[0], whole.arguments[1]);
    return terms.part(is_negative_far_away(terms.part(difference)) != other_side
                          ? terms.negative(difference)
                          : difference);
  }

private:
  static bool is_negative_far_away(const Expression &formula)
  {
    int votes = 0;
    for (const double size : {1e2, -1e4, 1e7, -1e12, 1e25}) {
      const std::array point{0.6 * size, 0.7 * size, -0.4 * size, 0.3 * size};
      const double value = formula.evaluate(point.data());
      votes += value < 0 ? 1 : value > 0 ? -1 : 0;
    }
    return votes > 0;
  }

  /// Negative where @p condition has the value @p truth.
  Id where(const Id condition, const bool truth, const unsigned int depth)
  {
    const Term term = terms[condition];
    const auto [a, b, c] = term.arguments;
    if (depth < deepest_rewriting)
      switch (term.operation) {
      case Operation::less:
      case Operation::less_or_equal: {
        const Id difference = terms.apply(Operation::subtract, truth ? a : b, truth ? b : a);
        // The two sides may be equal on a whole region, as in distance <= 0.
        const bool is_closed = (term.operation == Operation::less_or_equal) == truth;
        return is_closed ? terms.apply(Operation::subtract, difference, terms.constant(1e-300))
                         : difference;
      }
      case Operation::logical_not:
        return where(a, !truth, depth + 1);
      case Operation::multiply:
        if (!holds_conditions_only(condition))
          break;
        [[fallthrough]];
      case Operation::logical_and:
      case Operation::logical_or: {
        const Id first = where(a, truth, depth + 1);
        const bool needs_both = (term.operation != Operation::logical_or) == truth;
        return terms.apply(needs_both ? Operation::max : Operation::unite, first,
                           where(b, truth, depth + 1));
      }
      default:
        break;
      }
    const Id then = terms.constant(truth ? -1 : 1);
    return terms.apply(Operation::choose, condition, then, terms.negative(then));
  }

  /// Whether @p id is a condition or a product of them.
  bool holds_conditions_only(Id id) const
  {
    while (terms[id].operation == Operation::multiply &&
           terms[terms[id].arguments[1]].is_condition())
      id = terms[id].arguments[0];
    return terms[id].is_condition();
  }

  /// Negative where @p id is.
  Id of_number(const Id id, const unsigned int depth)
  {
    const Term term = terms[id];
    if (term.operation != Operation::choose || depth >= deepest_rewriting)
      return of_step(id);
    for (const bool truth : {true, false}) {
      const std::optional<double> fixed = terms.constant_value(term.arguments[truth ? 1 : 2]);
      if (!fixed)
        continue;
      const Id other = term.arguments[truth ? 2 : 1];
      const bool is_inside = *fixed < 0;
      const Id region = where(term.arguments[0], is_inside == truth, depth);
      if (const std::optional<double> value = terms.constant_value(other))
        return (*value < 0) != is_inside ? region : other;
      return terms.apply(is_inside ? Operation::unite : Operation::max, region,
                         of_number(other, depth + 1));
    }
    return id;
  }

  /// The same for a function of one condition, such as 0.5 − (x < 1).
  Id of_step(const Id id)
  {
    std::vector<std::pair<Term, unsigned int>> path;
    Id inner = id;
    while (!holds_conditions_only(inner)) {
      const Term &term = terms[inner];
      if (term.n_arguments() != 2 ||
          !(terms.constant_value(term.arguments[0]) || terms.constant_value(term.arguments[1])))
        return id;
      const unsigned int k = terms.constant_value(term.arguments[0]) ? 1 : 0;
      path.emplace_back(term, k);
      inner = term.arguments[k];
    }
    const auto is_negative_for = [&](double value) {
      for (auto step = path.rbegin(); step != path.rend(); ++step) {
        const auto &[term, k] = *step;
        Term::Arguments arguments{value, value};
        arguments[1 - k] = *terms.constant_value(term.arguments[1 - k]);
        value = term.value(arguments);
      }
      return value < 0;
    };
    return is_negative_for(0) == is_negative_for(1) ? id : where(inner, is_negative_for(1), 0);
  }

  Expression terms;
};

/// For each term, whether it is the whole, or a part of that under max, abs and constant shifts.
std::vector<bool> outermost_terms(const Expression &formula)
{
  std::vector<bool> is_outer(formula.last() + 1);
  is_outer.back() = true;
  for (Expression::Id id = is_outer.size(); id-- > 0;) {
    const Term &term = formula[id];
    const bool is_shift =
        (term.operation == Operation::add || term.operation == Operation::subtract) &&
        formula.constant_value(term.arguments[1]);
    if (is_outer[id] &&
        (is_shift || term.operation == Operation::max || term.operation == Operation::abs))
      for (unsigned int k = 0; k < term.n_arguments(); ++k)
        is_outer[term.arguments[k]] = true;
  }
  return is_outer;
}
} // namespace

Expression with_visible_switches(const Expression &formula)
{
  const std::vector<bool> is_outer = outermost_terms(formula);
  Expression result;
  std::vector<Expression::Id> new_ids;
  for (Expression::Id id = 0; id <= formula.last(); ++id) {
    Term term = formula[id];
    for (unsigned int k = 0; k < term.n_arguments(); ++k)
      term.arguments[k] = new_ids[term.arguments[k]];
    const bool is_abs = term.operation == Operation::abs;
    const bool is_least = term.operation == Operation::min || term.operation == Operation::unite;
    if (is_least || (!is_outer[id] && (is_abs || term.operation == Operation::max))) {
      const Expression::Id a = term.arguments[0];
      const Expression::Id b = is_abs ? result.negative(a) : term.arguments[1];
      term = {Operation::choose,
              {result.apply(Operation::less, a, b), is_least ? a : b, is_least ? b : a}};
    }
    new_ids.push_back(term.operation == Operation::variable ? result.variable(term.arguments[0])
                                                            : result.append(term));
  }
  return result.part(new_ids.back());
}

Expression signed_form(Expression given, const bool other_side)
{
  return SignedForm(std::move(given)).result(other_side);
}
} // namespace maeig
