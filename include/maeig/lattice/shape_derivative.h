#pragma once

#include <maeig/geometry/vertex_force.h>
#include <maeig/lattice/outline.h>
#include <maeig/lattice/roof.h>

namespace maeig
{
/// The share by which λ falls when the domain grows from the @p outline, on which the @p roof is a
/// solution, to the set around it. This is the shape derivative, and so of first order in the gap.
template <int dim>
Sampled gap_effect(const Roof<dim> &roof, const Outline<dim> &outline, double directions);

/// On the vertices of a @p polytope, from the @p roof on an @p outline that is close to it.
template <int dim>
VertexForces<dim> forces_on_lattice(const Roof<dim> &roof, const Hull<dim> &outline,
                                    const Hull<dim> &polytope);
} // namespace maeig
