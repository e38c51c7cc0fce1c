#pragma once

#include <memory>
#include <string>

namespace maeig
{
/// A formula in x, y and z, compiled by muparser. FunctionParser is not used because it finds
/// errors only on evaluation, prints them itself, and reads "1,5*x" as "5*x".
class Formula
{
public:
  /// Throws an InputError for @p entry if the formula is broken.
  Formula(const std::string &entry, const std::string &text, unsigned int dimension);

  template <typename Point>
  double operator()(const Point &point) const
  {
    for (unsigned int axis = 0; axis < Point::dimension; ++axis)
      variables[axis] = point[axis];
    return evaluate();
  }

private:
  double evaluate() const;

  struct Compiled;
  std::shared_ptr<Compiled> compiled;
  double *variables;
};
} // namespace maeig
