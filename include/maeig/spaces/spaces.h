#pragma once

#include <maeig/spaces/setting.h>

/// The first space of each kind, each in a file of that name.
namespace maeig::spaces
{
/// One coarse mesh, whose cells are refined in place.
template <int dim>
std::unique_ptr<AdaptiveSpace<dim>> refined_mesh(const Setting<dim> &setting, const Plan &plan);

/// A new mesh of simplices in each cycle.
template <int dim>
std::unique_ptr<AdaptiveSpace<dim>> generated_meshes(const Setting<dim> &setting, const Plan &plan);

/// A finer lattice in each cycle.
template <int dim>
std::unique_ptr<AdaptiveSpace<dim>> finer_lattices(const Setting<dim> &setting, const Plan &plan);
} // namespace maeig::spaces
