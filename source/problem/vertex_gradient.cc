#include <maeig/problem/vertex_gradient.h>

#include <map>

namespace maeig
{
template <int dim>
void add_vertex_gradient(Result &result, const VertexForces<dim> &forces,
                         const AffineMap<dim> &frame, const PointList &points)
{
  const auto key_of = [](const Tensor<1, dim> &x) {
    std::vector<double> coordinates(dim);
    x.unroll(coordinates.begin(), coordinates.end());
    return coordinates;
  };
  std::map<std::vector<double>, Tensor<1, dim>> at_vertex;
  // λ does not change under a shift, and goes with 1 / det² under a linear map.
  Tensor<1, dim> by_shift;
  Tensor<2, dim> by_map = 2 * AffineMap<dim>().matrix;
  for (const auto &[vertex, force] : forces) {
    at_vertex[key_of(vertex)] += force;
    by_shift += force;
    by_map += outer_product(vertex, force);
  }
  result.vertex_gradient_defect = std::hypot(by_shift.norm(), by_map.norm()) / (2 * std::sqrt(dim));

  std::vector<Point<dim>> given(points.size());
  std::transform(points.begin(), points.end(), given.begin(), to_point<dim>);
  const Tensor<2, dim> to_user = result.answer.eigenvalue.value_or(0) * invert(frame.matrix);
  PointList &gradient = result.vertex_gradient.emplace();
  for (const Point<dim> &point : frame.preimages(given)) {
    const auto found = at_vertex.extract(key_of(point));
    gradient.push_back(key_of(found ? found.mapped() * to_user : Tensor<1, dim>()));
  }
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(add_vertex_gradient);
} // namespace maeig
