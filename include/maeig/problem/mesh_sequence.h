#pragma once

#include <maeig/discretization/mesh.h>
#include <maeig/geometry/domain.h>
#include <maeig/parameters/plan.h>

namespace maeig
{
/// The domain of a run, built in or the caller's, and the meshes that its cycles start from.
template <int dim>
class MeshSequence
{
public:
  /// With @p given, the domain is that triangulation and the `Domain` entries are not used.
  MeshSequence(const Parameters &parameters, MPI_Comm communicator,
               dealii::Triangulation<dim> *given);

  /// The unrefined mesh; for built simplices, that of @p cycle.
  std::unique_ptr<Mesh<dim>> coarse_mesh(unsigned int cycle) const;

  /// An upper bound of the unknowns on built simplices, known before they are.
  double simplex_unknowns(unsigned int cycle) const;

  /// Throws an InputError if the first mesh would pass `Maximum unknowns`.
  void check_size(const Plan &plan) const;

  MeshSource source = MeshSource::built_hypercubes;
  AffineMap<dim> to_user;
  /// Maps the unit ball onto the domain, in the solver's coordinates, if that is an ellipsoid.
  std::optional<AffineMap<dim>> ball;
  /// In the user's coordinates, if known exactly.
  std::optional<double> volume;
  /// Relative to the size of the domain.
  double boundary_error = 0;
  std::vector<std::string> warnings;

private:
  const Parameters &parameters;
  MPI_Comm communicator;
  dealii::Triangulation<dim> *given;
  std::unique_ptr<Domain<dim>> domain;
  CoarseMesh<dim> coarse;
  AffineMap<dim> to_solver;
};

/// About the unknowns on so many cells; on hypercubes, never fewer.
double unknowns_on(double cells, unsigned int dim, unsigned int degree, bool simplices);
} // namespace maeig
