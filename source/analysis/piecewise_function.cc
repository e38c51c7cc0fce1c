#include <maeig/analysis/piecewise_function.h>

namespace maeig
{
namespace
{
template <int dim>
class PiecewisePolynomial : public PiecewiseFunction<dim>
{
public:
  PiecewisePolynomial(const Space<dim> &space, const Vector &u)
      : nodes(node_positions(space.degree())),
        nodes_per_cell(dealii::Utilities::fixed_power<dim>(nodes.size())),
        cells(space.layout().n_cells())
  {
    extents.fill(nodes.size());
    for (const double own : nodes) {
      double &scale = scales.emplace_back(1);
      for (const double other : nodes)
        scale /= other == own ? 1 : own - other;
    }

    // A simplex is a hypercube with collapsed sides.
    constexpr std::array vertex_of_simplex{0U, 1U, 2U, 2U, 3U, 3U, 3U, 3U};
    const NodeLayout &layout = space.layout();
    Vector local;
    layout.localize(u, local);
    data.reserve(std::size_t{dim + 1} * cells * nodes_per_cell);
    for (unsigned int cell = 0; cell < cells; ++cell)
      for (unsigned int field = 0; field <= dim; ++field)
        for (unsigned int i = 0; i < nodes_per_cell; ++i) {
          const unsigned int node =
              layout.nodes_of(cell)[space.has_simplices() ? vertex_of_simplex[i] : i];
          data.push_back(field < dim ? space.position(node)[field] : local.begin()[node]);
        }
  }

  unsigned int n_cells() const override { return cells; }

  typename PiecewiseFunction<dim>::Place place(const unsigned int cell,
                                               const Point<dim> &unit_point) const override
  {
    const std::array<BasisAtPoint, dim> bases = bases_at(unit_point);
    typename PiecewiseFunction<dim>::Place result;
    for (unsigned int axis = 0; axis < dim; ++axis) {
      const Sample<dim> coordinate = combine<dim>(coefficients(cell, axis), extents, bases);
      result.x[axis] = coordinate.u;
      result.jacobian[axis] = coordinate.gradient;
    }
    return result;
  }

  Sample<dim> value(const unsigned int cell, const Point<dim> &unit_point) const override
  {
    return combine<dim>(coefficients(cell, dim), extents, bases_at(unit_point));
  }

private:
  const double *coefficients(const std::size_t cell, const unsigned int field) const
  {
    return &data[(cell * (dim + 1) + field) * nodes_per_cell];
  }

  /// Each function is the product of the factors before its node and of those after it.
  std::array<BasisAtPoint, dim> bases_at(const Point<dim> &point) const
  {
    std::array<BasisAtPoint, dim> bases;
    for (unsigned int axis = 0; axis < dim; ++axis) {
      BasisAtPoint &basis = bases[axis];
      basis.count = nodes.size();
      std::copy(scales.begin(), scales.end(), basis.values.begin());
      for (const bool is_upward : {true, false}) {
        double product = 1;
        double derivative = 0;
        for (unsigned int k = 0; k < basis.count; ++k) {
          const unsigned int i = is_upward ? k : basis.count - 1 - k;
          basis.derivatives[i] = basis.derivatives[i] * product + basis.values[i] * derivative;
          basis.values[i] *= product;
          derivative = derivative * (point[axis] - nodes[i]) + product;
          product *= point[axis] - nodes[i];
        }
      }
    }
    return bases;
  }

  const std::vector<double> &nodes;
  const unsigned int nodes_per_cell;
  const unsigned int cells;
  std::array<unsigned int, dim> extents{};
  std::vector<double> scales;
  /// [cell][each coordinate, then u][node].
  std::vector<double> data;
};
} // namespace

template <int dim>
Sample<dim> combine(const double *coefficients, const std::array<unsigned int, dim> &extents,
                    const std::array<BasisAtPoint, dim> &bases)
{
  const BasisAtPoint &x = bases[0];
  const BasisAtPoint &y = bases[1];
  const BasisAtPoint &z = bases[dim - 1];
  Sample<dim> result;
  for (unsigned int k = 0; k < (dim == 3 ? z.count : 1); ++k) {
    Sample<dim> plane;
    for (unsigned int j = 0; j < y.count; ++j) {
      const std::size_t row = y.first + j + (dim == 3 ? extents[1] * (z.first + k) : 0);
      const double *line = coefficients + row * extents[0] + x.first;
      double value = 0;
      double derivative = 0;
      for (unsigned int i = 0; i < x.count; ++i) {
        value += line[i] * x.values[i];
        derivative += line[i] * x.derivatives[i];
      }
      plane.u += value * y.values[j];
      plane.gradient[0] += derivative * y.values[j];
      plane.gradient[1] += value * y.derivatives[j];
    }
    if constexpr (dim == 2)
      return plane;
    result.u += z.values[k] * plane.u;
    result.gradient += z.values[k] * plane.gradient;
    result.gradient[dim - 1] += z.derivatives[k] * plane.u;
  }
  return result;
}

template <int dim>
std::unique_ptr<PiecewiseFunction<dim>> piecewise(const Space<dim> &space, const Vector &u)
{
  return std::make_unique<PiecewisePolynomial<dim>>(space, u);
}

template Sample<2> combine<2>(const double *, const std::array<unsigned int, 2> &,
                              const std::array<BasisAtPoint, 2> &);
template Sample<3> combine<3>(const double *, const std::array<unsigned int, 3> &,
                              const std::array<BasisAtPoint, 3> &);
template std::unique_ptr<PiecewiseFunction<2>> piecewise(const Space<2> &, const Vector &);
template std::unique_ptr<PiecewiseFunction<3>> piecewise(const Space<3> &, const Vector &);
} // namespace maeig
