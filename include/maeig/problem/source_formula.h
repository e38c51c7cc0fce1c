#pragma once

#include <maeig/errors.h>
#include <maeig/geometry/convex/affine_map.h>
#include <maeig/input/parameters/formula.h>
#include <maeig/numerics/solvers/right_hand_side.h>

namespace maeig
{
/// The @p function at @p x, or a little nearer to the origin: rounding can put a boundary point
/// just outside the set on which a formula is defined.
template <int dim, typename Function>
double value_within_rounding(const Function &function, const Point<dim> &x)
{
  double value = function(x);
  for (double shift = 1e-16; std::isnan(value) && shift < 1e-13; shift *= 2)
    value = function((1 - shift) * x);
  return value;
}

/// The user's formula for a right-hand side, as a function of x, u and ∇u in the solver's
/// coordinates.
template <int dim>
class SourceFormula
{
public:
  struct Arguments
  {
    Point<dim> x;
    double u = 0;
    Tensor<1, dim> gradient = {};
  };

  /// Its values are @p factor times the user's. Only with @p is_signed may they be negative.
  SourceFormula(const std::string &entry, const std::string &text, const AffineMap<dim> &to_user,
                double factor, bool is_signed = false);

  bool uses_position() const { return formula.uses_position; }

  bool uses_gradient() const { return formula.uses_gradient; }

  bool uses_solution() const { return formula.uses_solution; }

  double operator()(const Arguments &at) const;

  /// The derivatives of its logarithm by u and by ∇u; zero where they have no value.
  std::pair<double, Tensor<1, dim>> slopes(const Arguments &at) const;

  /// Whether it has a value, of a sign that it may have.
  bool is_fit(const Arguments &at) const;

  /// Whether it is infinite, or all but, just at @p x, and no more steeply than is integrable.
  bool has_pole_at(const Point<dim> &x) const;

  /// As in Formula.
  bool hangs_on_a_missing_value(const Arguments &at) const
  {
    return formula.hangs_on_a_missing_value(variables(at).data());
  }

  /// What to tell the user where it is not fit.
  InputError complaint(const Arguments &at) const;

  /// Throws an InputError if it is unfit at one of @p points whatever u is there. All that is known
  /// of u is that it is below @p ceiling, and takes every value down to @p ceiling − @p depth.
  void check(const std::vector<Point<dim>> &points, double ceiling, double depth) const;

  /// The p with which it behaves like |u|^p for small u, at most of @p points.
  double power_at_zero(const std::vector<Point<dim>> &points) const;

  /// The least p with which it behaves like δ^p, at a distance δ from one of the boundary points
  /// @p ends, if u is δ below its @p values there. Infinite if it vanishes near them all.
  double power_at_boundary(const std::vector<Point<dim>> &ends,
                           const std::function<double(const Point<dim> &)> &values) const;

  const bool is_signed;

private:
  std::array<double, 2 * dim + 1> variables(const Arguments &at) const;

  std::string entry;
  Formula formula;
  AffineMap<dim> to_user;
  Tensor<2, dim> from_user;
  double factor;
};

/// Where each locally owned node of a space lies, and what its functions lack of the user's.
template <int dim>
struct PlacedNodes
{
  const NodalHessian &operators;
  std::function<Point<dim>(unsigned int)> position;
  AffineFunction<dim> lift = {};
};

/// @p formula at the nodes. With a @p norm it has an eigenvalue, and sees −|u| in place of u.
template <int dim>
std::shared_ptr<RightHandSide> at_nodes(const SourceFormula<dim> &formula,
                                        const PlacedNodes<dim> &nodes, std::optional<double> norm);
} // namespace maeig
