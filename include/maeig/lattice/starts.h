#pragma once

#include <maeig/base/vector.h>
#include <maeig/lattice/roof.h>

/// First values of u at the nodes of a lattice.
namespace maeig
{
/// −(Σ a ℓ⁻²)^(−1/2) is strictly convex and vanishes on the boundary. The sum is over the faces,
/// with a the volume of the cone over a face and ℓ the relative depth under it.
template <int dim>
void start_from_faces(Vector &u, const Lattice<dim> &lattice, const Hull<dim> &polytope);

template <int dim>
void start_from_roof(Vector &u, const Lattice<dim> &lattice,
                     std::shared_ptr<const Roof<dim>> coarser);
} // namespace maeig
