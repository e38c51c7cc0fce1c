#include <maeig/analysis/measures.h>

#include <maeig/base/collective.h>

namespace maeig
{
namespace MPI = dealii::Utilities::MPI;

namespace
{
/// Differences along the cell's own axes stay inside it, where the solution is defined.
template <int dim>
std::pair<double, Tensor<1, dim>> value_and_gradient(const ExactSolution<dim> &exact,
                                                     const Point<dim> &x,
                                                     const Tensor<2, dim> &jacobian)
{
  if (exact.value_and_gradient)
    return exact.value_and_gradient(x);
  constexpr double h = 5e-4;
  Tensor<1, dim> along_axes;
  for (unsigned int axis = 0; axis < dim; ++axis) {
    const Tensor<1, dim> step = h * transpose(jacobian)[axis];
    const auto difference = [&](const double k) {
      return exact.value(x + k * step) - exact.value(x - k * step);
    };
    along_axes[axis] = (8 * difference(1) - difference(2)) / (12 * h);
  }
  return {exact.value(x), along_axes * invert(jacobian)};
}

} // namespace

template <int dim>
double minimum_in_unit_cell(const GridSampler<dim> &sample)
{
  constexpr unsigned int samples = 5;
  Point<dim> centre;
  std::fill_n(&centre[0], dim, 0.5);
  double least = 0;
  for (int zoom = 0; zoom < 32; ++zoom) {
    const double step = 0.25 * std::pow(0.6, zoom);
    std::array<std::vector<double>, dim> points;
    for (unsigned int axis = 0; axis < dim; ++axis)
      for (unsigned int i = 0; i < samples; ++i)
        points[axis].push_back(std::clamp(centre[axis] + (i - 2.0) * step, 0.0, 1.0));
    const std::vector<double> values = sample(points);
    const auto lowest = std::min_element(values.begin(), values.end());
    least = *lowest;
    for (std::size_t axis = 0, index = lowest - values.begin(); axis < dim;
         ++axis, index /= samples)
      centre[axis] = points[axis][index % samples];
  }
  return least;
}

template <int dim>
ErrorSum<dim>::ErrorSum(const ExactSolution<dim> &exact, const AffineMap<dim> &to_user)
    : exact(exact), from_user(invert(to_user.matrix)), stretch(to_user.determinant())
{}

template <int dim>
void ErrorSum<dim>::add_node(const Point<dim> &x, const double value)
{
  sums.max = std::max(sums.max, std::abs(value - exact.value(x)));
}

template <int dim>
void ErrorSum<dim>::add_gauss_point(const Point<dim> &x, const Tensor<2, dim> &jacobian,
                                    const double unit_weight, const double value,
                                    const Tensor<1, dim> &unit_gradient)
{
  const auto [exact_value, gradient] = value_and_gradient(exact, x, jacobian);
  const double weight = unit_weight * std::abs(determinant(jacobian)) * stretch;
  sums.max = std::max(sums.max, std::abs(value - exact_value));
  sums.l2 += weight * (value - exact_value) * (value - exact_value);
  sums.h1 += weight * ((unit_gradient * invert(jacobian) - gradient) * from_user).norm_square();
}

template <int dim>
Errors ErrorSum<dim>::total(MPI_Comm communicator) const
{
  return {std::sqrt(MPI::sum(sums.l2, communicator)), std::sqrt(MPI::sum(sums.h1, communicator)),
          MPI::max(sums.max, communicator)};
}

template <int dim>
Errors compute_errors(const LagrangeSpace<dim> &space, const Vector &u,
                      const ExactSolution<dim> &exact, const AffineMap<dim> &to_user)
{
  const NodeLayout &layout = space.layout();
  const std::size_t n = layout.nodes_per_cell;
  const auto sampler =
      CellSampler<dim>::at_gauss_points(space.has_simplices(), space.degree(), space.degree() + 2);
  const CellValues nodal = space.cell_values(u);

  ErrorSum<dim> errors(exact, to_user);
  MPI_Comm communicator = layout.communicator();
  on_each_rank(communicator, [&] {
    for (unsigned int i = 0; i < layout.n_owned(); ++i)
      if (layout.kinds[i] != NodeKind::hanging)
        errors.add_node(space.position(i), u.local_element(i));

    std::vector<Tensor<2, dim>> jacobians;
    std::vector<Point<dim>> positions;
    std::vector<double> values;
    std::vector<Tensor<1, dim>> gradients;
    for (unsigned int cell = 0; cell < layout.n_cells(); ++cell) {
      space.jacobians(cell, sampler, jacobians);
      space.positions(cell, sampler, positions);
      sampler.values(&nodal.values[cell * n], values);
      sampler.gradients(&nodal.values[cell * n], gradients);
      for (std::size_t q = 0; q < values.size(); ++q)
        errors.add_gauss_point(positions[q], jacobians[q], sampler.weights[q], values[q],
                               gradients[q]);
    }
  });
  return errors.total(communicator);
}

template <int dim>
double l2_distance(const LagrangeSpace<dim> &space, const CellValues &a, const CellValues &b)
{
  const auto sampler = [&](const unsigned int degree) {
    return CellSampler<dim>::at_gauss_points(space.has_simplices(), degree,
                                             std::max(a.degree, b.degree) + 1);
  };
  const std::array samplers{sampler(a.degree), sampler(b.degree), sampler(space.degree())};
  const std::size_t n_cells = space.layout().n_cells();
  std::vector<Tensor<2, dim>> jacobians;
  std::array<std::vector<double>, 2> values;
  double sum = 0;
  for (unsigned int cell = 0; cell < n_cells; ++cell) {
    samplers[0].values(&a.values[a.values.size() / n_cells * cell], values[0]);
    samplers[1].values(&b.values[b.values.size() / n_cells * cell], values[1]);
    space.jacobians(cell, samplers[2], jacobians);
    for (std::size_t q = 0; q < jacobians.size(); ++q)
      sum += samplers[2].weights[q] * determinant(jacobians[q]) *
             std::pow(values[0][q] - values[1][q], 2);
  }
  return std::sqrt(MPI::sum(sum, space.layout().communicator()));
}

template <int dim>
double minimum(const LagrangeSpace<dim> &space, const Vector &u)
{
  const std::size_t n = space.layout().nodes_per_cell;
  const std::vector<double> nodal = space.cell_values(u).values;
  std::vector<std::pair<double, const double *>> cells;
  for (std::size_t first = 0; first < nodal.size(); first += n)
    cells.emplace_back(*std::min_element(&nodal[first], &nodal[first] + n), &nodal[first]);
  std::sort(cells.begin(), cells.end());

  // u is convex, so its minimum lies in a cell with one of the lowest nodes.
  constexpr std::size_t most_cells = 128;
  double least = cells.empty() ? std::numeric_limits<double>::infinity() : cells.front().first;
  for (std::size_t k = 0; k < std::min(cells.size(), most_cells) && space.degree() > 1; ++k) {
    const auto &[lowest, values] = cells[k];
    if (lowest - least <=
        (*std::max_element(values, values + n) - lowest) / (space.degree() * space.degree()))
      least = std::min(least, minimum_in_unit_cell<dim>([&, cell = values](const auto &points) {
                         std::vector<double> samples;
                         CellSampler<dim>(space.degree(), points).values(cell, samples);
                         return samples;
                       }));
  }
  return MPI::min(least, space.layout().communicator());
}

template class ErrorSum<2>;
template class ErrorSum<3>;
template double minimum_in_unit_cell<2>(const GridSampler<2> &);
template double minimum_in_unit_cell<3>(const GridSampler<3> &);
template Errors compute_errors(const LagrangeSpace<2> &, const Vector &, const ExactSolution<2> &,
                               const AffineMap<2> &);
template Errors compute_errors(const LagrangeSpace<3> &, const Vector &, const ExactSolution<3> &,
                               const AffineMap<3> &);
template double l2_distance(const LagrangeSpace<2> &, const CellValues &, const CellValues &);
template double l2_distance(const LagrangeSpace<3> &, const CellValues &, const CellValues &);
template double minimum(const LagrangeSpace<2> &, const Vector &);
template double minimum(const LagrangeSpace<3> &, const Vector &);
} // namespace maeig
