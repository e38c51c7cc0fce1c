#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/input/formulas/names.h>

#include <boost/algorithm/string/join.hpp>

#include <algorithm>
#include <cmath>
#include <map>

namespace maeig::names
{
namespace
{
using Id = Expression::Id;

struct Builtin
{
  Operation operation;
  /// Zero for any number of them, which the operation then joins.
  unsigned int n_arguments;
};

const std::map<std::string, Builtin> builtins = {
    {"abs", {Operation::abs, 1}},         {"pow", {Operation::power, 2}},
    {"atan2", {Operation::atan2, 2}},     {"if", {Operation::choose, 3}},
    {"max", {Operation::max, 0}},         {"min", {Operation::min, 0}},
    {"sum", {Operation::add, 0}},         {"avg", {Operation::add, 0}},
    {"hypot", {Operation::add, 0}},       {"norm", {Operation::add, 0}},
    {"fmax", {Operation::fmax, 0}},       {"fmin", {Operation::unite, 0}},
    {"clip", {Operation::min, 3}},        {"float", {Operation::add, 0}},
    {"all", {Operation::logical_and, 0}}, {"any", {Operation::logical_or, 0}},
    {"rational", {Operation::divide, 2}}, {"eq", {Operation::equal, 2}},
    {"ne", {Operation::unequal, 2}},      {"piecewise", {Operation::choose, 0}}};

/// The first value whose condition holds; the @p arguments take turns. Without one, it has no
/// value.
Id first_that_holds(Expression &expression, const std::vector<Id> &arguments)
{
  if (arguments.size() % 2 != 0)
    throw InputError("Piecewise() takes pairs of a value and a condition, as in Piecewise((x, x > "
                     "0), (0, True)).");
  std::optional<Id> rest;
  for (std::size_t k = arguments.size(); k > 0; k -= 2)
    if (expression.constant_value(arguments[k - 1]).value_or(0) != 0)
      rest = arguments[k - 2];
    else
      rest = expression.apply(Operation::choose, arguments[k - 1], arguments[k - 2],
                              rest ? *rest : expression.constant(NAN));
  return *rest;
}

bool is_among(const std::string &name, const std::vector<std::string> &list)
{
  return std::find(list.begin(), list.end(), name) != list.end();
}

/// Such as ux or uxy, which must not pass for a product.
bool is_derivative(const std::string &name)
{
  return name.size() > 1 && name[0] == 'u' &&
         name.find_first_not_of("xyzw", 1) == std::string::npos;
}

/// The factors of @p name, or none. The constant e is left out, or many a slip would be a product.
std::vector<std::string> factors_of(std::string name, const std::vector<std::string> &variables)
{
  constexpr std::size_t longest = 12;
  std::vector<std::string> factors;
  while (!name.empty() && name.size() <= longest) {
    std::size_t length = is_function(name) ? name.size() : 0;
    for (const std::size_t size : {2, 1})
      if (const std::string head = name.substr(0, size);
          length == 0 && (head == "pi" || is_among(head, variables)))
        length = head.size();
    if (length == 0 || is_derivative(name.substr(0, length + 1)))
      return {};
    factors.push_back(name.substr(0, length));
    name.erase(0, length);
  }
  return factors;
}
} // namespace

bool is_function(const std::string &name)
{
  return builtins.count(name) > 0 || find_function(name) != nullptr;
}

bool takes_lists(const std::string &name)
{
  return builtins.count(name) > 0 && builtins.at(name).n_arguments == 0;
}

Id call(Expression &expression, const std::string &name, const std::vector<Id> &arguments)
{
  const UnaryFunction *function = find_function(name);
  const auto [operation, wanted] =
      function != nullptr ? Builtin{Operation::function, 1} : builtins.at(name);
  if (wanted > 0) {
    if (arguments.size() != wanted)
      throw InputError(format("%s() takes %d argument%s, and has %d. Write decimals with a point.",
                              name, wanted, wanted == 1 ? "" : "s", arguments.size()));
    if (name == "clip")
      return expression.apply(
          operation, expression.apply(Operation::max, arguments[0], arguments[1]), arguments[2]);
    Term term{operation, {}, 0, function};
    std::copy(arguments.begin(), arguments.end(), term.arguments.begin());
    return expression.append(term);
  }

  if (name == "piecewise")
    return first_that_holds(expression, arguments);
  if (name == "float" && arguments.size() > 1)
    throw InputError("float() takes 1 argument. Write decimals with a point.");
  const bool is_length = name == "hypot" || name == "norm";
  std::optional<Id> result;
  for (Id argument : arguments) {
    if (is_length)
      argument = expression.apply(Operation::power, argument, expression.constant(2));
    result = result ? expression.apply(operation, *result, argument) : argument;
  }
  if (name == "avg")
    return expression.apply(Operation::divide, *result,
                            expression.constant(static_cast<double>(arguments.size())));
  return is_length ? expression.call(find_function("sqrt"), *result) : *result;
}

Id value(Expression &expression, const std::string &name, const std::vector<std::string> &variables)
{
  if (name == "pi" || name == "e")
    return expression.constant(name == "pi" ? M_PI : M_E, true);
  if (is_among(name, variables))
    return expression.variable(std::find(variables.begin(), variables.end(), name) -
                               variables.begin());
  if (name == "rand" || name == "rand_seed")
    throw InputError(name + "() gives another value each time, and a formula must not. Remove it.");
  const bool has_gradient = is_among("ux", variables);
  if (is_among("u", variables) && is_derivative(name) &&
      !(has_gradient && (name == "uz" || name == "uw")))
    throw InputError(
        format("'%s' reads as a derivative, and this formula may use %s. Write * for a "
               "product.",
               name.substr(0, 40), has_gradient ? "only the first ones" : "none"));
  if (is_among("y", variables) && !is_among("z", variables) &&
      (!factors_of(name, {"x", "y", "z"}).empty() || (has_gradient && name == "uz")))
    throw InputError("z needs Dimension = 3. Set that, or use only x and y.");
  if (is_among("y", variables) && !is_among("w", variables) &&
      (!factors_of(name, {"x", "y", "z", "w"}).empty() || (has_gradient && name == "uw")))
    throw InputError("w needs Dimension = 4. Set that, or write a number in its place.");
  throw InputError(format("'%s' is not known. Use %spi, e and functions such as sqrt(), abs() and "
                          "max(); write * and ^ between a name and a number.",
                          name.substr(0, 40),
                          variables.empty() ? "" : boost::join(variables, ", ") + ", "));
}

std::vector<Token> separated(const std::vector<Token> &tokens,
                             const std::vector<std::string> &variables)
{
  std::vector<Token> result;
  for (const Token &token : tokens) {
    const std::vector<std::string> factors = token.kind == Token::Kind::name
                                                 ? factors_of(token.text, variables)
                                                 : std::vector<std::string>();
    if (factors.size() < 2) {
      result.push_back(token);
      continue;
    }
    std::size_t start = token.end - token.text.size();
    for (const std::string &factor : factors) {
      result.push_back({Token::Kind::name, factor, 0, start, start + factor.size()});
      start += factor.size();
    }
  }
  return result;
}
} // namespace maeig::names
