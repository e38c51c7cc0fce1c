#pragma once

#include <maeig/bounds/safe_lattice.h>
#include <maeig/lattice/roof_iteration.h>

namespace maeig
{
/// Solves μ = λ w z^d with the safe weights w, on this rank alone. The proof does not rely on it.
template <int dim>
class WeightedRoof
{
public:
  /// In the @p polytope, with about @p size nodes. It starts from the @p coarser one, if any.
  WeightedRoof(const Hull<dim> &polytope, double size, const WeightedRoof *coarser);

  void step();

  /// The share by which the lower bound now lies under the one that solving would give.
  double shortfall() const;

  /// With nothing yet on the domain.
  proof::Certificate<dim> certificate() const;

  const Lattice<dim> &lattice() const { return *operators.lattice; }

private:
  SafeLattice<dim> safe;
  LatticeOperators<dim> operators;
  Equation equation;
  std::shared_ptr<const Roof<dim>> roof;
  RoofIteration<dim> iteration;
  Iterate iterate;
};
} // namespace maeig
