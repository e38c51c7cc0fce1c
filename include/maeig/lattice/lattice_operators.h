#pragma once

#include <maeig/lattice/roof.h>
#include <maeig/solvers/iterate.h>

#include <maeig/discretization/nodal_operators.h>

namespace maeig
{
/// A lattice as the equation sees it. det H at a node is the mass of the roof there over the volume
/// around it. The first rank has all nodes, and the others have an empty lattice.
template <int dim>
class LatticeOperators : public NodalHessian
{
public:
  /// @p weights take the place of the volumes around the nodes, in the lattice's coordinates.
  LatticeOperators(std::shared_ptr<const Lattice<dim>> lattice,
                   const AffineMap<dim> &frame_to_solver, MPI_Comm communicator,
                   const std::vector<double> &weights = {});

  unsigned int dimension() const override { return dim; }

  const NodeLayout &layout() const override { return the_layout; }

  const Vector &mass() const override { return volumes; }

  void compute_hessian(NodalTensors &hessian, const Vector &u) const override;
  void compute_gradient(std::vector<Vector> &gradient, const Vector &u) const override;

  /// In the solver's coordinates.
  Point<dim> position(const unsigned int index) const { return to_solver(lattice->point(index)); }

  /// The roof over −u, with hidden nodes lifted until det H is about the @p source.
  std::shared_ptr<const Roof<dim>> roof_over(const Vector &u, const Vector &source) const;

  /// Sets u, the Hessian and its determinant.
  void describe(const Roof<dim> &roof, Iterate &iterate) const;

  const std::shared_ptr<const Lattice<dim>> lattice;
  /// From the lattice's coordinates.
  const AffineMap<dim> to_solver;

private:
  void compute_hessian(NodalTensors &hessian, const Roof<dim> &roof) const;

  /// The mass of the @p node if det H is 1 there.
  double unit_mass(const unsigned int node) const { return volumes.local_element(node) * stretch; }

  /// Of volumes, from the lattice's coordinates to the solver's.
  double stretch;
  NodeLayout the_layout;
  Vector volumes;
};

/// −u at the nodes of this rank.
std::vector<double> heights_of(const Vector &u);
} // namespace maeig
