#pragma once

#include <maeig/discretization/field.h>
#include <maeig/discretization/node_grid.h>
#include <maeig/geometry/convex_set.h>
#include <maeig/lattice/lattice_operators.h>

namespace maeig
{
/// The simplices of the @p roof, as one cell.
template <int dim>
NodeGrid<dim> grid_of(const Roof<dim> &roof, const LatticeOperators<dim> &operators);

/// The interpolant of @p u on quadratic hypercubes, with at most about so many @p nodes. u takes
/// points of the frame, and is called on the first rank alone.
template <int dim>
Field<dim> as_hypercube_field(const std::function<double(const Point<dim> &)> &u, double nodes,
                              const Projection<dim> &project, const AffineMap<dim> &frame,
                              MPI_Comm communicator);
} // namespace maeig
