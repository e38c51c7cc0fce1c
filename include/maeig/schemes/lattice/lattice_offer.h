#pragma once

#include <maeig/schemes/common/offer.h>

namespace maeig
{
template <int dim>
std::unique_ptr<Offer<dim>> lattice_offer(const RunContext<dim> &context);

/// Nothing if the entries do not leave the lattice open.
template <int dim>
std::optional<Prospect> lattice_prospect(const Parameters &parameters, const Wishes &wishes,
                                         const Domain<dim> &domain);

/// A finer lattice in each cycle, for boundary values that are the @p lift.
template <int dim>
std::unique_ptr<Scheme<dim>> finer_lattices(const RunContext<dim> &context, const Plan &plan,
                                            const AffineFunction<dim> &lift);
} // namespace maeig
