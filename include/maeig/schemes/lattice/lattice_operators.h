#pragma once

#include <maeig/numerics/solvers/iterate.h>
#include <maeig/schemes/lattice/smooth_roof.h>

#include <maeig/numerics/discretization/nodal_operators.h>

namespace maeig
{
/// A lattice as the equation sees it, with the roof over the last iterate. det H at a node is the
/// mass of the roof there over the volume around it. Nodes count from the first of this rank.
template <int dim>
class LatticeOperators : public NodalHessian
{
public:
  /// @p weights take the place of the volumes around the nodes, in the lattice's coordinates.
  LatticeOperators(std::shared_ptr<const Lattice<dim>> lattice,
                   const AffineMap<dim> &frame_to_solver, const Team &team,
                   const std::vector<double> &weights = {});

  unsigned int dimension() const override { return dim; }

  const NodeLayout &layout() const override { return the_layout; }

  const Vector &mass() const override { return volumes; }

  void compute_hessian(NodalTensors &hessian, const Vector &u) const override;
  void compute_gradient(std::vector<Vector> &gradient, const Vector &u) const override;

  const Lattice<dim> &lattice() const { return roof.lattice(); }

  /// In the solver's coordinates.
  Point<dim> position(const unsigned int node) const
  {
    return to_solver(lattice().point(roof.own.first + node));
  }

  /// The mass of the @p node if det H is 1 there.
  double unit_mass(const unsigned int node) const { return volumes.local_element(node) * stretch; }

  /// −(Σ a ℓ⁻²)^(−1/2), which is strictly convex and vanishes on the boundary. The sum is over the
  /// faces, with a the volume of the cone over a face and ℓ the relative depth under it.
  Vector start_from_faces() const;

  Vector start_from(const SmoothRoof<dim> &other) const;

  /// Makes the roof over −u, with hidden nodes lifted until det H is about the @p source. Then sets
  /// u, the Hessian and its determinant from that.
  void settle(Iterate &iterate, const Vector &source);

  /// −u over the height of the roof, which is not scaled along with it.
  double depth_per_height(const Vector &u) const
  {
    return u.linfty_norm() / roof.heights[roof.heights.top];
  }

  Roof<dim> roof;
  /// From the lattice's coordinates.
  const AffineMap<dim> to_solver;
  /// A node that wants less than this share of the largest mass belongs on the roof of the others.
  /// Rounding would swamp a smaller one in any case.
  double least_share_of_mass = 1e-18;

private:
  Roof<dim> roof_over(const Vector &u) const;
  void raise_hidden_nodes_to_the_roof();
  void compute_hessian(NodalTensors &hessian, const Roof<dim> &some_roof) const;

  /// Of volumes, from the lattice's coordinates to the solver's.
  double stretch;
  NodeLayout the_layout;
  Vector volumes;
};

/// −u at the nodes of this rank.
std::vector<double> heights_of(const Vector &u);
} // namespace maeig
