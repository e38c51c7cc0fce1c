#pragma once

#include <maeig/geometry/shapes/domain.h>
#include <maeig/parameters.h>
#include <maeig/proof/bounds/noted_support.h>
#include <maeig/proof/check/check.h>
#include <maeig/schemes/lattice/lattice.h>

namespace maeig
{
/// The domain as the user gave it, which is what the bounds hold for.
template <int dim>
struct ExactDomain
{
  ExactDomain(const Parameters &parameters, const Domain<dim> &domain);

  /// Fills in what ties the @p certificate of a @p lattice to the domain.
  void anchor(proof::Certificate<dim> &certificate, const Lattice<dim> &lattice) const;

  proof::Body<dim> body;
  /// From the frame to the user's coordinates.
  AffineMap<dim> frame;
  /// The body in the frame, to rounding.
  ConvexSet<dim> set;

private:
  /// In the frame, if the body is a polytope.
  std::vector<Point<dim>> vertices;
  /// If it is given by a support function.
  std::shared_ptr<NotedSupport<dim>> support;
};
} // namespace maeig
