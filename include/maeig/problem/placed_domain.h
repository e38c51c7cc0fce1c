#pragma once

#include <maeig/geometry/shapes/domain.h>
#include <maeig/input/parameters/wishes.h>

#include <deal.II/grid/tria.h>

namespace maeig
{
/// Where the cells would come from, if the run were on a mesh.
enum class MeshSource { built_hypercubes, built_simplices, given_hypercubes, given_simplices };

/// deal.II has none in 4D, and with concepts does not even let it be named.
template <int dim>
struct Meshes
{
  using Triangulation = dealii::Triangulation<dim>;
};

template <>
struct Meshes<4>
{
  class Triangulation;
};

template <int dim>
using TriangulationIn = typename Meshes<dim>::Triangulation;

/// The domain of a run, built in or the caller's, and where it lies for the solver and the user.
template <int dim>
struct PlacedDomain
{
  /// The `Domain` entries are not used for it.
  PlacedDomain(const Parameters &parameters, TriangulationIn<dim> &triangulation);
  PlacedDomain(const Parameters &parameters, Domain<dim> domain);

  /// One of these two is set.
  TriangulationIn<dim> *given = nullptr;
  std::shared_ptr<const Domain<dim>> shape;

  MeshSource source = MeshSource::built_hypercubes;
  /// From the frame of the shape, or from the coordinates of the triangulation.
  AffineMap<dim> to_solver;
  AffineMap<dim> to_user;
  /// Maps the unit ball onto the domain, in the solver's coordinates, if that is an ellipsoid.
  std::optional<AffineMap<dim>> ball;
  /// Which points in the solver's coordinates lie in the closed domain. Empty if the cells are the
  /// domain.
  std::function<std::vector<bool>(const std::vector<Point<dim>> &)> contains;
  /// In the user's coordinates, if known exactly.
  std::optional<double> volume;
  /// Relative to the size of the domain.
  double boundary_error = 0;

private:
  void place(const Parameters &parameters, const AffineMap<dim> &frame);
};
} // namespace maeig
