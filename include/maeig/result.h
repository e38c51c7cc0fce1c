#pragma once

#include <optional>
#include <string>
#include <vector>

namespace maeig
{
enum class StepKind { inexact_aki, aki, anderson, newton, splitting };
enum class CellsUsed { hypercube, flags, simplex, lattice };

/// One outer iteration.
struct Step
{
  unsigned int cycle = 0;
  /// Counts from 1 in each cycle.
  unsigned int iteration = 0;
  StepKind kind = StepKind::inexact_aki;
  /// R(u); empty for the Dirichlet problem.
  std::optional<double> eigenvalue;
  /// η = ‖det H − f‖ / ‖f‖.
  double relative_residual = 0;
  /// The paper's η₁.
  double published_residual = 0;
  /// The inner tolerance, and whether the inner loop met it; empty for accelerated steps.
  std::optional<double> xi;
  std::optional<bool> conditions_held;
  /// The Poisson solves of this step.
  unsigned int inner_iterations = 0;
};

struct Errors
{
  double l2 = 0;
  double h1 = 0;
  double max = 0;
};

/// The solution on one mesh at one degree, or on one lattice.
struct Cycle
{
  unsigned int degree = 0;
  unsigned long cells = 0;
  unsigned long unknowns = 0;
  /// The edge length of a generated simplex mesh.
  std::optional<double> mesh_size;
  /// The iteration met its tolerance.
  bool solved = false;
  bool convex = false;
  double volume = 0;
  /// On a lattice, this and the minimum are extrapolated from the cycles so far.
  std::optional<double> eigenvalue;
  /// Absolute: of λ, or of u in L² for the Dirichlet problem.
  std::optional<double> error_estimate;
  /// The same, divided by λ or by ‖u‖₂.
  std::optional<double> relative_error_estimate;
  double minimum = 0;
  double relative_residual = 0;
  double published_residual = 0;
  /// Against the exact solution, where it is known.
  std::optional<double> eigenvalue_error;
  std::optional<Errors> errors;
  unsigned int outer_iterations = 0;
  unsigned int poisson_solves = 0;
  unsigned int newton_steps = 0;
  unsigned int cg_iterations = 0;
  double seconds = 0;
  CellsUsed cells_used = CellsUsed::hypercube;
  /// Where u is least. Empty if that is not known.
  std::vector<double> minimum_point = {};
};

struct Seconds
{
  double total = 0;
  /// Building the domain and its meshes.
  double setup = 0;
  /// Everything else but output: degrees of freedom, preconditioners, iterations, estimates.
  double solve = 0;
  double output = 0;
};

struct Result
{
  /// Converged, convex, and as accurate as asked. If not, `reason` says why.
  bool converged = false;
  std::string reason;
  std::vector<std::string> warnings;
  /// The cycle that gives the answer: the last, or the best of a run that did not converge.
  Cycle answer;
  std::vector<Cycle> cycles;
  Seconds seconds;
  /// What the answer is from.
  CellsUsed cells_used = CellsUsed::hypercube;
  /// Of λ, proved and rounded outward. Empty unless `refinement.bounds` asks for them.
  std::optional<double> lower_bound = {};
  std::optional<double> upper_bound = {};
  /// The derivative of λ by each of `domain.vertices`, if `output.vertex_gradient` asks for it and
  /// the last cycle is solved. It is zero for a point that is no vertex.
  std::optional<std::vector<std::vector<double>>> vertex_gradient = {};
  /// By what share it misses the change of λ under affine maps, which is known.
  std::optional<double> vertex_gradient_defect = {};
  /// How many each rank used. Only the lattice and the bounds use more than one.
  unsigned int threads = 1;
  /// What the bounds take on trust, such as "the level set is convex". Nothing unless
  /// `refinement.bounds` asks for them.
  std::optional<std::vector<std::string>> proof_assumes = {};
};
} // namespace maeig
