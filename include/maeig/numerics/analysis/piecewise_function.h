#pragma once

#include <maeig/numerics/analysis/missing_mode.h>
#include <maeig/numerics/analysis/point_sampler.h>
#include <maeig/numerics/discretization/lagrange_space.h>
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

  struct Details
  {
    /// The second derivatives of the value, and of each coordinate of the place.
    Tensor<2, dim> of_value;
    std::array<Tensor<2, dim>, dim> of_place;
    /// Along each axis.
    std::array<MissingMode, dim> missing;
  };

  virtual ~PiecewiseFunction() = default;

  virtual unsigned int n_cells() const = 0;

  /// Derivatives are by the coordinates of the unit cell, and need have no value on its sides.
  virtual Place place(unsigned int cell, const Point<dim> &unit_point) const = 0;
  virtual Sample<dim> value(unsigned int cell, const Point<dim> &unit_point) const = 0;
  /// For a point inside the unit cell.
  virtual Details details(unsigned int cell, const Point<dim> &unit_point) const = 0;
};

/// The basis functions of one axis that are not zero at a point, and their derivatives.
struct BasisAtPoint
{
  static constexpr unsigned int capacity = 16;

  unsigned int first = 0;
  unsigned int count = 0;
  std::array<double, capacity> values{};
  std::array<double, capacity> derivatives{};
  /// Only for the details.
  std::array<double, capacity> second_derivatives{};
};

/// The value, and the derivative along each axis, of the function with the given @p coefficients in
/// a tensor product of bases. The first axis runs fastest.
template <int dim, typename Value>
auto combine(const Value *coefficients, const std::array<unsigned int, dim> &extents,
             const std::array<BasisAtPoint, dim> &bases)
{
  using Result = std::pair<Value, Tensor<std::is_scalar_v<Value> ? 1 : 2, dim>>;
  const BasisAtPoint &x = bases[0];
  const BasisAtPoint &y = bases[1];
  const BasisAtPoint &z = bases[dim - 1];
  Result result{};
  for (unsigned int k = 0; k < (dim == 3 ? z.count : 1); ++k) {
    Result plane{};
    for (unsigned int j = 0; j < y.count; ++j) {
      const std::size_t row = y.first + j + (dim == 3 ? extents[1] * (z.first + k) : 0);
      const Value *line = coefficients + row * extents[0] + x.first;
      Value value{};
      Value derivative{};
      for (unsigned int i = 0; i < x.count; ++i) {
        value += line[i] * x.values[i];
        derivative += line[i] * x.derivatives[i];
      }
      plane.first += value * y.values[j];
      plane.second[0] += derivative * y.values[j];
      plane.second[1] += value * y.derivatives[j];
    }
    if (dim == 2)
      return plane;
    result.first += z.values[k] * plane.first;
    result.second += z.values[k] * plane.second;
    result.second[dim - 1] += z.derivatives[k] * plane.first;
  }
  return result;
}

/// Its second derivatives by the axes @p a and @p b.
template <int dim, typename Value>
Value second_derivative(const Value *coefficients, const std::array<unsigned int, dim> &extents,
                        std::array<BasisAtPoint, dim> bases, const unsigned int a,
                        const unsigned int b)
{
  bases[a].values = a == b ? bases[a].second_derivatives : bases[a].derivatives;
  if (a != b)
    bases[b].values = bases[b].derivatives;
  return combine<dim>(coefficients, extents, bases).first;
}

/// Its values at the nodes of the line through the point along an @p axis.
template <int dim>
std::vector<double> values_along(const double *coefficients,
                                 const std::array<unsigned int, dim> &extents,
                                 std::array<BasisAtPoint, dim> bases, const unsigned int axis)
{
  std::vector<double> values(bases[axis].count);
  bases[axis] = {bases[axis].first, 1, {1}};
  for (double &value : values) {
    value = combine<dim>(coefficients, extents, bases).first;
    ++bases[axis].first;
  }
  return values;
}

/// A copy of @p u on the locally owned cells. If another solution shows about what its error is,
/// that is the @p doubt. Collective.
template <int dim>
std::unique_ptr<PiecewiseFunction<dim>> piecewise(const LagrangeSpace<dim> &space, const Vector &u,
                                                  const std::optional<Vector> &doubt);

/// An error of u at every point that its modes do not show.
struct CommonError
{
  double size;
  /// Its slope, over that of a smooth error of this size.
  double roughness = 1;
};

/// Collective.
template <int dim>
LocalFunction<dim> on_its_cells(std::unique_ptr<PiecewiseFunction<dim>> function,
                                const CommonError &common, MPI_Comm communicator);
} // namespace maeig
