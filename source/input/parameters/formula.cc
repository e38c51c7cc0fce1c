#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/input/bodies/decoding.h>
#include <maeig/input/formulas/parser.h>
#include <maeig/input/parameters/formula.h>

#include <boost/algorithm/string/case_conv.hpp>

#include <cmath>

namespace maeig
{
Formula::Formula(const std::string &entry, const std::string &text, const unsigned int dimension,
                 const Expression::Constants constants)
{
  std::vector<std::string> variables{"x", "y", "z", "w"};
  variables.resize(dimension);
  const bool may_use_gradient = entry == "Dirichlet data/Right hand side";
  if (may_use_gradient || entry == "Eigenproblem/Source")
    variables.emplace_back("u");
  for (unsigned int axis = 0; may_use_gradient && axis < dimension; ++axis)
    variables.push_back("u" + variables[axis]);
  try {
    strict = parse_formula(
        boost::to_lower_copy(with_plain_signs(with_plain_spaces(text)), std::locale::classic()),
        variables, entry == "Domain/Level set", constants);
  } catch (const InputError &error) {
    throw InputError(entry,
                     format("cannot read the formula '%s': %s", abridged(text), error.what()));
  }
  lenient = strict.ignoring_missing_values();
  expression = entry == "Domain/Level set" ? strict : lenient;
  for (unsigned int axis = 0; axis < dimension; ++axis) {
    uses_position = uses_position || expression.uses(axis);
    uses_gradient = uses_gradient || expression.uses(dimension + 1 + axis);
  }
  uses_solution = uses_gradient || expression.uses(dimension);
}

bool Formula::hangs_on_a_missing_value(const double *variables) const
{
  return std::isnan(strict.evaluate(variables)) && !std::isnan(lenient.evaluate(variables));
}
} // namespace maeig
