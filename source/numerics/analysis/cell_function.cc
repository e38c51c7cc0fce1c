#include <maeig/base/collective.h>
#include <maeig/numerics/analysis/piecewise_function.h>

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <deal.II/numerics/rtree.h>

namespace maeig
{
namespace
{
/// Derivatives are taken this far inside the unit cell, since a side may be collapsed.
constexpr double side_margin = 1e-9;
constexpr double nowhere = NearSample<2>::nowhere;

template <int dim>
Point<dim> within_unit_cell(Point<dim> point, const double margin)
{
  for (unsigned int axis = 0; axis < dim; ++axis)
    point[axis] = point[axis] > margin ? std::min(point[axis], 1 - margin) : margin;
  return point;
}

/// Point number @p index of the grid with @p count points along each axis, and a spacing of 1.
template <int dim>
Point<dim> grid_point(unsigned int index, const unsigned int count)
{
  Point<dim> point;
  for (unsigned int axis = 0; axis < dim; ++axis, index /= count)
    point[axis] = index % count;
  return point;
}

/// A tree of boxes around parts of the cells names the candidates, and Newton's method decides.
template <int dim>
class Locator
{
public:
  struct Location
  {
    unsigned int cell = 0;
    Point<dim> unit_point;
    typename PiecewiseFunction<dim>::Place place;
    /// Of the point from the cell; zero if it lies in it.
    double distance = nowhere;
  };

  explicit Locator(const PiecewiseFunction<dim> &function) : function(function)
  {
    const unsigned int cuts = function.n_cells() < 500 ? 2 : 1;
    std::vector<Entry> entries;
    for (unsigned int cell = 0; cell < function.n_cells(); ++cell)
      for (unsigned int k = 0; k < dealii::Utilities::fixed_power<dim>(cuts); ++k) {
        const auto unit_point = [&](const unsigned int index) {
          return within_unit_cell((grid_point<dim>(k, cuts) + grid_point<dim>(index, 3) / 2) / cuts,
                                  side_margin);
        };
        std::vector<Point<dim>> points(dealii::Utilities::fixed_power<dim>(3));
        for (unsigned int i = 0; i < points.size(); ++i)
          points[i] = function.place(cell, unit_point(i)).x;
        dealii::BoundingBox<dim> box(points);
        const auto &[low, high] = box.get_boundary_points();
        const double size = low.distance(high);
        box.extend(0.05 * size);
        entries.emplace_back(box, parts.size());

        const Point<dim> centre = unit_point(points.size() / 2);
        const auto [x, jacobian] = function.place(cell, centre);
        parts.push_back({cell, centre, x, invert(jacobian), cuts * size});
      }
    tree = dealii::pack_rtree(entries);
  }

  /// The cell that holds @p x, or else the nearest of those that were tried. With @p must_find,
  /// some are tried however far away they are.
  Location operator()(const Point<dim> &x, const bool must_find) const
  {
    namespace index = boost::geometry::index;
    std::vector<Entry> entries;
    tree.query(index::intersects(x), std::back_inserter(entries));
    if (entries.empty() && must_find && !tree.empty())
      tree.query(index::nearest(x, 2), std::back_inserter(entries));

    std::vector<std::pair<double, const Part *>> candidates;
    for (const Entry &entry : entries) {
      const Part &part = parts[entry.second];
      candidates.emplace_back((part.inverse * (x - part.x)).norm_square(), &part);
    }
    std::sort(candidates.begin(), candidates.end());
    Location best;
    for (std::size_t k = 0; k < candidates.size() && best.distance > 0; ++k)
      if (const Location found = search(*candidates[k].second, x); found.distance < best.distance)
        best = found;
    return best;
  }

