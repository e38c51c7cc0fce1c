#pragma once

#include <maeig/base/vector.h>
#include <maeig/numerics/discretization/mesh.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>

namespace maeig
{
/// A function as deal.II's own classes take it, with what keeps it alive.
template <int dim>
struct Field
{
  std::shared_ptr<const dealii::Triangulation<dim>> triangulation;
  std::shared_ptr<const dealii::DoFHandler<dim>> dof_handler;
  std::shared_ptr<const dealii::Mapping<dim>> mapping;
  Vector values;
};

template <>
struct Field<4>
{
};

/// Moves the vertices of a mesh that maeig built to the user's coordinates, and returns the mapping
/// that gives the cells their shape there. A triangulation of the caller's is left as it is.
template <int dim>
std::shared_ptr<dealii::Mapping<dim>> move_to_user_coordinates(Mesh<dim> &mesh, unsigned int degree,
                                                               const AffineMap<dim> &to_user);
} // namespace maeig
