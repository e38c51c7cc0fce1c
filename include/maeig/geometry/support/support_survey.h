#pragma once

#include <maeig/geometry/convex/hull.h>
#include <maeig/geometry/support/support_function.h>

/// What a support function says of its body, before anything is solved.
namespace maeig::support_survey
{
/// One in which the body is round. Throws an InputError if h is not of degree 1, or the body is
/// flat.
template <int dim>
AffineMap<dim> frame_of(const DomainParameters &domain);

struct Findings
{
  /// No sample shows a kink, or a nearly flat part of the boundary.
  bool seems_smooth = true;
  /// The polar angles, ascending, at which a 2D boundary has corners.
  std::vector<double> corners = {};
};

/// Throws an InputError, with a direction, if samples show that @p h is not convex.
template <int dim>
Findings examine(const SupportFunction<dim> &h);

/// The body, if it is a polytope.
template <int dim>
std::optional<Hull<dim>> polytope_of(const SupportFunction<dim> &h);
} // namespace maeig::support_survey
