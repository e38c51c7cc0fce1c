#include <maeig/analysis/indicators.h>

namespace maeig
{
namespace
{
/// Gauss point @p q lies next to node q, which has a Hessian if it is moved off the cell's faces.
template <int dim>
unsigned int inner_node_near(unsigned int q, const unsigned int degree)
{
  unsigned int node = 0;
  for (unsigned int axis = 0, stride = 1; axis < dim; ++axis, q /= degree + 1, stride *= degree + 1)
    node += stride * std::clamp(q % (degree + 1), 1U, degree - 1);
  return node;
}
} // namespace

template <int dim>
std::vector<double> refinement_indicators(const Space<dim> &space, const Iterate &iterate,
                                          const EquationKind &kind)
{
  const NodeLayout &layout = space.layout();
  const unsigned int degree = space.degree();
  std::vector<double> indicators(layout.n_cells());
  if (degree == 1)
    return indicators;

  const unsigned int lower_degree = std::max(degree, 3U) - 2;
  const auto lower = CellSampler<dim>::at_nodes(degree, lower_degree);
  const auto raise = CellSampler<dim>::at_nodes(lower_degree, degree);
  const auto gauss = CellSampler<dim>::at_gauss_points(false, degree, degree + 1);
  const std::vector<double> nodal = space.cell_values(iterate.u).values;

  std::vector<double> coarse;
  std::vector<double> tail;
  std::vector<Tensor<2, dim>> jacobians;
  std::vector<Tensor<1, dim>> gradients;
  for (std::size_t cell = 0; cell < indicators.size(); ++cell) {
    const double *values = &nodal[cell * layout.nodes_per_cell];
    lower.values(values, coarse);
    raise.values(coarse.data(), tail);
    std::transform(tail.begin(), tail.end(), values, tail.begin(), std::minus<>());
    gauss.gradients(tail.data(), gradients);
    space.jacobians(cell, gauss, jacobians);

    double energy = 0;
    double volume = 0;
    for (unsigned int q = 0; q < jacobians.size(); ++q) {
      const Tensor<1, dim> gradient = gradients[q] * invert(jacobians[q]);
      const unsigned int node = layout.nodes_of(cell)[inner_node_near<dim>(q, degree)];
      const Tensor<1, dim> flux =
          kind.is_eigenproblem()
              ? kind.order.derivative(tensor_at<dim>(iterate.hessian, node)) * gradient
              : gradient;
      const double weight = gauss.weights[q] * determinant(jacobians[q]);
      energy += weight * std::abs(flux * gradient);
      volume += weight;
    }
    indicators[cell] =
        std::sqrt(kind.is_eigenproblem() ? energy : energy * std::pow(volume, 1.0 / dim));
  }
  return indicators;
}

template std::vector<double> refinement_indicators(const Space<2> &, const Iterate &,
                                                   const EquationKind &);
template std::vector<double> refinement_indicators(const Space<3> &, const Iterate &,
                                                   const EquationKind &);
} // namespace maeig
