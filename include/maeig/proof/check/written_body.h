#pragma once

#include <maeig/input/formulas/expression.h>
#include <maeig/proof/check/certificate.h>

/// Bodies whose numbers, as they were written, need not be doubles.
namespace maeig::proof
{
/// A coordinate is that of its point plus its remainder, to within the doubt of its axis and the
/// last digit of the remainder.
template <std::size_t dim>
struct WrittenPoints
{
  Points<dim> points;
  /// One for each point, or none if all are 0.
  Points<dim> remainders = {};
  Coordinates<dim> doubts{};
};

/// The variables of the formula are the coordinates, each divided by the size of its axis. That
/// size is known to within its doubt.
template <std::size_t dim>
struct WrittenFormula
{
  Expression formula;
  Coordinates<dim> sizes{};
  Coordinates<dim> doubts{};
};

/// The body is where p·q ≤ h(q) for all q.
struct WrittenSupport
{
  Expression h;
};
} // namespace maeig::proof
