#pragma once

#include <maeig/lattice/lattice.h>
#include <maeig/lattice/lattice_fit.h>

namespace maeig
{
/// A lattice and its iterate as a checkpoint holds them: the members in their order, all in
/// doubles. A list is its length and then its items. An item of the history has the number of its
/// lattice, the eigenvalue, its error and the depth. The map has its matrix by rows, then its
/// offset.
template <int dim>
struct LatticeRecords
{
  std::string bytes() const;

  /// Nothing if the stream ends too soon.
  static std::optional<LatticeRecords> read(std::istream &stream);

  unsigned int level = 0;
  /// In the frame: the volume that the sizes of the lattices refer to.
  double nominal_volume = 0;
  /// R(u), in the solver's coordinates.
  double eigenvalue = 0;
  std::vector<LatticeValue> history;
  /// Of the outline, in the frame.
  std::vector<Point<dim>> vertices;
  AffineMap<dim> to_frame;
  std::vector<std::array<double, dim>> nodes;
  std::vector<double> heights;
};
} // namespace maeig
