#pragma once

#include <maeig/geometry/convex/body.h>
#include <maeig/geometry/convex/convex_set.h>
#include <maeig/numerics/discretization/lagrange_space.h>

namespace maeig
{
/// Points spread over a domain, gathered on rank 0, for checks of the user's formulas.
template <int dim>
class DomainSamples
{
public:
  using Function = std::function<double(const Point<dim> &)>;

  explicit DomainSamples(const LagrangeSpace<dim> &space);

  /// Every rank has these. @p placement takes the body to the solver's coordinates.
  DomainSamples(const Body<dim> &body, const AffineMap<dim> &placement);

  /// The same for a @p set.
  DomainSamples(const ConvexSet<dim> &set, const AffineMap<dim> &placement);

  double largest_on_boundary(const Function &function) const;

  /// The affine function that @p function equals on the boundary, to rounding, if there is one.
  std::optional<AffineFunction<dim>> affine_on_boundary(const Function &function) const;

  /// A point where @p function lies above a chord, or any point if it is affine and must not be.
  std::optional<Point<dim>> point_of_concavity(const Function &function, bool must_curve) const;

  /// The same, for the chords that lie in the boundary.
  std::optional<Point<dim>> point_of_concavity_on_flat_faces(const Function &function) const;

  std::vector<Point<dim>> interior;
  std::vector<Point<dim>> boundary;
};
} // namespace maeig
