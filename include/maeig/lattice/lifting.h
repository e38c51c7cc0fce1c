#pragma once

#include <maeig/lattice/lattice.h>
#include <maeig/lattice/upper_hull.h>

namespace maeig
{
/// Raises the @p heights of the nodes that the @p hull hides, one by one, until each has a good
/// part of its @p wanted_masses. A hidden node has no mass and no edges, so Newton's method could
/// not move it. One that wants no mass stays hidden, at the height of the roof.
template <int dim>
void lift_hidden_nodes(const Lattice<dim> &lattice, exact::UpperHull<dim> &hull,
                       std::vector<double> &heights, const std::vector<double> &wanted_masses);
} // namespace maeig
