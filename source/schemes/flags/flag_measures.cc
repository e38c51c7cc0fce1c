#include <maeig/schemes/flags/flag_measures.h>

#include <deal.II/base/quadrature_lib.h>

namespace maeig
{
template <int dim>
Block<dim> LiftedFunction<dim>::at(const unsigned int flag, const AxisPoints<dim> &points) const
{
  Block<dim> block = vanishing.at(flag, points);
  const bool is_constant = lift.slope.norm_square() == 0;
  for_each_index<dim>(block.extents, [&](const MultiIndex<dim> &index, const unsigned int place) {
    block.values[place] += is_constant
                               ? lift.constant
                               : lift(vanishing.mesh->position(flag, point_at<dim>(points, index)));
  });
  return block;
}

namespace
{
template <int dim>
void add_cell(ErrorSum<dim> &errors, const typename FlagMesh<dim>::Cell &cell,
              const LiftedFunction<dim> &u)
{
  const FlagMesh<dim> &mesh = *u.vanishing.mesh;
  const dealii::QGauss<1> gauss(*std::max_element(cell.extents.begin(), cell.extents.end()) + 1);
  AxisPoints<dim> points;
  Tensor<1, dim> widths;
  for (unsigned int k = 0; k < dim; ++k) {
    const Layers &layers = mesh.axis(cell.flag, k).layers;
    const double start = cell.layers[k] == 0 ? 0 : layers[cell.layers[k] - 1].end;
    widths[k] = layers[cell.layers[k]].end - start;
    for (const Point<1> &point : gauss.get_points())
      points[k].push_back(start + widths[k] * point[0]);
  }
  const Block<dim> values = u.at(cell.flag, points);
  std::array<Block<dim>, dim> thetas;
  for (unsigned int k = 0; k < dim; ++k)
    thetas[k] = u.vanishing.at(cell.flag, points, k);

  for_each_index<dim>(values.extents, [&](const MultiIndex<dim> &index, const unsigned int place) {
    const Point<dim> s = point_at<dim>(points, index);
    const ChartPoint<dim> chart = mesh.body->chart(cell.flag, s);
    Tensor<2, dim> per_unit;
    Tensor<1, dim> theta;
    double weight = 1;
    for (unsigned int k = 0; k < dim; ++k) {
      per_unit[k][k] = widths[k] / s[k];
      theta[k] = thetas[k][place];
      weight *= gauss.weight(index[k]);
    }
    const Tensor<2, dim> jacobian = mesh.placement.matrix * chart.jacobian * per_unit;
    errors.add_gauss_point(mesh.placement(chart.x), jacobian, weight, values[place],
                           theta * per_unit + u.lift.slope * jacobian);
  });
}

template <int dim>
class MeasuredOnFlags : public MeasuredFunction<dim>
{
public:
  using typename MeasuredFunction<dim>::Bottom;

  MeasuredOnFlags(const FlagOperators<dim> &operators, LiftedFunction<dim> u)
      : operators(operators), u(std::move(u))
  {}

  MPI_Comm communicator() const override { return operators.layout().communicator(); }

  std::vector<Bottom> bottoms() const override
  {
    // All flags meet at the centre, which the minimum is usually near. So the samples crowd there.
    AxisPoints<dim> points;
    points.fill({0, 0.25, 0.5, 0.7, 0.85, 0.93, 0.97, 0.99, 0.997, 0.9997, 1});
    std::vector<Bottom> found;
    for (unsigned int flag = 0; flag < u.vanishing.mesh->n_flags(); ++flag) {
      const std::vector<double> samples = values(flag, points);
      const auto lowest = std::min_element(samples.begin(), samples.end() - 1);
      Point<dim> s;
      for (std::size_t axis = 0, rest = lowest - samples.begin(); axis < dim;
           ++axis, rest /= points[0].size())
        s[axis] = points[axis][rest % points[0].size()];
      found.push_back({*lowest, HUGE_VAL, position(flag, s)});
    }
    return found;
  }

  std::size_t cells_to_search() const override { return 12; }

  std::vector<double> values(const unsigned int flag, const AxisPoints<dim> &points) const override
  {
    return u.at(flag, points).values;
  }

  Point<dim> position(const unsigned int flag, const Point<dim> &s) const override
  {
    return u.vanishing.mesh->position(flag, s);
  }

  void add_to(ErrorSum<dim> &errors) const override
  {
    const NodeLayout &layout = operators.layout();
    for (unsigned int i = 0; i < layout.n_owned(); ++i) {
      const Point<dim> &x = operators.positions[i];
      errors.add_node(x, u.vanishing.values[layout.partitioner->local_to_global(i)] + u.lift(x));
    }
    for (const auto &cell : operators.cells)
      add_cell(errors, cell, u);
  }

private:
  const FlagOperators<dim> &operators;
  const LiftedFunction<dim> u;
};
} // namespace

template <int dim>
std::unique_ptr<MeasuredFunction<dim>> measured_on_flags(const FlagOperators<dim> &operators,
                                                         LiftedFunction<dim> u)
{
  return std::make_unique<MeasuredOnFlags<dim>>(operators, std::move(u));
}

MAEIG_INSTANTIATE(struct LiftedFunction);
MAEIG_INSTANTIATE_FUNCTION(measured_on_flags);
} // namespace maeig
