#pragma once

#include <maeig/discretization/space.h>
#include <maeig/sample.h>

namespace maeig
{
/// A function on cells that are images of the unit square or cube. Their sides may be collapsed.
template <int dim>
class PiecewiseFunction
{
public:
  struct Place
  {
    Point<dim> x;
    Tensor<2, dim> jacobian;
  };

  virtual ~PiecewiseFunction() = default;

  virtual unsigned int n_cells() const = 0;

  /// Derivatives are by the coordinates of the unit cell, and need have no value on its sides.
  virtual Place place(unsigned int cell, const Point<dim> &unit_point) const = 0;
  virtual Sample<dim> value(unsigned int cell, const Point<dim> &unit_point) const = 0;
};

/// The basis functions of one axis that are not zero at a point, and their derivatives.
struct BasisAtPoint
{
  static constexpr unsigned int capacity = 16;

  unsigned int first = 0;
  unsigned int count = 0;
  std::array<double, capacity> values{};
  std::array<double, capacity> derivatives{};
};

/// The function with the given @p coefficients in a tensor product of bases, whose first axis runs
/// fastest.
template <int dim>
Sample<dim> combine(const double *coefficients, const std::array<unsigned int, dim> &extents,
                    const std::array<BasisAtPoint, dim> &bases);

/// A copy of @p u on the locally owned cells.
template <int dim>
std::unique_ptr<PiecewiseFunction<dim>> piecewise(const Space<dim> &space, const Vector &u);
} // namespace maeig
