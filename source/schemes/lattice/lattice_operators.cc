#include <maeig/base/collective.h>
#include <maeig/schemes/lattice/lattice_operators.h>

namespace maeig
{
std::vector<double> heights_of(const Vector &u)
{
  std::vector<double> heights(u.locally_owned_size());
  std::transform(u.begin(), u.end(), heights.begin(),
                 [](const double value) { return value < 0 ? -value : 0; });
  return heights;
}

template <int dim>
LatticeOperators<dim>::LatticeOperators(std::shared_ptr<const Lattice<dim>> given,
                                        const AffineMap<dim> &frame_to_solver, const Team &team,
                                        const std::vector<double> &weights)
    : roof(std::move(given), team), to_solver(frame_to_solver.after(lattice().to_frame)),
      stretch(to_solver.determinant())
{
  dealii::IndexSet owned(lattice().n_nodes());
  owned.add_range(roof.own.first, roof.own.end);
  the_layout.partitioner = std::make_shared<dealii::Utilities::MPI::Partitioner>(
      owned, dealii::IndexSet(owned.size()), team.communicator);
  the_layout.kinds.assign(roof.own.size(), NodeKind::free);
  volumes = the_layout.new_vector();
  for (unsigned int i = 0; i < roof.own.size(); ++i)
    volumes.local_element(i) =
        (weights.empty() ? lattice().node_volume : weights[roof.own.first + i]) * stretch;
}

template <int dim>
Vector LatticeOperators<dim>::start_from_faces() const
{
  Vector u = the_layout.new_vector();
  roof.for_each_node([&](const unsigned int node) {
    const Point<dim> x = lattice().to_frame(lattice().point(node));
    double sum = 0;
    for (const auto &plane : lattice().outline->face_planes())
      sum += plane.area * plane.offset * std::pow(plane.offset / plane.depth(x), 2);
    u.local_element(node - roof.own.first) = -1 / std::sqrt(sum);
  });
  return u;
}

template <int dim>
Vector LatticeOperators<dim>::start_from(const SmoothRoof<dim> &other) const
{
  Vector u = the_layout.new_vector();
  roof.team.for_each(roof.n_blocks(), [&](const std::size_t block) {
    typename SmoothRoof<dim>::Walker walker(other);
    const Span nodes = roof.nodes_of(block);
    for (unsigned int node = nodes.first; node < nodes.end; ++node)
      u.local_element(node - roof.own.first) = -walker(lattice().to_frame(lattice().point(node))).u;
  });
  return u;
}

template <int dim>
void LatticeOperators<dim>::settle(Iterate &iterate, const Vector &source)
{
  std::vector<double> heights = heights_of(iterate.u);
  std::vector<double> wanted(heights.size());
  const double least = least_share_of_mass * source.linfty_norm();
  for (unsigned int i = 0; i < wanted.size(); ++i)
    if (source.local_element(i) > least)
      wanted[i] = unit_mass(i) * source.local_element(i);
    else
      heights[i] = 0;
  roof.sweep(std::move(heights), wanted);
  raise_hidden_nodes_to_the_roof();

  iterate.invariant.reinit(volumes, true);
  roof.for_each_node([&](const unsigned int node) {
    const unsigned int i = node - roof.own.first;
    iterate.u.local_element(i) = -roof.heights[node];
    iterate.invariant.local_element(i) = roof.masses[i] / unit_mass(i);
  });
  compute_hessian(iterate.hessian, roof);
}

/// That changes no cell.
template <int dim>
void LatticeOperators<dim>::raise_hidden_nodes_to_the_roof()
{
  if (!on_any_rank(roof.team.communicator,
                   std::find(roof.masses.begin(), roof.masses.end(), 0) != roof.masses.end()))
    return;

  struct Raised
  {
    unsigned int node;
    double height;
  };

  const SmoothRoof<dim> smooth(roof);
  const auto raise = [&](const std::size_t block, std::vector<Raised> &raised) {
    typename SmoothRoof<dim>::Walker walker(smooth);
    const Span nodes = roof.nodes_of(block);
    for (unsigned int node = nodes.first; node < nodes.end; ++node)
      if (roof.mass(node) == 0)
        raised.push_back({node, walker.height_over(node)});
  };
  for (const auto &[node, height] :
       roof.team.joined(roof.team.template collect<Raised>(roof.n_blocks(), raise)))
    roof.heights.set(node, height);
}

template <int dim>
void LatticeOperators<dim>::compute_hessian(NodalTensors &hessian, const Roof<dim> &some_roof) const
{
  hessian.resize(n_tensor_components(dim));
  for (Vector &component : hessian)
    component.reinit(volumes, true);
  const Tensor<2, dim> inverse = invert(to_solver.matrix);
  some_roof.for_each_node([&](const unsigned int node) {
    const Tensor<2, dim> shape =
        curvature_from<dim>(some_roof.spread(node), some_roof.mass(node) / lattice().node_volume);
    const dealii::SymmetricTensor<2, dim> h = symmetrize(transpose(inverse) * (shape * inverse));
    for (unsigned int c = 0; c < hessian.size(); ++c)
      hessian[c].local_element(node - roof.own.first) = h.access_raw_entry(c);
  });
}

template <int dim>
Roof<dim> LatticeOperators<dim>::roof_over(const Vector &u) const
{
  Roof<dim> other(roof.heights.lattice, roof.team);
  other.sweep(heights_of(u));
  return other;
}

template <int dim>
void LatticeOperators<dim>::compute_hessian(NodalTensors &hessian, const Vector &u) const
{
  compute_hessian(hessian, roof_over(u));
}

template <int dim>
void LatticeOperators<dim>::compute_gradient(std::vector<Vector> &gradient, const Vector &u) const
{
  const Roof<dim> other = roof_over(u);
  const Tensor<2, dim> inverse = invert(to_solver.matrix);
  gradient.assign(dim, volumes);
  other.for_each_node([&](const unsigned int node) {
    const Tensor<1, dim> slope = Lattice<dim>::as_point(other.slope(node)) * inverse;
    for (unsigned int axis = 0; axis < dim; ++axis)
      gradient[axis].local_element(node - roof.own.first) = -slope[axis];
  });
}

MAEIG_INSTANTIATE_TO_4D(class LatticeOperators);
} // namespace maeig
