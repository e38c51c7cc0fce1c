#pragma once

#include <maeig/faces/implicit_set.h>
#include <maeig/geometry/curved_domain.h>

namespace maeig
{
/// The convex and round @p set, whose boundary @p project gives, with its faces. If they cannot be
/// found, the domain has no body, and a warning says so.
template <int dim>
std::unique_ptr<Domain<dim>> domain_with_faces(const ImplicitSet<dim> &set,
                                               const Projection<dim> &project,
                                               const Parameters &parameters);
} // namespace maeig
