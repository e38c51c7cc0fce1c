#include <maeig/schemes/lattice/smooth_roof.h>

namespace maeig
{
namespace
{
template <std::size_t dim>
std::array<double, dim> minus(std::array<double, dim> a, const std::array<double, dim> &b)
{
  for (std::size_t k = 0; k < dim; ++k)
    a[k] -= b[k];
  return a;
}
} // namespace

template <int dim>
SmoothRoof<dim>::SmoothRoof(const Roof<dim> &roof) : heights(roof.heights), slopes(roof.own.size())
{
  const Team &team = roof.team;
  std::vector<std::size_t> counts(roof.own.size());
  neighbours = team.joined(team.collect<unsigned int>(
      roof.n_blocks(), [&](const std::size_t block, std::vector<unsigned int> &part) {
        const Span nodes = roof.nodes_of(block);
        part.reserve(roof.blocks[block].edges.size());
        for (unsigned int node = nodes.first; node < nodes.end; ++node)
          if (const EdgeRow row = roof.edges_of(node); roof.mass(node) > 0) {
            slopes[node - roof.own.first] = roof.slope(node);
            counts[node - roof.own.first] = row.end() - row.begin();
            for (const Edge &edge : row)
              part.push_back(edge.to);
          }
      }));
  slopes = team.joined(std::move(slopes));
  starts = team.joined(std::move(counts));
  starts.push_back(0);
  std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), std::size_t{0});
}

template <int dim>
Tensor<2, dim> SmoothRoof<dim>::curvature_at(const unsigned int node) const
{
  const Lattice<dim> &lattice = *heights.lattice;
  NodeCell<dim> cell;
  cell.cut(heights, node,
           {neighbours.begin() + starts[node], neighbours.begin() + starts[node + 1]});
  Square<dim> spread{};
  for (const auto &[point, weight] : cell.sides) {
    const std::array<double, dim> step =
        minus(lattice.coordinates(point), lattice.coordinates(node));
    for (unsigned int k = 0; k < dim * dim; ++k)
      spread[k / dim][k % dim] += weight * step[k / dim] * step[k % dim];
  }
  return curvature_from<dim>(spread, cell.mass / lattice.node_volume);
}

/// A quadratic function lies halfway between its chords and its tangent planes.
template <int dim>
Sample<dim> SmoothRoof<dim>::Walker::operator()(const Point<dim> &in_frame)
{
  Coordinates x{};
  (lattice.from_frame * (in_frame - lattice.to_frame.offset)).unroll(x.begin(), x.end());
  go_to(x);
  double height = roof.heights[simplex[0]] + dot(chord, minus(x, origin));
  Coordinates slope = chord;
  for (unsigned int k = 0; k <= dim && height > 0; ++k)
    if (simplex[k] < lattice.n_nodes()) {
      const double share = std::clamp(shares[k], 0.0, 1.0);
      const Coordinates bend = minus(roof.slopes[simplex[k]], chord);
      height += std::max(share * dot(bend, minus(x, lattice.coordinates(simplex[k]))) / 2, 0.0);
      for (unsigned int axis = 0; axis < dim; ++axis)
        slope[axis] += share * bend[axis];
    }
  return {std::max(height, 0.0), Lattice<dim>::as_point(slope) * lattice.from_frame};
}

template <int dim>
double SmoothRoof<dim>::Walker::height_over(const unsigned int node)
{
  const Coordinates x = lattice.coordinates(node);
  go_to(x);
  return std::max(roof.heights[simplex[0]] + dot(chord, minus(x, origin)), 0.0);
}

template <int dim>
void SmoothRoof<dim>::Walker::go_to(const Coordinates &x)
{
  // Cutting a cell costs as much as a walk of this squared length.
  constexpr double far = 16;
  if (!last_point || dot(minus(x, *last_point), minus(x, *last_point)) > far)
    begin_near(x);
  last_point = x;
  // No walk on a concave roof returns, but cells may disagree about a sliver.
  constexpr unsigned int most_steps = 2000;
  set_shares(x);
  for (unsigned int step = 0; step < most_steps; ++step) {
    std::array<double, dim + 1> open = shares;
    for (;;) {
      const auto least = std::min_element(open.begin(), open.end());
      if (!(*least < -1e-11))
        return;
      if (cross(least - open.begin()))
        break;
      *least = 0;
    }
    set_shares(x);
  }
}

