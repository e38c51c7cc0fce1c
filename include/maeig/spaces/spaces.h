#pragma once

#include <maeig/spaces/setting.h>

namespace maeig
{
/// The space of the first cycle, of the kind that the parameters and the domain call for. Throws an
/// InputError if it would pass `Maximum unknowns`.
template <int dim>
std::unique_ptr<AdaptiveSpace<dim>> make_space(const Setting<dim> &setting);

/// Makes @p space one of the kind that a checkpoint holds. Returns false, with a warning, if the
/// run is to go on with the kind that it has instead.
template <int dim>
bool take_stored_kind(const Setting<dim> &setting, const StoredCells &stored,
                      std::unique_ptr<AdaptiveSpace<dim>> &space);

/// One function for each kind of space, each in a file of that name.
namespace spaces
{
/// Nothing, unless `Corner cells` asks for them or leaves the choice, and they suit.
template <int dim>
std::unique_ptr<AdaptiveSpace<dim>> flag_cells(const Setting<dim> &setting);

/// One coarse mesh, whose cells are refined in place.
template <int dim>
std::unique_ptr<AdaptiveSpace<dim>> refined_mesh(const Setting<dim> &setting);

/// A new mesh of simplices in each cycle.
template <int dim>
std::unique_ptr<AdaptiveSpace<dim>> generated_meshes(const Setting<dim> &setting);
} // namespace spaces
} // namespace maeig
