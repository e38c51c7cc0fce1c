#pragma once

#include <maeig/formulas/expression.h>

namespace maeig::proof
{
/// An interval, for code that does not compute with it. Its ends are NaN if it is empty.
struct Span
{
  double width() const { return high - low; }

  double low = 0;
  double high = 0;
};

/// For each term of the @p formula, a span that holds its values on the box of the @p variables.
std::vector<Span> spans_of_terms(const Expression &formula, const std::vector<Span> &variables);
} // namespace maeig::proof
