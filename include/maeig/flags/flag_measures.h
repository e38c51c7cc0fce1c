#pragma once

#include <maeig/analysis/measures.h>
#include <maeig/flags/flag_function.h>

namespace maeig
{
/// A function on flag cells, plus an affine function of the solver's coordinates.
template <int dim>
struct LiftedFunction
{
  /// The values in a flag.
  Block<dim> at(unsigned int flag, const AxisPoints<dim> &points) const;

  FlagFunction<dim> vanishing;
  AffineFunction<dim> lift;
};

/// The least value of a convex function, between the nodes too.
template <int dim>
double minimum(const LiftedFunction<dim> &u);

/// Each rank integrates over its own cells of @p operators.
template <int dim>
Errors compute_errors(const FlagOperators<dim> &operators, const LiftedFunction<dim> &u,
                      const ExactSolution<dim> &exact, const AffineMap<dim> &to_user);
} // namespace maeig