  Sample<dim> sample(const Location &location, const Point<dim> &x) const
  {
    const auto &[cell, unit_point, place, distance] = location;
    Sample<dim> result = function.value(cell, unit_point);
    // Next to a collapsed side, rounding swamps the gradient.
    Tensor<2, dim> inverse = invert(place.jacobian);
    const Tensor<1, dim> miss = x - place.x;
    const Point<dim> aim = within_unit_cell(unit_point + inverse * miss, 0);
    for (double margin = 1e-7; margin < 0.01 && inverse.norm() * place.jacobian.norm() > 1e8;
         margin *= 100) {
      const Point<dim> inner = within_unit_cell(unit_point, margin);
      inverse = invert(function.place(cell, inner).jacobian);
      result.gradient = function.value(cell, inner).gradient;
    }
    result.gradient = result.gradient * inverse;
    // On the boundary the gradient may be unbounded, and so no guide even across the margin.
    if (distance == 0 && miss.norm() > 1e-11)
      result.u = function.value(cell, aim).u;
    else
      result.u += result.gradient * miss;
    return result;
  }

private:
  using Entry = std::pair<dealii::BoundingBox<dim>, unsigned int>;

  struct Part
  {
    unsigned int cell;
    /// Its centre, in the unit cell and in space, and the inverse Jacobian there.
    Point<dim> centre;
    Point<dim> x;
    Tensor<2, dim> inverse;
    double size_of_cell;
  };

  Location search(const Part &part, const Point<dim> &x) const
  {
    Location found;
    found.cell = part.cell;
    // A first step onto a collapsed side would lose the direction.
    Point<dim> next = within_unit_cell(part.centre + part.inverse * (x - part.x), 0.02);
    for (int step = 0; step < 16 && found.unit_point.distance_square(next) > 1e-18; ++step) {
      found.unit_point = next;
      found.place = function.place(part.cell, next);
      const Tensor<1, dim> miss = x - found.place.x;
      found.distance = miss.norm();
      if (!(std::abs(determinant(found.place.jacobian)) > 0))
        return {};
      const Point<dim> aim = next + invert(found.place.jacobian) * miss;
      next = within_unit_cell(aim, side_margin);
      // The point lies beyond a side, and the steps along that are small.
      if (aim.distance_square(next) > 1e4 * found.unit_point.distance_square(next) + 1e-12 &&
          found.distance > 1e-3 * part.size_of_cell)
        break;
    }
    if (found.distance <= 4 * side_margin * part.size_of_cell + 1e-15)
      found.distance = 0;
    return found;
  }

