#include <maeig/lattice/askew.h>
#include <maeig/lattice/lattice.h>

namespace maeig
{
namespace
{
/// The inside of a plane.
template <int dim>
struct HalfSpace
{
  Tensor<1, dim> normal;
  double offset;
  /// The layers of nodes, along the last axis, that its face comes near.
  double first_layer;
  double last_layer;
};

/// Appends the nodes on the line through @p start along the first axis. In the lattice's
/// coordinates a node has only even or only odd ones.
template <int dim>
void add_line(const Point<dim> &start, const std::vector<HalfSpace<dim>> &walls,
              std::vector<std::array<double, dim>> &points)
{
  double low = -1e9;
  double high = 1e9;
  for (const HalfSpace<dim> &wall : walls) {
    const Tensor<1, dim> &normal = wall.normal;
    const double room = wall.offset - normal * start;
    if (normal[0] > 0 && normal[0] * high > room)
      high = room / normal[0];
    if (normal[0] < 0 && normal[0] * low > room)
      low = room / normal[0];
    if (low > high || (normal[0] == 0 && room < 0))
      return;
  }
  std::array<double, dim> node{};
  start.unroll(node.begin(), node.end());
  for (node[0] += 2 * std::ceil(low / 2); node[0] <= start[0] + high; node[0] += 2)
    points.push_back(node);
}
} // namespace

template <int dim>
AffineMap<dim> Lattice<dim>::placement(const double spacing)
{
  AffineMap<dim> to_frame;
  to_frame.matrix[1][1] = dim == 2 ? std::sqrt(3) : 1;
  to_frame.matrix *= spacing / std::pow(node_volume * to_frame.determinant(), 1.0 / dim);
  to_frame.matrix = askew<dim>(0.37) * to_frame.matrix;
  for (unsigned int axis = 0; axis < dim; ++axis)
    to_frame.offset[axis] = spacing * std::sin(1.0 + 2 * axis) / 3;
  return to_frame;
}

template <int dim>
Lattice<dim>::Lattice(const Hull<dim> &polytope, const double volume, const double size)
{
  const double spacing = std::pow(volume / size, 1.0 / dim);
  to_frame = placement(spacing);
  const std::vector<Point<dim>> vertices = to_frame.preimages(polytope.vertices);
  std::vector<HalfSpace<dim>> walls;
  for (const auto &plane : polytope.face_planes()) {
    const std::vector<unsigned int> &face = polytope.faces[plane.face];
    const auto [low, high] = std::minmax_element(face.begin(), face.end(), [&](auto a, auto b) {
      return vertices[a][dim - 1] < vertices[b][dim - 1];
    });
    walls.push_back({plane.normal * to_frame.matrix,
                     plane.depth(to_frame.offset) - margin * spacing, vertices[*low][dim - 1] - 1,
                     vertices[*high][dim - 1] + 1});
  }
  Point<dim> reach;
  for (const Point<dim> &vertex : vertices)
    for (unsigned int axis = 0; axis < dim; ++axis)
      reach[axis] = std::max(reach[axis], 2 * std::ceil(std::abs(vertex[axis]) / 2));

  Point<dim> start;
  for (double last = -reach[dim - 1]; last <= reach[dim - 1]; ++last) {
    start[dim - 1] = last;
    std::vector<HalfSpace<dim>> near;
    std::copy_if(walls.begin(), walls.end(), std::back_inserter(near), [&](const auto &wall) {
      return wall.first_layer <= last && last <= wall.last_layer;
    });
    if (near.empty())
      continue;
    start[0] = std::abs(std::fmod(last, 2));
    if constexpr (dim == 2)
      add_line<2>(start, near, points);
    else
      for (start[1] = start[0] - reach[1]; start[1] <= reach[1]; start[1] += 2)
        add_line<3>(start, near, points);
  }
  add_vertices(polytope.vertices);
}

template <int dim>
Lattice<dim>::Lattice(const AffineMap<dim> &to_frame, std::vector<Coordinates> nodes,
                      const std::vector<Point<dim>> &vertices)
    : to_frame(to_frame), points(std::move(nodes))
{
  add_vertices(vertices);
}

template <int dim>
void Lattice<dim>::add_vertices(const std::vector<Point<dim>> &vertices)
{
  n_nodes = points.size();
  // With these binary places, and no coordinate above 2^16, doubles hold every difference.
  constexpr int places = 36;
  for (const Point<dim> &vertex : to_frame.preimages(vertices)) {
    Coordinates &point = points.emplace_back();
    for (unsigned int axis = 0; axis < dim; ++axis)
      point[axis] = std::ldexp(std::round(std::ldexp(vertex[axis], places)), -places);
  }
}

template struct Lattice<2>;
template struct Lattice<3>;
} // namespace maeig
