#include <maeig/base/exact_predicates.h>
#include <maeig/errors.h>
#include <maeig/parameters/half_spaces.h>

#include <deal.II/base/point.h>

#include <map>

namespace maeig
{
namespace
{
using dealii::Tensor;

template <int dim>
struct Inequality
{
  double slack(const Tensor<1, dim> &x) const { return offset + normal * x; }

  /// Of length 1.
  Tensor<1, dim> normal;
  double offset;
};

InputError no_body()
{
  return InputError("the inequalities describe a set that is empty, flat or unbounded. Each row is "
                    "b, then a, and means b + a·x ≥ 0.");
}

/// By the ellipsoid method, which cuts away all that is shallower than its centre.
template <int dim>
Tensor<1, dim> deep_point(const std::vector<Inequality<dim>> &rows)
{
  Tensor<2, dim> axes;
  for (const Inequality<dim> &row : rows)
    for (unsigned int k = 0; k < dim; ++k)
      axes[k][k] = std::max(axes[k][k], 1e6 * std::abs(row.offset));
  Tensor<1, dim> centre;
  Tensor<1, dim> best;
  double depth = 0;
  for (unsigned int step = 0; step < 2000; ++step) {
    const auto &tightest = *std::min_element(rows.begin(), rows.end(), [&](auto &a, auto &b) {
      return a.slack(centre) < b.slack(centre);
    });
    if (tightest.slack(centre) > depth)
      depth = tightest.slack(best = centre);
    Tensor<1, dim> along = tightest.normal * axes;
    if (!(along.norm() > depth / 10))
      break;
    along /= along.norm();
    const Tensor<1, dim> reach = axes * along;
    centre += reach / (dim + 1.0);
    const double across = dim / std::sqrt(dim * dim - 1.0);
    axes = across * axes + (dim / (dim + 1.0) - across) * outer_product(reach, along);
  }
  if (!(depth > 1e-13 * best.norm() && std::isfinite(depth)))
    throw no_body();
  return best;
}

/// Whether the corners of a @p face lie in one line in 3D, or at one point in 2D, to rounding.
template <std::size_t dim>
bool are_in_line(const exact::Simplices<dim> &hull, const std::vector<unsigned int> &face)
{
  std::array<Tensor<1, 3>, 3> corners;
  for (std::size_t k = 0; k < dim; ++k)
    for (unsigned int axis = 0; axis < dim; ++axis)
      corners[k][axis] = hull.points[face[k]][axis];
  const Tensor<1, 3> edge = corners[1] - corners[0];
  const double size = corners[0].norm() + corners[1].norm() + corners[2].norm();
  return (dim == 2 ? edge.norm() : cross_product_3d(edge, corners[2] - corners[0]).norm() / size) <
         1e-12 * size;
}

/// Seen from a point inside, each plane has a pole. The faces of their hull are the vertices.
template <int dim>
PointList vertices_in(const PointList &given)
{
  std::vector<Inequality<dim>> rows;
  for (const std::vector<double> &row : given) {
    Tensor<1, dim> normal;
    for (unsigned int k = 0; k < dim; ++k)
      normal[k] = row[k + 1];
    if (const double size = normal.norm(); std::isnormal(size) && std::abs(row[0] / size) < 1e100)
      rows.push_back({normal / size, row[0] / size});
    else if (row[0] < 0)
      throw no_body();
  }
  if (rows.size() <= dim)
    throw no_body();
  const Tensor<1, dim> inside = deep_point(rows);

  // With the origin among them, they are flat only if the normals are. It is a corner of their
  // hull only if the set is unbounded.
  std::vector<std::array<double, dim>> poles(1);
  std::map<std::array<double, dim>, const Inequality<dim> *> row_of;
  Tensor<2, dim> spread;
  for (const Inequality<dim> &row : rows) {
    std::array<double, dim> &pole = poles.emplace_back();
    for (unsigned int k = 0; k < dim; ++k)
      pole[k] = row.normal[k] / row.slack(inside);
    row_of[pole] = &row;
    spread += outer_product(row.normal, row.normal) / static_cast<double>(rows.size());
  }
  if (determinant(spread) < 1e-15)
    throw no_body();
  const auto hull = exact::convex_hull(poles);
  PointList vertices;
  for (const std::vector<unsigned int> &face : hull.cells) {
    Tensor<2, dim> normals;
    Tensor<1, dim> offsets;
    for (unsigned int k = 0; k < dim; ++k) {
      const auto row = row_of.find(hull.points[face[k]]);
      if (row == row_of.end())
        throw no_body();
      normals[k] = row->second->normal;
      offsets[k] = row->second->offset;
    }
    if (std::abs(determinant(normals)) < 1e-14) {
      // The planes share an edge if one of them only touches the body, and else a way out of it.
      if (!are_in_line(hull, face))
        throw no_body();
      continue;
    }
    const Tensor<1, dim> vertex = -(invert(normals) * offsets);
    std::vector<double> &coordinates = vertices.emplace_back(dim);
    vertex.unroll(coordinates.begin(), coordinates.end());
  }
  return vertices;
}
} // namespace

PointList vertices_of_intersection(const PointList &rows)
{
  return rows.front().size() == 3 ? vertices_in<2>(rows) : vertices_in<3>(rows);
}
} // namespace maeig
