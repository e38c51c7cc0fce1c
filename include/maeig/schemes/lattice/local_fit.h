#pragma once

#include <maeig/sample.h>
#include <maeig/schemes/lattice/cell_kernel.h>

namespace maeig
{
/// The polynomial of some degree that fits the heights around a node best. Those nodes are the same
/// steps away everywhere, so its coefficients are fixed sums of their heights.
template <int dim>
class LocalFit
{
public:
  /// For any lattice that is similar to this one.
  LocalFit(const Lattice<dim> &lattice, unsigned int degree);

  /// With its derivatives at @p x, all in the lattice's coordinates. Nothing if that is so near to
  /// the boundary that some of the nodes are missing.
  std::optional<Evaluation<dim>> operator()(const Heights<dim> &heights, const Point<dim> &x) const;

  const unsigned int degree;

private:
  using Node = typename Lattice<dim>::Node;

  Node nearest_to(const Point<dim> &x) const;

  /// The squared length of a step is this form of it, in spacings.
  Tensor<2, dim> metric;
  /// The exponents of each monomial.
  std::vector<Node> monomials;
  /// The longest first.
  std::vector<Node> steps;
  /// For each step, the share of that height in each coefficient.
  std::vector<double> shares;
};
} // namespace maeig
