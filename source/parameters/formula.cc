#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/parameters/formula.h>

#include <boost/algorithm/string/case_conv.hpp>
#include <muParser.h>

#include <array>
#include <cmath>

namespace maeig
{
struct Formula::Compiled
{
  std::array<double, 3> variables{};
  mu::Parser parser;
};

namespace
{
bool has_assignment(const std::string &text)
{
  for (std::size_t i = 0; i < text.size(); ++i)
    if (text[i] == '=' && text[i + 1] != '=' &&
        (i == 0 || std::string("<>=!").find(text[i - 1]) == std::string::npos))
      return true;
  return false;
}

double power(const double base, const double exponent)
{
  return std::pow(base, exponent);
}

double choose(const double condition, const double then, const double otherwise)
{
  return condition != 0 ? then : otherwise;
}
} // namespace

Formula::Formula(const std::string &entry, const std::string &text, const unsigned int dimension)
    : compiled(std::make_shared<Compiled>()), variables(compiled->variables.data())
{
  const auto refuse = [&](const std::string &cause) {
    return InputError(entry, format("cannot read the formula '%s': %s", text, cause));
  };
  if (has_assignment(text))
    throw refuse("it is an equation. Write one expression, without '='.");

  mu::Parser &parser = compiled->parser;
  try {
    for (unsigned int axis = 0; axis < dimension; ++axis)
      parser.DefineVar(std::string(1, "xyz"[axis]), variables + axis);
    parser.DefineConst("pi", M_PI);
    parser.DefineFun("pow", power);
    parser.DefineFun("if", choose);
    parser.SetExpr(boost::to_lower_copy(text, std::locale::classic()));
    parser.Eval();
  } catch (const mu::ParserError &error) {
    std::string cause = error.GetMsg();
    cause.erase(cause.find_last_not_of(". ") + 1);
    throw refuse(format("%s. Use %s, pi, + - * / ^ and functions such as sqrt(), abs() and max().",
                        cause, dimension == 2 ? "x, y" : "x, y, z"));
  }
  if (parser.GetNumResults() != 1)
    throw refuse("a comma splits it in parts. Write decimals with a point.");
}

double Formula::evaluate() const
{
  return compiled->parser.Eval();
}
} // namespace maeig
