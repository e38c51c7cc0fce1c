#include <maeig/base/cofactors.h>
#include <maeig/geometry/convex/directions.h>
#include <maeig/schemes/lattice/placement.h>

#include <map>

namespace maeig
{
namespace
{
/// Fitted to how λ on the cube and the tetrahedron varies over 36 random turns of a lattice.
struct PlacementTuning
{
  /// A row counts with this power of its step, and an edge is close to it within this angle.
  static constexpr double power_of_step = -4;
  static constexpr double close_angle = 0.15;
  static constexpr unsigned int turns = 200;
  /// Only the heaviest edges are weighed where they would cost too much.
  static constexpr PerDimension<std::size_t> most_edges{SIZE_MAX, SIZE_MAX, 1500};
  /// A later turn has to be better by this factor, so that rounding does not choose among equals.
  static constexpr double least_improvement = 0.95;
};

template <int dim>
struct SharpEdge
{
  Tensor<1, dim> direction;
  /// Its length, times the angle between its faces.
  double weight;
};

template <int dim>
std::vector<SharpEdge<dim>> edges_of(const Hull<dim> &hull)
{
  std::map<std::pair<unsigned int, unsigned int>, std::vector<Tensor<1, dim>>> normals_at;
  for (const auto &plane : hull.face_planes())
    for (const unsigned int a : hull.faces[plane.face])
      for (const unsigned int b : hull.faces[plane.face])
        if (a < b)
          normals_at[{a, b}].push_back(plane.normal);
  std::vector<SharpEdge<dim>> edges;
  for (const auto &[ends, normals] : normals_at) {
    double angle = normals.size() == 1 ? 1 : 0;
    for (const Tensor<1, dim> &normal : normals)
      angle = std::max(angle, (normal - normals.front()).norm());
    const Tensor<1, dim> edge = hull.vertices[ends.first] - hull.vertices[ends.second];
    edges.push_back({edge / edge.norm(), angle * edge.norm()});
  }
  if (edges.size() > PlacementTuning::most_edges(dim)) {
    std::stable_sort(edges.begin(), edges.end(),
                     [](const auto &a, const auto &b) { return a.weight > b.weight; });
    edges.resize(PlacementTuning::most_edges(dim));
  }
  return edges;
}

template <int dim>
double alignment(const Tensor<2, dim> &steps, const std::vector<SharpEdge<dim>> &edges)
{
  double sum = 0;
  // One of each two opposite rows with steps of −1, 0 and 1.
  for (unsigned int pattern = 0; pattern < power_of(3U, dim) / 2; ++pattern) {
    Tensor<1, dim> row;
    for (unsigned int axis = 0, rest = pattern; axis < dim; ++axis, rest /= 3)
      row[axis] = rest % 3 - 1.0;
    row = steps * row;
    const double weight = std::pow(row.norm(), PlacementTuning::power_of_step);
    for (const SharpEdge<dim> &edge : edges)
      sum += weight * edge.weight /
             (row.norm_square() - power_of(row * edge.direction, 2) +
              power_of(PlacementTuning::close_angle, 2));
  }
  return sum;
}
} // namespace

template <int dim>
Placement<dim>::Placement(const Hull<dim> &outline) : volume(outline.volume())
{
  // The steps go from the centre of a regular simplex to d of its corners.
  const double shear = (1 / std::sqrt(dim + 1.0) - 1) / dim;
  Tensor<2, dim> upright;
  for (unsigned int k = 0; k < dim * dim; ++k)
    upright[k / dim][k % dim] = shear + (k / dim == k % dim ? 1 : 0);
  upright /= std::pow(determinant(upright), 1.0 / dim);

  const std::vector<SharpEdge<dim>> edges = edges_of(outline);
  double least = HUGE_VAL;
  for (unsigned int turn = 0; turn < PlacementTuning::turns; ++turn) {
    const Tensor<2, dim> turned = askew<dim>(0.37 + 1.1 * turn) * askew<dim>(2.3 * turn) * upright;
    if (const double cost = alignment(turned, edges);
        cost < PlacementTuning::least_improvement * least) {
      least = cost;
      steps = turned;
    }
  }
}

template <int dim>
AffineMap<dim> Placement<dim>::operator()(const double nodes) const
{
  const double spacing = std::pow(volume / nodes, 1.0 / dim);
  return {spacing * steps, off_centre<dim>(spacing)};
}

MAEIG_INSTANTIATE_TO_4D(class Placement);
} // namespace maeig
