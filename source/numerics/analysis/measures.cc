#include <maeig/numerics/analysis/measures.h>

#include <maeig/base/collective.h>
#include <maeig/base/team.h>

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

/// Samples a box of the unit cell that shrinks around the lowest sample.
template <int dim>
Lowest<dim> minimum_in_cell(const MeasuredFunction<dim> &u, const unsigned int cell)
{
  constexpr unsigned int samples = 5;
  Point<dim> centre;
  std::fill_n(&centre[0], dim, 0.5);
  double least = 0;
  for (int zoom = 0; zoom < 32; ++zoom) {
    const double step = 0.25 * std::pow(0.6, zoom);
    AxisPoints<dim> points;
    for (unsigned int axis = 0; axis < dim; ++axis)
      for (unsigned int i = 0; i < samples; ++i)
        points[axis].push_back(std::clamp(centre[axis] + (i - 2.0) * step, 0.0, 1.0));
    const std::vector<double> values = u.values(cell, points);
    const auto lowest = std::min_element(values.begin(), values.end());
    least = *lowest;
    for (std::size_t axis = 0, index = lowest - values.begin(); axis < dim;
         ++axis, index /= samples)
      centre[axis] = points[axis][index % samples];
  }
  return {least, u.position(cell, centre)};
}

template <int dim>
class MeasuredOnMesh : public MeasuredFunction<dim>
{
public:
  using typename MeasuredFunction<dim>::Bottom;

  MeasuredOnMesh(const LagrangeSpace<dim> &space, Vector given)
      : space(space), layout(space.layout()), u(std::move(given)),
        nodal(space.cell_values(u).values)
  {}

  MPI_Comm communicator() const override { return layout.communicator(); }

  std::vector<Bottom> bottoms() const override
  {
    std::vector<Bottom> found;
    for (unsigned int cell = 0; cell < layout.n_cells(); ++cell) {
      const auto [lowest, highest] = std::minmax_element(in(cell), in(cell + 1));
      found.push_back({*lowest, (*highest - *lowest) / (space.degree() * space.degree()),
                       space.position(layout.nodes_of(cell)[lowest - in(cell)])});
    }
    return found;
  }

  std::size_t cells_to_search() const override { return space.degree() > 1 ? 128 : 0; }

  std::vector<double> values(const unsigned int cell, const AxisPoints<dim> &points) const override
  {
    std::vector<double> samples;
    CellSampler<dim>(space.degree(), points).values(in(cell), samples);
    return samples;
  }

  Point<dim> position(const unsigned int cell, const Point<dim> &unit_point) const override
  {
    AxisPoints<dim> points;
    for (unsigned int axis = 0; axis < dim; ++axis)
      points[axis] = {unit_point[axis]};
    std::vector<Point<dim>> positions;
    space.positions(cell, CellSampler<dim>(space.degree(), points), positions);
    return positions[0];
  }

  void add_to(ErrorSum<dim> &errors) const override
  {
    for (unsigned int i = 0; i < layout.n_owned(); ++i)
      if (layout.kinds[i] != NodeKind::hanging)
        errors.add_node(space.position(i), u.local_element(i));

    const auto sampler = CellSampler<dim>::at_gauss_points(space.has_simplices(), space.degree(),
                                                           space.degree() + 2);
    std::vector<Tensor<2, dim>> jacobians;
    std::vector<Point<dim>> positions;
    std::vector<double> samples;
    std::vector<Tensor<1, dim>> gradients;
    for (unsigned int cell = 0; cell < layout.n_cells(); ++cell) {
      space.jacobians(cell, sampler, jacobians);
      space.positions(cell, sampler, positions);
      sampler.values(in(cell), samples);
      sampler.gradients(in(cell), gradients);
      for (std::size_t q = 0; q < samples.size(); ++q)
        errors.add_gauss_point(positions[q], jacobians[q], sampler.weights[q], samples[q],
                               gradients[q]);
    }
  }

private:
  const double *in(const std::size_t cell) const
  {
    return nodal.data() + cell * layout.nodes_per_cell;
  }

  const LagrangeSpace<dim> &space;
  const NodeLayout &layout;
  const Vector u;
  const std::vector<double> nodal;
};
} // namespace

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
Lowest<dim> MeasuredFunction<dim>::minimum() const
{
  const std::vector<Bottom> found = bottoms();
  std::vector<std::pair<double, unsigned int>> cells;
  for (unsigned int cell = 0; cell < found.size(); ++cell)
    cells.emplace_back(found[cell].sample, cell);
  std::sort(cells.begin(), cells.end());

  Lowest<dim> least{HUGE_VAL, {}};
  if (!cells.empty())
    least = {cells.front().first, found[cells.front().second].x};
  cells.resize(std::min(cells.size(), cells_to_search()));
  for (const auto &[lowest, cell] : cells)
    if (lowest - least.value <= found[cell].slack)
      if (const Lowest<dim> own = minimum_in_cell(*this, cell); own.value <= least.value)
        least = own;
  const std::vector<Lowest<dim>> all = Team(communicator(), 1).joined(std::vector{least});
  return *std::min_element(all.begin(), all.end(),
                           [](const auto &a, const auto &b) { return a.value < b.value; });
}

template <int dim>
Errors MeasuredFunction<dim>::errors(const ExactSolution<dim> &exact,
                                     const AffineMap<dim> &to_user) const
{
  ErrorSum<dim> sum(exact, to_user);
  on_each_rank(communicator(), [&] { add_to(sum); });
  return sum.total(communicator());
}

template <int dim>
std::unique_ptr<MeasuredFunction<dim>> measured(const LagrangeSpace<dim> &space, Vector u)
{
  return std::make_unique<MeasuredOnMesh<dim>>(space, std::move(u));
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

MAEIG_INSTANTIATE_TO_4D(class ErrorSum);
MAEIG_INSTANTIATE(class MeasuredFunction);
MAEIG_INSTANTIATE_FUNCTION(measured);
MAEIG_INSTANTIATE_FUNCTION(l2_distance);
} // namespace maeig
