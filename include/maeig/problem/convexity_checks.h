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

  DomainSamples() = default;

  /// Every rank has these. @p placement takes the @p set to the solver's coordinates.
  DomainSamples(const ConvexSet<dim> &set, const AffineMap<dim> &placement);

  double largest_on_boundary(const Function &function) const;

  /// The affine function that @p function equals on the boundary, to rounding, if there is one.
  std::optional<AffineFunction<dim>> affine_on_boundary(const Function &function) const;

  /// A point where @p function lies above a chord, or any point if it is affine and must not be.
  std::optional<Point<dim>> point_of_concavity(const Function &function, bool must_curve) const;

  std::vector<Point<dim>> interior;
  std::vector<Point<dim>> boundary;
};

template <int dim>
DomainSamples<dim> samples_in_space(const LagrangeSpace<dim> &space);

/// As for a set.
template <int dim>
DomainSamples<dim> samples_in_body(const Body<dim> &body, const AffineMap<dim> &placement);

/// A point where @p function lies above a chord in the boundary.
template <int dim>
std::optional<Point<dim>>
point_of_concavity_on_flat_faces(const DomainSamples<dim> &samples,
                                 const typename DomainSamples<dim>::Function &function);
} // namespace maeig
