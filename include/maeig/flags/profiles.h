#pragma once

#include <maeig/flags/axis.h>
#include <maeig/geometry/body.h>
#include <maeig/solvers/hessian_order.h>

namespace maeig
{
/// What the layer at the boundary has to hold on the axis of each part of @p body, if the
/// right-hand side behaves like |u|^@p power there.
template <int dim>
std::vector<Profile> profiles_for(const Body<dim> &body, const HessianOrder &order, double power);
} // namespace maeig
