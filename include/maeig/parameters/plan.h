#pragma once

#include <maeig/parameters.h>

namespace maeig
{
enum class MeshSource {
  built_hypercubes,
  built_simplices,
  given_hypercubes,
  given_simplices,
  flags
};

/// What the `auto` entries mean, once the kind of mesh is known.
struct Plan
{
  /// Throws an InputError for an entry that this kind of mesh does not allow.
  Plan(const Parameters &parameters, MeshSource source);

  bool has_flags() const { return source == MeshSource::flags; }

  MeshSource source;
  /// Never `automatic`.
  Strategy strategy = Strategy::none;
  Acceleration acceleration = Acceleration::automatic;
  /// Zero if cycles do not stop at a target.
  double target = 0;
  /// A mesh file came with a target, which its single mesh cannot check.
  bool has_unchecked_target = false;
  /// Whether cycles get an error estimate, where the cells allow one.
  bool estimates = false;
  /// The right-hand side of a Dirichlet problem depends on u, so there may be no solution.
  bool may_lack_solution = false;
  unsigned int first_degree = 1;
  /// Cycles raise the degree to this before they refine.
  unsigned int last_degree = 1;
  unsigned int initial_refinements = 0;
  std::vector<std::string> warnings;
};

/// Whether `Corner cells = auto` leaves the choice to maeig: nothing asks for the paper's iteration
/// or for a particular mesh.
bool leaves_cells_open(const Parameters &parameters);

/// Whether the run is on the cells of a mesh file, and not on its outline or another shape.
bool uses_file_cells(const Parameters &parameters);

PoissonMethod poisson_method_of(const SolverParameters &solver);

unsigned int hessian_order_of(const Parameters &parameters);

/// What a solution has to be: "convex", or "admissible" for a lower Hessian order.
const char *required_shape(const Parameters &parameters);

bool normalizes_domain(const Parameters &parameters);

/// The edge length of the simplices of a cycle.
double mesh_size_of_cycle(const Parameters &parameters, unsigned int cycle);
} // namespace maeig
