#include <maeig/base/tensor_at.h>
#include <maeig/numerics/analysis/piecewise_function.h>

namespace maeig
{
namespace
{
template <int dim>
class PiecewisePolynomial : public PiecewiseFunction<dim>
{
public:
  PiecewisePolynomial(const LagrangeSpace<dim> &space, const Vector &u,
                      const std::optional<Vector> &doubt = {})
      : nodes(node_positions(space.degree())),
        nodes_per_cell(dealii::Utilities::fixed_power<dim>(nodes.size())),
        cells(space.layout().n_cells()), size(std::pow(space.volume(), 1.0 / dim)),
        doubts(doubt ? space.cell_values(*doubt).values : std::vector<double>())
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
    for (unsigned int cell = 0; cell < cells; ++cell)
      for (unsigned int i = 0; i < nodes_per_cell; ++i) {
        const unsigned int node =
            layout.nodes_of(cell)[space.has_simplices() ? vertex_of_simplex[i] : i];
        positions.push_back(space.position(node));
        values.push_back(local.begin()[node]);
        is_on_boundary.push_back(layout.kinds[node] == NodeKind::boundary);
      }
  }

  unsigned int n_cells() const override { return cells; }

  typename PiecewiseFunction<dim>::Place place(const unsigned int cell,
                                               const Point<dim> &unit_point) const override
  {
    const auto [x, derivatives] =
        combine<dim>(&positions[cell * nodes_per_cell], extents, bases_at(unit_point));
    return {Point<dim>(x), transpose(derivatives)};
  }

  Sample<dim> value(const unsigned int cell, const Point<dim> &unit_point) const override
  {
    const auto [u, gradient] =
        combine<dim>(&values[cell * nodes_per_cell], extents, bases_at(unit_point));
    return {u, gradient};
  }

  typename PiecewiseFunction<dim>::Details details(const unsigned int cell,
                                                   const Point<dim> &unit_point) const override
  {
    const std::array<BasisAtPoint, dim> bases = bases_at(unit_point);
    const double *own = &values[cell * nodes_per_cell];
    typename PiecewiseFunction<dim>::Details found{};
    for (unsigned int a = 0; a < dim; ++a) {
      found.missing[a] = missing_along(a, cell, bases, unit_point);
      for (unsigned int b = 0; b <= a; ++b) {
        found.of_value[a][b] = found.of_value[b][a] =
            second_derivative<dim>(own, extents, bases, a, b);
        const Tensor<1, dim> bend =
            second_derivative<dim>(&positions[cell * nodes_per_cell], extents, bases, a, b);
        for (unsigned int k = 0; k < dim; ++k)
          found.of_place[k][a][b] = found.of_place[k][b][a] = bend[k];
      }
    }
    return found;
  }

private:
  MissingMode missing_along(const unsigned int axis, const unsigned int cell,
                            const std::array<BasisAtPoint, dim> &bases,
                            const Point<dim> &unit_point) const
  {
    const std::size_t first = cell * nodes_per_cell;
    MissingMode mode = missing_mode(nodes, values_along<dim>(&values[first], extents, bases, axis),
                                    unit_point[axis]);
    if (nodes.size() == 3) {
      // The next mode is smaller by about the width of the cell. Fitted to the disk.
      const double fall = 0.3 * transpose(place(cell, unit_point).jacobian)[axis].norm() / size;
      mode = {fall * mode.value, fall * mode.slope};
    }
    if (doubts.empty())
      return mode;
    // It may vanish at the point by chance, so its slope counts as far as the next node.
    const auto [doubt, slope] = combine<dim>(&doubts[first], extents, bases);
    const double waves = static_cast<double>(nodes.size());
    return {std::max(mode.value, std::abs(doubt) / dim + std::abs(slope[axis]) / (2 * waves)),
            std::max(mode.slope, caution_at(axis, cell, unit_point[axis]) * std::abs(slope[axis]) +
                                     std::abs(doubt))};
  }

