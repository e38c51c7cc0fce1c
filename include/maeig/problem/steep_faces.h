#pragma once

#include <maeig/numerics/analysis/point_sampler.h>
#include <maeig/problem/posed_problem.h>

namespace maeig
{
/// The gradient is infinite on a flat face with affine boundary values, unless the right-hand side
/// vanishes there faster than the distance to the power d − 2. Every discrete gradient levels off
/// in some layer at such a face. Returns @p u with estimates that allow for that.
template <int dim>
LocalFunction<dim> allowing_for_steep_faces(LocalFunction<dim> u, const PosedProblem<dim> &problem,
                                            const PlacedDomain<dim> &domain);
} // namespace maeig
