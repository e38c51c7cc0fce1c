// If the support function of the domain grows by δh, then δλ / λ = −(d + 1) ∫ δh(p) dp / Σ μ z,
// over all slopes p of the roof. δh is of degree 1 in p, so each direction counts with the power
// d + 1 of the steepest slope in it.

#include <maeig/lattice/shape_derivative.h>

namespace maeig
{
namespace
{
/// An Outline::Weight, which is quickest for a direction close to the last.
template <int dim>
class DirectionWeight
{
public:
  explicit DirectionWeight(const Roof<dim> &roof)
      : roof(roof), lattice(*roof.lattice),
        energy(
            std::inner_product(roof.masses.begin(), roof.masses.end(), roof.heights.begin(), 0.0) /
            lattice.to_frame.determinant()),
        touched(roof.highest_node())
  {}

  /// A plane that rests on the outline is tilted until it touches the roof. On a concave roof, a
  /// node that stops it sooner than its neighbours is the one that it touches.
  double operator()(const Tensor<1, dim> &direction, const double reach)
  {
    const Tensor<1, dim> normal = direction * lattice.to_frame.matrix;
    const double offset = reach - direction * lattice.to_frame.offset;
    const auto slope_at = [&](const unsigned int node) {
      return roof.heights[node] / (offset - normal * lattice.point(node));
    };
    double steepest = slope_at(touched);
    for (unsigned int last = Roof<dim>::none; std::exchange(last, touched) != touched;)
      roof.for_each_edge(last, [&](const unsigned int other, double /*weight*/) {
        if (other < lattice.n_nodes && slope_at(other) > steepest) {
          steepest = slope_at(other);
          touched = other;
        }
      });
    return std::pow(steepest, dim + 1) / energy;
  }

private:
  const Roof<dim> &roof;
  const Lattice<dim> &lattice;
  double energy;
  unsigned int touched;
};

/// For each vertex, simplicial cones that make up the directions in which it is the farthest.
template <int dim>
std::vector<std::vector<Tensor<2, dim>>> normal_cones(const Hull<dim> &polytope)
{
  // Two faces share a vertex in 2D, and an edge in 3D.
  std::map<std::pair<unsigned int, unsigned int>, std::vector<Tensor<1, dim>>> normals_at;
  std::vector<Tensor<1, dim>> axes(polytope.vertices.size());
  for (const auto &plane : polytope.face_planes()) {
    const std::vector<unsigned int> &face = polytope.faces[plane.face];
    for (std::size_t k = 0; k < face.size(); ++k) {
      normals_at[std::minmax(face[k], face[(k + dim - 2) % face.size()])].push_back(plane.normal);
      axes[face[k]] += plane.normal;
    }
  }
  std::vector<std::vector<Tensor<2, dim>>> cones(axes.size());
  for (const auto &[ends, normals] : normals_at)
    for (unsigned int k = 0; k < 2; ++k) {
      const unsigned int vertex = k == 0 ? ends.first : ends.second;
      Tensor<2, dim> &rows = cones[vertex].emplace_back();
      rows[0] = axes[vertex] / axes[vertex].norm();
      rows[1] = k == 0 ? normals.front() : normals.back();
      if constexpr (dim == 3)
        rows[2] = k == 0 ? normals.back() : normals.front();
    }
  return cones;
}

/// Of a function of degree −d over the directions of a @p cone, by halving its longest side until
/// that is below the @p step.
template <int dim, typename Function>
Tensor<1, dim> integral_over(const Tensor<2, dim> &cone, const double step, Function &function)
{
  unsigned int longest = 0;
  const auto length = [&](const unsigned int k) { return (cone[k] - cone[(k + 1) % dim]).norm(); };
  Tensor<1, dim> middle;
  for (unsigned int k = 0; k < dim; ++k) {
    longest = length(k) > length(longest) ? k : longest;
    middle += cone[k] / dim;
  }
  const double size = std::abs(determinant(cone)) / (dim - 1);
  if (size < 1e-14 || length(longest) < step)
    return size * function(middle);
  Tensor<1, dim> sum;
  const unsigned int next = (longest + 1) % dim;
  for (const unsigned int end : {longest, next}) {
    Tensor<2, dim> half = cone;
    half[end] = (cone[longest] + cone[next]) / (cone[longest] + cone[next]).norm();
    sum += integral_over(half, step, function);
  }
  return sum;
}
} // namespace

template <int dim>
Sampled gap_effect(const Roof<dim> &roof, const Outline<dim> &outline, const double directions)
{
  return outline.weighted_gap(DirectionWeight<dim>(roof), directions);
}

template <int dim>
VertexForces<dim> forces_on_lattice(const Roof<dim> &roof, const Hull<dim> &outline,
                                    const Hull<dim> &polytope)
{
  // Well below the angle between the slopes of two nodes.
  const double step = 0.5 * std::pow(roof.lattice->n_nodes, -1.0 / dim);
  DirectionWeight<dim> weight(roof);
  unsigned int farthest = 0;
  auto pull = [&](const Tensor<1, dim> &p) {
    farthest = outline.farthest(p, farthest);
    return weight(p, p * outline.vertices[farthest]) * p;
  };
  VertexForces<dim> forces;
  for (const std::vector<Tensor<2, dim>> &cones : normal_cones(polytope)) {
    forces.push_back({polytope.vertices[forces.size()], {}});
    for (const Tensor<2, dim> &cone : cones)
      forces.back().force -= integral_over(cone, step, pull);
  }
  return forces;
}

template Sampled gap_effect(const Roof<2> &, const Outline<2> &, double);
template Sampled gap_effect(const Roof<3> &, const Outline<3> &, double);
template VertexForces<2> forces_on_lattice(const Roof<2> &, const Hull<2> &, const Hull<2> &);
template VertexForces<3> forces_on_lattice(const Roof<3> &, const Hull<3> &, const Hull<3> &);
} // namespace maeig