  /// The slope across the boundary converges more slowly than u. Fitted to collapsed cells on a
  /// cube and a tetrahedron.
  double caution_at(const unsigned int axis, const unsigned int cell, const double t) const
  {
    constexpr double on_the_boundary = 10;
    std::size_t on_side = 0;
    for (unsigned int k = dim; k-- > 0;)
      on_side = on_side * nodes.size() + (k != axis ? 1 : t < 0.5 ? 0 : nodes.size() - 1);
    if (!is_on_boundary[cell * nodes_per_cell + on_side])
      return 1;
    return std::max(1.0, on_the_boundary * (1 - std::min(t, 1 - t) / nodes[2]));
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
        double second = 0;
        for (unsigned int k = 0; k < basis.count; ++k) {
          const unsigned int i = is_upward ? k : basis.count - 1 - k;
          basis.second_derivatives[i] = basis.second_derivatives[i] * product +
                                        2 * basis.derivatives[i] * derivative +
                                        basis.values[i] * second;
          basis.derivatives[i] = basis.derivatives[i] * product + basis.values[i] * derivative;
          basis.values[i] *= product;
          second = second * (point[axis] - nodes[i]) + 2 * derivative;
          derivative = derivative * (point[axis] - nodes[i]) + product;
          product *= point[axis] - nodes[i];
        }
      }
    }
    return bases;
  }

  const std::vector<double> &nodes;
  const std::size_t nodes_per_cell;
  const unsigned int cells;
  /// Of the domain.
  const double size;
  /// By cell and node, or empty.
  const std::vector<double> doubts;
  std::array<unsigned int, dim> extents{};
  std::vector<double> scales;
  /// By cell and node.
  std::vector<Tensor<1, dim>> positions;
  std::vector<double> values;
  std::vector<bool> is_on_boundary;
};

/// Linear elements have no second derivatives of their own, and take the scheme's at their nodes.
template <int dim>
class PiecewiseLinear : public PiecewisePolynomial<dim>
{
public:
  PiecewiseLinear(const LagrangeSpace<dim> &space, const Vector &u)
      : PiecewisePolynomial<dim>(space, u), hessians(space.layout().n_cells())
  {
    const NodeLayout &layout = space.layout();
    NodalTensors own;
    space.compute_hessian(own, u);
    NodalTensors local(own.size());
    for (std::size_t c = 0; c < own.size(); ++c)
      layout.localize(own[c], local[c]);
    for (unsigned int cell = 0; cell < hessians.size(); ++cell) {
      double count = 0;
      for (unsigned int i = 0; i < layout.nodes_per_cell; ++i)
        if (const unsigned int node = layout.nodes_of(cell)[i];
            layout.kinds[node] == NodeKind::free) {
          hessians[cell] += tensor_at<dim>(local, node);
          ++count;
        }
      hessians[cell] /= std::max(count, 1.0);
    }
  }

  typename PiecewiseFunction<dim>::Details details(const unsigned int cell,
                                                   const Point<dim> &unit_point) const override
  {
    const Tensor<2, dim> jacobian = this->place(cell, unit_point).jacobian;
    const Tensor<2, dim> hessian = hessians[cell];
    typename PiecewiseFunction<dim>::Details found{
        transpose(jacobian) * hessian * jacobian, {}, {}};
    Point<dim> centre;
    std::fill_n(&centre[0], dim, 0.4);
    const double width = this->place(cell, centre).jacobian.norm() / std::sqrt(dim);
    // Those of the parabola over a chord; the nodes are about as far off again.
    for (unsigned int axis = 0; axis < dim; ++axis)
      found.missing[axis] = {hessian.norm() * width * width / (4 * dim),
                             hessian.norm() * width / (2 * dim) / invert(jacobian)[axis].norm()};
    return found;
  }

private:
  std::vector<dealii::SymmetricTensor<2, dim>> hessians;
};
} // namespace

template <int dim>
std::unique_ptr<PiecewiseFunction<dim>> piecewise(const LagrangeSpace<dim> &space, const Vector &u,
                                                  const std::optional<Vector> &doubt)
{
  if (space.degree() == 1)
    return std::make_unique<PiecewiseLinear<dim>>(space, u);
  return std::make_unique<PiecewisePolynomial<dim>>(space, u, doubt);
}

MAEIG_INSTANTIATE_FUNCTION(piecewise);
} // namespace maeig
