#pragma once

#include <maeig/level_sets/implicit_set.h>

namespace maeig
{
/// A bounded set, made quick for millions of rays. Formulas of solids in general position are
/// mostly affine functions of x, y and z; here each of those is one product in the coordinates of
/// the frame.
template <int dim>
class RayCaster
{
public:
  explicit RayCaster(const ImplicitSet<dim> &set);

  /// The last point inside on the ray through @p point, to a relative @p tolerance. It is quickest
  /// if @p point is within about the relative @p distance of the boundary.
  Point<dim> exit_near(const Point<dim> &point, double distance, double tolerance) const;

  /// The value of the formula and its gradient.
  std::pair<double, Tensor<1, dim>> differentiate(const Point<dim> &x) const;

private:
  const double *arguments_at(const Point<dim> &x) const;

  /// The formula is this expression of these functions.
  Expression outer;
  std::vector<AffineFunction<dim>> inner;
};
} // namespace maeig
