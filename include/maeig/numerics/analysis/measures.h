#pragma once

#include <maeig/numerics/discretization/lagrange_space.h>
#include <maeig/result.h>

namespace maeig
{
/// A known solution, as a function of the solver's coordinates.
template <int dim>
struct ExactSolution
{
  std::function<double(const Point<dim> &)> value;
  /// Both at once. If empty, the gradient comes from differences of values.
  std::function<std::pair<double, Tensor<1, dim>>(const Point<dim> &)> value_and_gradient;
  std::optional<double> eigenvalue;
};

/// Adds up the errors of a function in the user's coordinates: in L², in the H¹ seminorm, and the
/// largest at the nodes and the Gauss points.
template <int dim>
class ErrorSum
{
public:
  ErrorSum(const ExactSolution<dim> &exact, const AffineMap<dim> &to_user);

  void add_node(const Point<dim> &x, double value);

  /// The @p jacobian, the weight and the gradient refer to the unit cell.
  void add_gauss_point(const Point<dim> &x, const Tensor<2, dim> &jacobian, double unit_weight,
                       double value, const Tensor<1, dim> &unit_gradient);

  Errors total(MPI_Comm communicator) const;

private:
  const ExactSolution<dim> &exact;
  Tensor<2, dim> from_user;
  double stretch;
  Errors sums;
};

/// The least value of a function, and where it has that.
template <int dim>
struct Lowest
{
  double value;
  Point<dim> x;
};

/// Coordinates along each axis of a cell; they stand for their tensor product.
template <int dim>
using AxisPoints = std::array<std::vector<double>, dim>;

/// A convex function on cells, as far as measuring it needs. A rank sees its own cells, or all.
template <int dim>
class MeasuredFunction
{
public:
  /// The least of some cheap samples in a cell, and how far below that the function may go there.
  struct Bottom
  {
    double sample = 0;
    double slack = 0;
    /// Where that sample is.
    Point<dim> x = {};
  };

  virtual ~MeasuredFunction() = default;

  virtual MPI_Comm communicator() const = 0;
  virtual std::vector<Bottom> bottoms() const = 0;

  /// So many cells with the lowest bottoms are sure to hold the minimum.
  virtual std::size_t cells_to_search() const = 0;

  /// In lexicographic order.
  virtual std::vector<double> values(unsigned int cell, const AxisPoints<dim> &points) const = 0;

  /// Adds this rank's nodes and Gauss points.
  virtual void add_to(ErrorSum<dim> &errors) const = 0;

  /// In the solver's coordinates.
  virtual Point<dim> position(unsigned int cell, const Point<dim> &unit_point) const = 0;

  /// Between the nodes too.
  Lowest<dim> minimum() const;

  Errors errors(const ExactSolution<dim> &exact, const AffineMap<dim> &to_user) const;
};

template <int dim>
std::unique_ptr<MeasuredFunction<dim>> measured(const LagrangeSpace<dim> &space, Vector u);

/// The L² distance of two functions, of any degrees, on the cells of @p space.
template <int dim>
double l2_distance(const LagrangeSpace<dim> &space, const CellValues &a, const CellValues &b);
} // namespace maeig
