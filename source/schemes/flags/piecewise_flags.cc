#include <maeig/schemes/flags/flag_export.h>

namespace maeig
{
namespace
{
BasisAtPoint basis_at(const Axis &axis, const double s)
{
  const unsigned int layer = axis.layer_at(s);
  const Axis::Element &element = axis.elements[layer];
  const SmallMatrix values = axis.values_in(layer, {s});
  BasisAtPoint basis{element.first_node, element.size()};
  for (unsigned int i = 0; i < basis.count; ++i) {
    basis.values[i] = values(0, i);
    for (unsigned int j = 0; j < basis.count && s > 0; ++j)
      basis.derivatives[j] += values(0, i) / s * element.theta(i, j);
  }
  return basis;
}

/// s² d²/ds² is θ² − θ.
BasisAtPoint with_second_derivatives(const Axis &axis, const double s)
{
  const Axis::Element &element = axis.elements[axis.layer_at(s)];
  BasisAtPoint basis = basis_at(axis, s);
  for (unsigned int i = 0; i < basis.count; ++i)
    for (unsigned int j = 0; j < basis.count; ++j)
      basis.second_derivatives[j] +=
          basis.derivatives[i] / s * (element.theta(i, j) - (i == j ? 1 : 0));
  return basis;
}

/// For the @p values at the nodes of the layer at @p s.
MissingMode missing_on(const Axis &axis, const double s, std::vector<double> values)
{
  const unsigned int layer = axis.layer_at(s);
  const std::vector<double> &nodes = axis.elements[layer].unit_nodes;
  const double start = layer == 0 ? 0 : axis.layers[layer - 1].end;
  const double width = axis.layers[layer].end - start;
  if (layer > 0) {
    const MissingMode mode = missing_mode(nodes, values, (s - start) / width);
    return {mode.value, mode.slope / width};
  }
  const auto [lead, power] = axis.profile;
  for (std::size_t j = 0; j < values.size(); ++j)
    values[j] *= std::pow(s / axis.nodes[j], lead);
  const double t = std::pow(s / width, power);
  const MissingMode mode = missing_mode(nodes, values, t);
  return {mode.value, (lead * mode.value + power * t * mode.slope) / s};
}

template <int dim>
class PiecewiseFlags : public PiecewiseFunction<dim>
{
public:
  PiecewiseFlags(const FlagOperators<dim> &operators, const LiftedFunction<dim> &u)
      : mesh(operators.mesh), lift(u.lift)
  {
    for (const auto &flag : operators.flags)
      flags.emplace_back(flag.index, u.vanishing.at_nodes(flag.index));
  }

  unsigned int n_cells() const override { return flags.size(); }

  typename PiecewiseFunction<dim>::Place place(const unsigned int cell,
                                               const Point<dim> &s) const override
  {
    const ChartPoint<dim> chart = mesh->body->chart(flags[cell].first, s);
    Tensor<2, dim> per_unit;
    for (unsigned int k = 0; k < dim; ++k)
      per_unit[k][k] = s[k] > 0 ? 1 / s[k] : 0;
    return {mesh->placement(chart.x), mesh->placement.matrix * chart.jacobian * per_unit};
  }

  Sample<dim> value(const unsigned int cell, const Point<dim> &s) const override
  {
    const auto &[flag, block] = flags[cell];
    std::array<BasisAtPoint, dim> bases;
    for (unsigned int k = 0; k < dim; ++k)
      bases[k] = basis_at(mesh->axis(flag, k), s[k]);
    const auto [u, gradient] = combine<dim>(block.values.data(), block.extents, bases);
    Sample<dim> sample{u + lift.constant, gradient};
    if (lift.slope.norm_square() > 0) {
      const auto [x, jacobian] = place(cell, s);
      sample.u += lift.slope * x;
      sample.gradient += lift.slope * jacobian;
    }
    return sample;
  }

  typename PiecewiseFunction<dim>::Details details(const unsigned int cell,
                                                   const Point<dim> &s) const override
  {
    const auto &[flag, block] = flags[cell];
    std::array<BasisAtPoint, dim> bases;
    for (unsigned int k = 0; k < dim; ++k)
      bases[k] = with_second_derivatives(mesh->axis(flag, k), s[k]);
    const ChartPoint<dim> chart = mesh->body->chart(flag, s);
    typename PiecewiseFunction<dim>::Details found{};
    for (unsigned int a = 0; a < dim; ++a) {
      found.missing[a] =
          missing_on(mesh->axis(flag, a), s[a],
                     values_along<dim>(block.values.data(), block.extents, bases, a));
      for (unsigned int b = 0; b <= a; ++b) {
        Tensor<1, dim> bend;
        for (unsigned int i = 0; i < dim; ++i)
          bend[i] = (chart.bend[i][a][b] - (a == b ? chart.jacobian[i][a] : 0)) / (s[a] * s[b]);
        bend = mesh->placement.matrix * bend;
        for (unsigned int i = 0; i < dim; ++i)
          found.of_place[i][a][b] = found.of_place[i][b][a] = bend[i];
        found.of_value[a][b] = found.of_value[b][a] =
            second_derivative<dim>(block.values.data(), block.extents, bases, a, b) +
            lift.slope * bend;
      }
    }
    return found;
  }

private:
  const std::shared_ptr<const FlagMesh<dim>> mesh;
  const AffineFunction<dim> lift;
  std::vector<std::pair<unsigned int, Block<dim>>> flags;
};
} // namespace

template <int dim>
std::unique_ptr<PiecewiseFunction<dim>> piecewise_on_flags(const FlagOperators<dim> &operators,
                                                           const LiftedFunction<dim> &u)
{
  return std::make_unique<PiecewiseFlags<dim>>(operators, u);
}

MAEIG_INSTANTIATE_FUNCTION(piecewise_on_flags);
} // namespace maeig
