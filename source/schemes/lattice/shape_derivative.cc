// If the support function of the domain grows by δh, then δλ / λ = −(d + 1) ∫ δh(p) dp / Σ μ z,
// over all slopes p of the roof. δh is of degree 1 in p, so each direction counts with the power
// d + 1 of the steepest slope in it. With a source, the mass that a node loses counts with its
// influence ψ in place of z.

#include <maeig/schemes/lattice/direction_grid.h>
#include <maeig/schemes/lattice/lattice_export.h>

#include <deal.II/base/quadrature_lib.h>

namespace maeig
{
namespace
{
/// The nodes that have an edge to a vertex, which are all that a plane on the outline can touch.
/// Every rank has them.
template <int dim>
class Eaves
{
public:
  /// Without an @p influence, that is z.
  explicit Eaves(const Roof<dim> &roof, const std::vector<double> &influence = {})
      : roof(roof), lattice(roof.lattice())
  {
    const Team &team = roof.team;
    const auto per_height = [&](const unsigned int node) {
      return influence.empty() ? 1 : influence[node - roof.own.first] / roof.heights[node];
    };
    const auto list = [&](const std::size_t block, std::vector<Link> &part) {
      const auto is_vertex = [&](const Edge &edge) { return edge.to >= lattice.n_nodes(); };
      const Span nodes = roof.nodes_of(block);
      for (unsigned int node = nodes.first; node < nodes.end; ++node)
        if (const EdgeRow row = roof.edges_of(node);
            roof.mass(node) > 0 && std::any_of(row.begin(), row.end(), is_vertex))
          for (const Edge &edge : row)
            part.push_back({node, edge.to, per_height(node)});
    };
    links = team.joined(team.collect<Link>(roof.n_blocks(), list));
    nodes_at.resize(lattice.vertices.size());
    for (const Link &link : links)
      if (link.to >= lattice.n_nodes())
        nodes_at[link.to - lattice.n_nodes()].push_back(link.from);

    const auto energy_of = [&](const std::size_t block) {
      std::array<double, 1> sum{};
      for (unsigned int node = roof.nodes_of(block).first; node < roof.nodes_of(block).end; ++node)
        sum[0] += roof.mass(node) > 0 ? roof.mass(node) * roof.heights[node] * per_height(node) : 0;
      return sum;
    };
    energy = team.sum<1>(roof.n_blocks(), energy_of)[0] / lattice.to_frame.determinant();
  }

  /// Of a direction in δλ / λ, per unit of δh. It is quickest for one close to the last.
  typename GapSample<dim>::Weight weight() const
  {
    return [this, vertex = 0U, node = links.front().from](const Tensor<1, dim> &direction) mutable {
      vertex = lattice.outline->farthest(direction, vertex);
      const double slope = steepest(direction, vertex, node);
      return power_of(slope, dim + 1) * first_link_of(node)->influence_per_height / energy;
    };
  }

  std::vector<double> masses_lost_to(const GapSample<dim> &gap) const
  {
    std::vector<double> masses(roof.own.size());
    std::vector<double> slopes(masses.size());
    unsigned int vertex = 0;
    unsigned int node = links.front().from;
    gap.for_each_patch([&](const Tensor<1, dim> &direction, const double integral) {
      vertex = lattice.outline->farthest(direction, vertex);
      const double slope = steepest(direction, vertex, node);
      if (!roof.own.contains(node))
        return;
      const std::size_t i = node - roof.own.first;
      masses[i] +=
          lattice.to_frame.determinant() * power_of(slope, dim + 1) * integral / roof.heights[node];
      slopes[i] = std::max(slopes[i], slope);
    });
    // A shallow node has far fewer directions than a patch. It cannot lose much more than if all
    // its vertices moved by the widest gap.
    for (std::size_t i = 0; i < masses.size(); ++i) {
      double weight = 0;
      for (const Edge &edge : roof.edges_of(roof.own.first + i))
        weight += edge.to >= lattice.n_nodes() ? roof.weight_unit * edge.weight : 0;
      const double most = 2 * weight * slopes[i] * gap.widest;
      masses[i] = std::clamp(masses[i], -most, most);
    }
    return masses;
  }

private:
  struct Link
  {
    unsigned int from;
    unsigned int to;
    double influence_per_height;
  };

  typename std::vector<Link>::const_iterator first_link_of(const unsigned int node) const
  {
    return std::partition_point(links.begin(), links.end(),
                                [&](const Link &link) { return link.from < node; });
  }

  /// A plane that rests on the @p vertex is tilted until it touches the roof. Among the nodes at
  /// that vertex, one that stops it sooner than its neighbours is the one @p touched.
  double steepest(const Tensor<1, dim> &direction, const unsigned int vertex,
                  unsigned int &touched) const
  {
    const Tensor<1, dim> normal = direction * lattice.to_frame.matrix;
    const double reach = normal * lattice.point(lattice.n_nodes() + vertex);
    const auto slope_at = [&](const unsigned int node) {
      return roof.heights[node] / (reach - normal * lattice.point(node));
    };
    // Rounding may hide a vertex that is all but flat from every cell.
    const std::vector<unsigned int> &nodes = nodes_at[vertex];
    const auto is_allowed = [&](const unsigned int node) {
      if (!nodes.empty())
        return std::binary_search(nodes.begin(), nodes.end(), node);
      const auto link = first_link_of(node);
      return link != links.end() && link->from == node;
    };
    touched = is_allowed(touched) ? touched : nodes.front();
    double slope = slope_at(touched);
    for (unsigned int last = Lattice<dim>::none; std::exchange(last, touched) != touched;)
      for (auto link = first_link_of(last); link != links.end() && link->from == last; ++link)
        if (link->to < lattice.n_nodes() && slope_at(link->to) > slope && is_allowed(link->to))
          slope = slope_at(touched = link->to);
    return slope;
  }

