#pragma once

#include <maeig/lattice/lattice.h>
#include <maeig/proof/certificate.h>

namespace maeig
{
/// A lattice whose nodes have safe weights, as doc/bounds.md defines them.
template <int dim>
struct SafeLattice
{
  /// In the @p polytope, with about @p size nodes.
  SafeLattice(const Hull<dim> &polytope, double size);

  Lattice<dim> lattice;
  /// The origin of the polytope's frame.
  proof::Coordinates<dim> centre{};
  std::vector<proof::Guest<dim>> guests;
  /// Of the nodes.
  std::vector<double> weights;
  std::vector<double> depths;
};
} // namespace maeig