template <int dim>
void SmoothRoof<dim>::Walker::begin_near(const Coordinates &x)
{
  const auto is_visible = [&](const unsigned int node) { return roof.is_visible(node); };
  const Coordinates summit = lattice.coordinates(roof.heights.top);
  unsigned int node = roof.heights.top;
  std::vector<unsigned int> points;
  for (double share = 0; share < 1 && node == roof.heights.top; share = 2 * share + 0.01) {
    typename Lattice<dim>::Node near{};
    for (unsigned int k = 0; k < dim; ++k)
      near[k] = static_cast<int>(std::lround(x[k] + share * (summit[k] - x[k])));
    lattice.add_nodes_around(near, points);
    if (const auto found = std::find_if(points.begin(), points.end(), is_visible);
        found != points.end())
      node = *found;
  }
  NodeCell<dim> cell;
  cell.lists_corners = true;
  for (const unsigned int start : {node, roof.heights.top})
    if (cell.corners.empty()) {
      points.assign(roof.neighbours.begin() + roof.starts[start],
                    roof.neighbours.begin() + roof.starts[start + 1]);
      cell.cut(roof.heights, node = start, points);
    }
  // The largest simplex is none that is flat to rounding.
  double largest = -1;
  for (const std::array<unsigned int, dim> &corner : cell.corners) {
    Square<dim> edges;
    for (unsigned int k = 0; k < dim; ++k)
      edges[k] = minus(lattice.coordinates(corner[k]), lattice.coordinates(node));
    if (const double size = std::abs(determinant_of(edges)); size > largest) {
      largest = size;
      std::copy(corner.begin(), corner.end(), simplex.begin() + 1);
    }
  }
  simplex[0] = node;
  measure();
}

template <int dim>
void SmoothRoof<dim>::Walker::measure()
{
  std::iter_swap(simplex.begin(), std::min_element(simplex.begin(), simplex.end()));
  origin = lattice.coordinates(simplex[0]);
  Square<dim> edges;
  for (unsigned int k = 0; k < dim; ++k)
    edges[k] = minus(lattice.coordinates(simplex[k + 1]), origin);
  const Square<dim> dual = dual_rows(edges);
  const double height = roof.heights[simplex[0]];
  gradients[0] = chord = {};
  for (unsigned int k = 0; k < dim; ++k) {
    gradients[k + 1] = dual[k];
    gradients[0] = minus(gradients[0], dual[k]);
    const double rise = roof.heights[simplex[k + 1]] - height;
    for (unsigned int axis = 0; axis < dim; ++axis)
      chord[axis] += rise * dual[k][axis];
  }
}

template <int dim>
void SmoothRoof<dim>::Walker::set_shares(const Coordinates &x)
{
  for (unsigned int k = 0; k <= dim; ++k)
    shares[k] = (k == 0 ? 1 : 0) + dot(gradients[k], minus(x, origin));
}

/// The plane of the simplex turns about the facet until it meets a point.
template <int dim>
bool SmoothRoof<dim>::Walker::cross(const unsigned int corner)
{
  const unsigned int node =
      corner > 0 ? simplex[0] : *std::min_element(simplex.begin() + 1, simplex.end());
  if (node >= lattice.n_nodes())
    return false;
  const Coordinates x = lattice.coordinates(node);
  const double height = roof.heights[node];
  unsigned int met = Lattice<dim>::none;
  double least_turn = HUGE_VAL;
  for (std::size_t k = roof.starts[node]; k < roof.starts[node + 1]; ++k) {
    const unsigned int point = roof.neighbours[k];
    const Coordinates step = minus(lattice.coordinates(point), x);
    const double beyond = -dot(gradients[corner], step);
    const double turn = (height + dot(chord, step) - roof.heights[point]) / beyond;
    const bool is_first = (beyond > 1e-7) & (turn < least_turn);
    met = is_first ? point : met;
    least_turn = is_first ? turn : least_turn;
  }
  if (met == Lattice<dim>::none || std::find(simplex.begin(), simplex.end(), met) != simplex.end())
    return false;
  simplex[corner] = met;
  measure();
  return true;
}

MAEIG_INSTANTIATE_TO_4D(class SmoothRoof);
} // namespace maeig
