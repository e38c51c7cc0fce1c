#include <maeig/geometry/convex/directions.h>
#include <maeig/schemes/lattice/excerpt.h>
#include <maeig/schemes/lattice/outline.h>
#include <maeig/schemes/lattice/placement.h>

#include <set>

namespace maeig
{
namespace
{
/// Rules of thumb.
struct PictureTuning
{
  /// A picture has up to so many nodes, or this share of them if that is more.
  static constexpr double few_nodes = 10000;
  static constexpr double least_share = 1.0 / 25;
  static constexpr double vertices_of_a_slice = 1000;
  static constexpr double gap_of_a_slice = 1e-4;
  /// A slice keeps this share of the width from either end of the domain.
  static constexpr double margin_of_a_slice = 0.01;
};

/// Where the edges of the @p hull pass through the hyperplane of @p x and the @p axes.
std::vector<Point<3>> crossings(const Hull<4> &hull, const Point<4> &x, const Tensor<1, 4> &normal,
                                const std::array<Tensor<1, 4>, 3> &axes)
{
  const auto height = [&](const unsigned int vertex) {
    return normal * (hull.vertices[vertex] - x);
  };
  std::set<std::pair<unsigned int, unsigned int>> edges;
  for (const std::vector<unsigned int> &face : hull.faces)
    for (const unsigned int below : face)
      for (const unsigned int above : face)
        if (height(below) <= 0 && height(above) > 0)
          edges.emplace(below, above);
  std::vector<Point<3>> points;
  for (const auto &[below, above] : edges) {
    const Tensor<1, 4> y = hull.vertices[below] - x +
                           height(below) / (height(below) - height(above)) *
                               (hull.vertices[above] - hull.vertices[below]);
    points.emplace_back(axes[0] * y, axes[1] * y, axes[2] * y);
  }
  return points;
}
} // namespace

template <int dim>
Excerpt<dim, dim> thinned_roof(const Roof<dim> &whole,
                               const std::shared_ptr<const Hull<dim>> &sketch)
{
  const Lattice<dim> &fine = whole.lattice();
  std::array<int, dim> steps{};
  steps.fill(1);
  AffineMap<dim> thinning;
  for (unsigned int k = 0;
       1 / thinning.determinant() >
       std::max(PictureTuning::few_nodes / fine.n_nodes(), PictureTuning::least_share);
       ++k)
    thinning.matrix[k % dim][k % dim] = ++steps[k % dim];
  const Lattice<dim> inside(sketch, fine.to_frame.after(thinning), whole.team);
  std::vector<typename Lattice<dim>::Node> nodes;
  std::vector<typename Excerpt<dim, dim>::Share> shares;
  for (const auto &node : inside.nodes) {
    auto x = node;
    std::transform(x.begin(), x.end(), steps.begin(), x.begin(), std::multiplies<>());
    if (const unsigned int original = fine.node_at[fine.place(x)]; original != Lattice<dim>::none) {
      shares.push_back({static_cast<unsigned int>(nodes.size()), original, 1});
      nodes.push_back(node);
    }
  }
  Excerpt<dim, dim> excerpt{
      {std::make_shared<Lattice<dim>>(sketch, inside.to_frame, std::move(nodes)), whole.team},
      shares,
      inside.to_frame.offset,
      {}};
  for (unsigned int k = 0; k < dim; ++k)
    excerpt.steps[k] = transpose(inside.to_frame.matrix)[k];
  std::vector<double> heights;
  for (unsigned int node = excerpt.roof.own.first; node < excerpt.roof.own.end; ++node)
    heights.push_back(whole.heights[shares[node].original]);
  excerpt.roof.sweep(std::move(heights));
  return excerpt;
}

Excerpt<4, 3> sliced_roof(const SmoothRoof<4> &whole, const AffineMap<4> &frame, Point<4> x,
                          const Team &team)
{
  const Lattice<4> &fine = *whole.heights.lattice;
  const Hull<4> &hull = *fine.outline;
  const Tensor<1, 4> normal = frame.matrix[3] / frame.matrix[3].norm();
  const double low = normal * hull.vertices[hull.farthest(-normal, 0)];
  const double high = normal * hull.vertices[hull.farthest(normal, 0)];
  const double margin = PictureTuning::margin_of_a_slice * (high - low);
  x += (std::clamp(normal * x, low + margin, high - margin) - normal * x) * normal;
  std::array<Tensor<1, 4>, 3> axes = across(normal);
  // That is the determinant of the axes and the normal, but for its sign.
  if (normal_through<4>([&](const unsigned int k) {
        return k == 0 ? Tensor<1, 4>() : axes[k - 1];
      }) * normal >
      0)
    axes[0] *= -1;

  const std::vector<Point<3>> corners = crossings(hull, x, normal, axes);
  const AffineMap<3> round = round_frame(corners).value();
  Outline<3> outline(ConvexSet<3>::of(std::make_shared<Hull<3>>(round.preimages(corners))), team);
  outline.refine(PictureTuning::vertices_of_a_slice, PictureTuning::gap_of_a_slice);
  const AffineMap<3> placed = Placement<3>(*outline.hull)(
      std::min(PictureTuning::few_nodes, 2 * std::pow(fine.n_nodes(), 0.75)));
  Excerpt<4, 3> excerpt{
      {std::make_shared<Lattice<3>>(outline.hull, placed, team), team}, {}, x, {}};
  const AffineMap<3> to_axes = round.after(placed);
  for (unsigned int axis = 0; axis < 3; ++axis) {
    excerpt.origin += to_axes.offset[axis] * axes[axis];
    for (unsigned int k = 0; k < 3; ++k)
      excerpt.steps[k] += to_axes.matrix[axis][k] * axes[axis];
  }

  SmoothRoof<4>::Walker walker(whole);
  std::vector<double> heights(excerpt.roof.own.size());
  for (unsigned int node = 0;
       node < excerpt.roof.lattice().n_nodes() && whole.heights[whole.heights.top] > 0; ++node) {
    const double height = walker(excerpt.position(node)).u;
    walker.for_each_share([&](const unsigned int original, const double share) {
      excerpt.shares.push_back({node, original, share});
    });
    if (excerpt.roof.own.contains(node))
      heights[node - excerpt.roof.own.first] = height;
  }
  excerpt.roof.sweep(std::move(heights));
  return excerpt;
}

MAEIG_INSTANTIATE_FUNCTION(thinned_roof);
} // namespace maeig
