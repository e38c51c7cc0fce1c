#pragma once

#include <maeig/geometry/convex/convex_set.h>
#include <maeig/geometry/convex/vertex_force.h>
#include <maeig/numerics/discretization/node_grid.h>
#include <maeig/schemes/lattice/gap_sample.h>
#include <maeig/schemes/lattice/lattice_operators.h>
#include <maeig/schemes/lattice/roof.h>

namespace maeig
{
template <int dim>
class LatticeLevel;
template <int dim>
struct PlacedDomain;

/// This rank's simplices of an Excerpt, as one cell. In 4D that is the slice through the minimum.
/// Collective.
template <int dim>
NodeGrid<dim> grid_of(const LatticeLevel<dim> &level, const PlacedDomain<dim> &domain);

/// The share by which λ falls when the domain grows by the @p gap from the outline on which the
/// @p roof is a solution. This is the shape derivative, and so of first order in the gap. The
/// @p influence is that of RoofIteration.
template <int dim>
Sampled gap_effect(const Roof<dim> &roof, const std::vector<double> &influence,
                   const GapSample<dim> &gap);

/// The mass that each node of this rank would lose in that way, if the heights stayed as they are.
template <int dim>
std::vector<double> masses_lost_to(const GapSample<dim> &gap, const Roof<dim> &roof);

/// On the vertices of a @p polytope, from the @p roof on an outline that is close to it.
template <int dim>
VertexForces<dim> forces_on_lattice(const Roof<dim> &roof, const Hull<dim> &polytope);
} // namespace maeig
