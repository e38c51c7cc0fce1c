#include <maeig/base/cofactors.h>
#include <maeig/schemes/lattice/lattice.h>

namespace maeig
{
namespace
{
/// Finds the whole points in a polytope: layer by layer along the last axis, and in a layer line by
/// line along the first.
template <int dim>
class NodeFinder
{
public:
  using Node = typename Lattice<dim>::Node;

  NodeFinder(const Hull<dim> &outline, const AffineMap<dim> &to_frame)
  {
    const auto vertices = vertices_on_lattice(outline, to_frame);
    low.fill(std::numeric_limits<int>::max());
    high.fill(std::numeric_limits<int>::min());
    for (const std::array<double, dim> &vertex : vertices)
      for (unsigned int axis = 0; axis < dim; ++axis) {
        low[axis] = std::min(low[axis], static_cast<int>(std::ceil(vertex[axis])));
        high[axis] = std::max(high[axis], static_cast<int>(std::floor(vertex[axis])));
      }
    walls_of_layer.resize(std::max(high.back() - low.back() + 1, 0));
    const double margin = Lattice<dim>::margin * std::pow(to_frame.determinant(), 1.0 / dim);
    for (const auto &plane : outline.face_planes()) {
      const std::vector<unsigned int> &face = outline.faces[plane.face];
      const auto [first, last] = std::minmax_element(face.begin(), face.end(), [&](auto a, auto b) {
        return vertices[a].back() < vertices[b].back();
      });
      // A wall also bounds the layers that come within the margin of its face.
      constexpr double reach = 0.1;
      for (int layer = std::max<int>(std::ceil(vertices[*first].back() - reach), low.back());
           layer <= std::min<double>(vertices[*last].back() + reach, high.back()); ++layer)
        walls_of_layer[layer - low.back()].push_back(
            {plane.normal * to_frame.matrix, plane.depth(to_frame.offset) - margin});
    }
  }

  std::size_t n_layers() const { return walls_of_layer.size(); }

  /// Lines run to and fro.
  void add_layer(const std::size_t layer, std::vector<Node> &nodes) const
  {
    Node start = low;
    start.back() += static_cast<int>(layer);
    for (bool is_backward = false;; is_backward = !is_backward) {
      const std::size_t count = nodes.size();
      add_line(start, walls_of_layer[layer], nodes);
      if (is_backward)
        std::reverse(nodes.begin() + count, nodes.end());
      unsigned int axis = 1;
      for (; axis + 1 < dim && ++start[axis] > high[axis]; ++axis)
        start[axis] = low[axis];
      if (axis + 1 == dim)
        return;
    }
  }

private:
  /// normal·x ≤ offset.
  struct Wall
  {
    Tensor<1, dim> normal;
    double offset;
  };

  void add_line(Node node, const std::vector<Wall> &walls, std::vector<Node> &nodes) const
  {
    double first = low[0];
    double last = high[0];
    for (const auto &[normal, offset] : walls) {
      double room = offset;
      for (unsigned int axis = 1; axis < dim; ++axis)
        room -= normal[axis] * node[axis];
      const bool cuts_first = normal[0] * first > room;
      const bool cuts_last = normal[0] * last > room;
      if (cuts_first && cuts_last)
        return;
      if (cuts_first)
        first = std::ceil(room / normal[0]);
      if (cuts_last)
        last = std::floor(room / normal[0]);
    }
    for (node[0] = static_cast<int>(first); node[0] <= last; ++node[0])
      nodes.push_back(node);
  }

  Node low{};
  Node high{};
  std::vector<std::vector<Wall>> walls_of_layer;
};

template <int dim>
std::vector<std::array<int, dim>> nodes_in(const Hull<dim> &outline, const AffineMap<dim> &to_frame,
                                           const Team &team)
{
  const NodeFinder<dim> finder(outline, to_frame);
  return team.collect_from_all<std::array<int, dim>>(
      finder.n_layers(),
      [&](const std::size_t layer, auto &nodes) { finder.add_layer(layer, nodes); });
}
} // namespace

template <int dim>
std::vector<std::array<double, dim>> vertices_on_lattice(const Hull<dim> &outline,
                                                         const AffineMap<dim> &to_frame)
{
  // That holds if no coordinate is above 2^16.
  constexpr double places = 0x1p36;
  const Tensor<2, dim> from_frame = invert(to_frame.matrix);
  std::vector<std::array<double, dim>> vertices(outline.vertices.size());
  for (std::size_t v = 0; v < vertices.size(); ++v) {
    const Tensor<1, dim> x = from_frame * (outline.vertices[v] - to_frame.offset);
    for (unsigned int axis = 0; axis < dim; ++axis)
      vertices[v][axis] = std::round(x[axis] * places) / places;
  }
  return vertices;
}

template <int dim>
Lattice<dim>::Lattice(std::shared_ptr<const Hull<dim>> outline, const AffineMap<dim> &to_frame,
                      const Team &team)
    : Lattice(outline, to_frame, nodes_in(*outline, to_frame, team))
{}

template <int dim>
Lattice<dim>::Lattice(std::shared_ptr<const Hull<dim>> given_outline,
                      const AffineMap<dim> &to_frame, std::vector<Node> given_nodes,
                      const double node_volume)
    : outline(std::move(given_outline)), to_frame(to_frame), from_frame(invert(to_frame.matrix)),
      node_volume(node_volume), nodes(std::move(given_nodes)),
      vertices(vertices_on_lattice(*outline, to_frame))
{
  last_place = 1;
  for (unsigned int axis = 0; axis < dim; ++axis) {
    int low = 0;
    int high = 0;
    for (const Node &node : nodes) {
      low = std::min(low, node[axis]);
      high = std::max(high, node[axis]);
    }
    strides[axis] = last_place;
    place_of_origin -= low * last_place;
    if (__builtin_mul_overflow(last_place, high - low + 1, &last_place))
      throw std::bad_alloc();
  }
  node_at.assign(last_place + std::size_t{1}, none);
  for (unsigned int node = 0; node < n_nodes(); ++node)
    node_at[place(nodes[node])] = node;
}

template <int dim>
void Lattice<dim>::add_nodes_around(const Node &x, std::vector<unsigned int> &found) const
{
  for (unsigned int pattern = 0; pattern < power_of(3U, dim); ++pattern) {
    Node y = x;
    for (unsigned int axis = 0, rest = pattern; axis < dim; ++axis, rest /= 3)
      y[axis] += static_cast<int>((rest + 1) % 3) - 1;
    if (const unsigned int node = node_at[place(y)]; node != none && nodes[node] == y)
      found.push_back(node);
  }
}

template <int dim>
unsigned int Lattice<dim>::lowest_vertex(const Coordinates &slope, const unsigned int start) const
{
  return n_nodes() + outline->farthest(-as_point(slope) * from_frame, start - n_nodes());
}

MAEIG_INSTANTIATE_TO_4D(class Lattice);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(vertices_on_lattice);
} // namespace maeig
