#include <maeig/lattice/lattice_operators.h>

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
                                        const AffineMap<dim> &frame_to_solver,
                                        MPI_Comm communicator, const std::vector<double> &weights)
    : lattice(std::move(given)), to_solver(frame_to_solver.after(lattice->to_frame)),
      stretch(to_solver.determinant())
{
  dealii::IndexSet owned(dealii::Utilities::MPI::sum(lattice->n_nodes, communicator));
  owned.add_range(0, lattice->n_nodes);
  the_layout.partitioner = std::make_shared<dealii::Utilities::MPI::Partitioner>(
      owned, dealii::IndexSet(owned.size()), communicator);
  the_layout.kinds.assign(lattice->n_nodes, NodeKind::free);
  volumes = the_layout.new_vector();
  for (unsigned int node = 0; node < lattice->n_nodes; ++node)
    volumes.local_element(node) =
        (weights.empty() ? Lattice<dim>::node_volume : weights[node]) * stretch;
}

template <int dim>
std::shared_ptr<const Roof<dim>> LatticeOperators<dim>::roof_over(const Vector &u,
                                                                  const Vector &source) const
{
  // Rounding would swamp a smaller mass.
  const double least = 1e-11 * source.linfty_norm();
  std::vector<double> masses(source.begin(), source.end());
  for (unsigned int node = 0; node < masses.size(); ++node)
    masses[node] = masses[node] > least ? unit_mass(node) * masses[node] : 0;
  return std::make_shared<Roof<dim>>(lattice, heights_of(u), masses);
}

template <int dim>
void LatticeOperators<dim>::describe(const Roof<dim> &roof, Iterate &iterate) const
{
  iterate.u.reinit(volumes, true);
  iterate.invariant.reinit(volumes, true);
  for (unsigned int node = 0; node < lattice->n_nodes; ++node) {
    iterate.u.local_element(node) = -roof.heights[node];
    iterate.invariant.local_element(node) = roof.masses[node] / unit_mass(node);
  }
  compute_hessian(iterate.hessian, roof);
}

/// The edges at a node give the shape of H, and its mass the size.
template <int dim>
void LatticeOperators<dim>::compute_hessian(NodalTensors &hessian, const Roof<dim> &roof) const
{
  hessian.resize(n_tensor_components(dim));
  for (Vector &component : hessian)
    component.reinit(volumes);
  const Tensor<2, dim> inverse = invert(to_solver.matrix);
  for (unsigned int node = 0; node < lattice->n_nodes; ++node) {
    const dealii::SymmetricTensor<2, dim> spread = roof.spread(node);
    const double power = roof.masses[node] / Lattice<dim>::node_volume * determinant(spread);
    if (!(power > 0))
      continue;
    const dealii::SymmetricTensor<2, dim> h =
        (dim == 2 ? std::sqrt(power) : std::cbrt(power)) *
        symmetrize(transpose(inverse) * (invert(spread) * inverse));
    for (unsigned int c = 0; c < hessian.size(); ++c)
      hessian[c].local_element(node) = h.access_raw_entry(c);
  }
}

template <int dim>
void LatticeOperators<dim>::compute_hessian(NodalTensors &hessian, const Vector &u) const
{
  compute_hessian(hessian, Roof<dim>(lattice, heights_of(u)));
}

template <int dim>
void LatticeOperators<dim>::compute_gradient(std::vector<Vector> &gradient, const Vector &u) const
{
  const Roof<dim> roof(lattice, heights_of(u));
  const Tensor<2, dim> inverse = invert(to_solver.matrix);
  gradient.assign(dim, volumes);
  for (unsigned int node = 0; node < lattice->n_nodes; ++node) {
    const Tensor<1, dim> slope = roof.slope(node) * inverse;
    for (unsigned int axis = 0; axis < dim; ++axis)
      gradient[axis].local_element(node) = -slope[axis];
  }
}

template class LatticeOperators<2>;
template class LatticeOperators<3>;
} // namespace maeig
