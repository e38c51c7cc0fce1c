#pragma once

#include <maeig/spaces/setting.h>

namespace maeig
{
/// The space of the first cycle, of the kind that the parameters and the domain call for. Throws an
/// InputError if it would pass `Maximum unknowns`.
template <int dim>
std::unique_ptr<AdaptiveSpace<dim>> make_space(const Setting<dim> &setting);

/// One function for each kind of space, each in a file of that name.
namespace spaces
{
/// One coarse mesh, whose cells are refined in place.
template <int dim>
std::unique_ptr<AdaptiveSpace<dim>> refined_mesh(const Setting<dim> &setting);

/// A new mesh of simplices in each cycle.
template <int dim>
std::unique_ptr<AdaptiveSpace<dim>> generated_meshes(const Setting<dim> &setting);
} // namespace spaces
} // namespace maeig