  const Roof<dim> &roof;
  const Lattice<dim> &lattice;
  /// All edges of those nodes, ascending.
  std::vector<Link> links;
  std::vector<std::vector<unsigned int>> nodes_at;
  double energy = 0;
};

/// For each vertex, simplicial cones that make up the directions in which it is the farthest. Each
/// has the mean normal of a vertex, of an edge and so on, up to the two normals at a ridge. The
/// faces are simplices.
template <int dim>
std::vector<std::vector<Tensor<2, dim>>> normal_cones(const Hull<dim> &polytope)
{
  using Corners = std::vector<unsigned int>;
  std::map<Corners, std::vector<Tensor<1, dim>>> normals_at;
  for (const auto &plane : polytope.face_planes()) {
    Corners face = polytope.faces[plane.face];
    Assert(face.size() == dim, dealii::ExcInternalError());
    std::sort(face.begin(), face.end());
    for (unsigned int subset = 1; subset + 1 < 1U << dim; ++subset) {
      Corners part;
      for (unsigned int k = 0; k < dim; ++k)
        if ((subset >> k & 1U) != 0)
          part.push_back(face[k]);
      normals_at[part].push_back(plane.normal);
    }
  }
  std::map<Corners, Tensor<1, dim>> axes;
  for (const auto &[part, normals] : normals_at) {
    const Tensor<1, dim> sum = std::accumulate(normals.begin(), normals.end(), Tensor<1, dim>());
    axes[part] = sum / sum.norm();
  }
  std::vector<std::vector<Tensor<2, dim>>> cones(polytope.vertices.size());
  for (const auto &[ridge, normals] : normals_at)
    for (Corners chain = ridge; chain.size() == dim - 1;) {
      Tensor<2, dim> &rows = cones[chain[0]].emplace_back();
      for (unsigned int k = 0; k + 2 < dim; ++k) {
        Corners part(chain.begin(), chain.begin() + k + 1);
        std::sort(part.begin(), part.end());
        rows[k] = axes.at(part);
      }
      rows[dim - 2] = normals.front();
      rows[dim - 1] = normals.back();
      if (!std::next_permutation(chain.begin(), chain.end()))
        break;
    }
  return cones;
}

/// Integrates functions of degree −d over the directions of cones. The slope is the least smooth
/// on the sides of a cone, and Gauss's points crowd there.
template <int dim>
class ConeRule
{
public:
  /// With points about that @p step apart.
  explicit ConeRule(const double step) : step(step) {}

  template <typename Function>
  Tensor<1, dim> integral(const Tensor<2, dim> &cone, Function &function)
  {
    Tensor<1, dim> sum;
    const double size = std::abs(determinant(cone));
    if (size < 1e-14 + Hull<dim>::precision)
      return sum;
    double longest = 0;
    for (unsigned int k = 0; k < dim * dim; ++k)
      longest = std::max(longest, (cone[k / dim] - cone[k % dim]).norm());
    const auto count = static_cast<unsigned int>(longest / step) + 2;
    const dealii::QGauss<1> &gauss = rules.try_emplace(count, count).first->second;
    for (std::size_t index = 0; index < power_of<std::size_t>(count, dim - 1); ++index) {
      const auto digits = on_winding_path<dim - 1>(index, count);
      Tensor<1, dim> direction;
      double rest = 1;
      double weight = size;
      for (unsigned int k = 0; k + 1 < dim; ++k) {
        weight *= rest * gauss.weight(digits[k]);
        direction += rest * gauss.point(digits[k])[0] * cone[k];
        rest *= 1 - gauss.point(digits[k])[0];
      }
      sum += weight * function(direction + rest * cone[dim - 1]);
    }
    return sum;
  }

private:
  double step;
  std::map<unsigned int, dealii::QGauss<1>> rules;
};
} // namespace

template <int dim>
Sampled gap_effect(const Roof<dim> &roof, const std::vector<double> &influence,
                   const GapSample<dim> &gap)
{
  return gap.integral(Eaves<dim>(roof, influence).weight());
}

template <int dim>
std::vector<double> masses_lost_to(const GapSample<dim> &gap, const Roof<dim> &roof)
{
  return Eaves<dim>(roof).masses_lost_to(gap);
}

template <int dim>
VertexForces<dim> forces_on_lattice(const Roof<dim> &roof, const Hull<dim> &polytope)
{
  // Well below the angle between the slopes of two nodes.
  const double step = 0.5 * std::pow(roof.lattice().n_nodes(), -1.0 / dim);
  const Eaves<dim> eaves(roof);
  const std::vector<std::vector<Tensor<2, dim>>> cones = normal_cones(polytope);
  return roof.team.template collect_from_all<typename VertexForces<dim>::value_type>(
      cones.size(), [&](const std::size_t vertex, VertexForces<dim> &forces) {
        auto pull = [weight = eaves.weight()](const Tensor<1, dim> &p) { return weight(p) * p; };
        forces.push_back({polytope.vertices[vertex], {}});
        ConeRule<dim> rule(step);
        for (const Tensor<2, dim> &cone : cones[vertex])
          forces.back().force -= rule.integral(cone, pull);
      });
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(gap_effect);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(masses_lost_to);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(forces_on_lattice);
} // namespace maeig