  const PiecewiseFunction<dim> &function;
  std::vector<Part> parts;
  dealii::RTree<Entry> tree;
};

/// Fitted to the cases of tests/benchmark/sample_estimates.py with the seed 0.
struct PointEstimate
{
  /// On the first modes that the cell lacks.
  static constexpr double local_u = 2;
  static constexpr double local_gradient = 2.5;
  /// Errors spread from cell to cell, so their mean over the domain counts everywhere.
  static constexpr double mean_u = 0.6;
  static constexpr double mean_gradient = 0.25;
  /// Such an error has about this slope, over its size and that of the domain.
  static constexpr double steepness = 16;
  static constexpr double rounding = 1e-14;
};

/// With the errors of the first modes that the cell lacks. Next to a collapsed side rounding swamps
/// second derivatives, so they are taken further inside.
template <int dim>
Evaluation<dim> in_detail(const PiecewiseFunction<dim> &function, const unsigned int cell,
                          const Point<dim> &unit_point)
{
  constexpr double worst_condition = 1e5;
  Point<dim> inner;
  Tensor<2, dim> inverse;
  for (double margin = 1e-7; margin < 0.1; margin *= 10) {
    inner = within_unit_cell(unit_point, margin);
    const Tensor<2, dim> jacobian = function.place(cell, inner).jacobian;
    inverse = invert(jacobian);
    if (inverse.norm() * jacobian.norm() < worst_condition)
      break;
  }
  const Sample<dim> sample = function.value(cell, inner);
  const typename PiecewiseFunction<dim>::Details details = function.details(cell, inner);
  Evaluation<dim> found{{sample.u, sample.gradient * inverse}, details.of_value};
  for (unsigned int k = 0; k < dim; ++k) {
    found.hessian -= found.gradient[k] * details.of_place[k];
    found.u_error += details.missing[k].value;
    found.gradient_error += details.missing[k].slope * inverse[k].norm();
  }
  found.hessian = transpose(inverse) * found.hessian * inverse;
  return found;
}

/// Of u and of its gradient.
template <int dim>
std::pair<double, double> errors_everywhere(const PiecewiseFunction<dim> &function,
                                            const CommonError &common, MPI_Comm communicator)
{
  constexpr double wanted_points = 64;
  const double n_cells = dealii::Utilities::MPI::sum(function.n_cells(), communicator);
  const auto per_axis =
      static_cast<unsigned int>(std::ceil(std::pow(wanted_points / n_cells, 1.0 / dim)));

  std::array<double, 4> sums{};
  auto &[volume, of_u, of_gradient, of_size] = sums;
  Point<dim> offset;
  for (unsigned int axis = 0; axis < dim; ++axis)
    offset[axis] = 0.5;
  for (unsigned int cell = 0; cell < function.n_cells(); ++cell)
    for (unsigned int k = 0; k < dealii::Utilities::fixed_power<dim>(per_axis); ++k) {
      const Point<dim> unit_point = (grid_point<dim>(k, per_axis) + offset) / per_axis;
      const double weight = std::abs(determinant(function.place(cell, unit_point).jacobian)) /
                            dealii::Utilities::fixed_power<dim>(per_axis);
      const Evaluation<dim> found = in_detail(function, cell, unit_point);
      volume += weight;

      of_u += weight * found.u_error * found.u_error;
      of_gradient += weight * found.gradient_error;
      of_size += weight * found.u * found.u;
    }
  sum_in_place(communicator, sums.data(), sums.size());
  const double smooth = PointEstimate::mean_u * std::sqrt(of_u / volume) +
                        PointEstimate::rounding * std::sqrt(of_size / volume);
  return {smooth + common.size, PointEstimate::mean_gradient * of_gradient / volume +
                                    PointEstimate::steepness *
                                        (smooth + common.roughness * common.size) /
                                        std::pow(volume, 1.0 / dim)};
}
} // namespace

template <int dim>
LocalFunction<dim> on_its_cells(std::unique_ptr<PiecewiseFunction<dim>> function,
                                const CommonError &common, MPI_Comm communicator)
{
  const auto [of_u, of_gradient] = errors_everywhere(*function, common, communicator);
  // The locator is built at the first use.
  return [cells = std::shared_ptr<const PiecewiseFunction<dim>>(std::move(function)),
          locator = std::shared_ptr<const Locator<dim>>(), of_u = of_u,
          of_gradient = of_gradient](const Point<dim> &x, const Demand demand) mutable {
    if (!locator)
      locator = std::make_shared<Locator<dim>>(*cells);
    const auto location = (*locator)(x, demand.must_find);
    if (demand.must_find ? !(location.distance < nowhere) : location.distance != 0)
      return NearSample<dim>();
    Evaluation<dim> found{locator->sample(location, x), {}};
    if (demand.detail == Detail::full) {
      const Evaluation<dim> inner = in_detail(*cells, location.cell, location.unit_point);
      found.hessian = inner.hessian;
      found.u_error =
          PointEstimate::local_u * inner.u_error + of_u + location.distance * inner.gradient_error;
      found.gradient_error = PointEstimate::local_gradient * inner.gradient_error + of_gradient +
                             location.distance * inner.hessian.norm() +
                             (found.gradient - inner.gradient).norm();
    }
    return NearSample<dim>{found, location.distance};
  };
}

MAEIG_INSTANTIATE_FUNCTION(on_its_cells);
} // namespace maeig
