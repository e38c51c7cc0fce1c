#include <maeig/errors.h>
#include <maeig/parameters/formula.h>
#include <maeig/parameters/plan.h>

#include <cmath>

namespace maeig
{
namespace
{
bool asks_for_a_target(const RefinementParameters &refinement)
{
  return refinement.target_accuracy > 0 &&
         (refinement.target_is_given ||
          refinement.target_accuracy != RefinementParameters().target_accuracy);
}

/// amg is in the listings of runs that asked for nothing.
bool allows_flags(const PoissonMethod method)
{
  return method == PoissonMethod::automatic || method == PoissonMethod::amg;
}

void check_simplex_entries(const Parameters &p)
{
  if (p.discretization.degree.value_or(1) != 1)
    throw InputError("Discretization/Degree",
                     "simplices are of degree 1 only. Give 1 or auto, or use hypercube cells.");
  if (p.refinement.strategy == Strategy::adaptive)
    throw InputError(
        "Refinement/Strategy",
        "simplices are not refined adaptively. Choose global, or use hypercube cells.");
  if (p.refinement.strategy == Strategy::global && p.refinement.target_accuracy > 0 &&
      (p.dimension == 3 || p.problem == Problem::dirichlet))
    throw InputError("Refinement/Target accuracy",
                     "on simplices only the 2D eigenvalue has an error estimate. Give 0 and set "
                     "Maximum cycles, or use hypercube cells.");
}

void check_flag_entries(const Parameters &p)
{
  const auto require = [](const bool condition, const char *entry, const std::string &remedy) {
    if (!condition)
      throw InputError(entry, "flag cells are solved by Newton's method. Choose " + remedy +
                                  ", or set Domain/Corner cells = auto.");
  };
  require(p.solver.method == Method::inexact_aki, "Solver/Method", "inexact aki");
  require(p.solver.acceleration == Acceleration::automatic ||
              p.solver.acceleration == Acceleration::newton,
          "Solver/Acceleration", "auto or newton");
  require(p.solver.stopping_rule == StoppingRule::relative, "Solver/Stopping rule", "relative");
  // Below degree 6 the four highest modes are nearly all of u, and say nothing of its error.
  const bool has_target =
      p.refinement.strategy != Strategy::none && p.refinement.target_accuracy > 0;
  if (p.discretization.degree.value_or(6) < (has_target ? 6 : 4))
    throw InputError("Discretization/Degree",
                     "flag cells need at least degree 4, and 6 to estimate "
                     "their error. Give 6 to 8, or auto.");
}

void note_unused_on_flags(const SolverParameters &solver, std::vector<std::string> &warnings)
{
  for (const auto &[name, is_set] :
       {std::pair("Poisson solver", !allows_flags(solver.poisson_solver)),
        {"Initial function", !solver.initial_function.empty()},
        {"Initial Laplacian", solver.initial_laplacian.has_value()},
        {"Preliminary steps", solver.preliminary_steps > 0}})
    if (is_set)
      warnings.push_back(std::string("Solver/") + name +
                         " has no effect on flag cells. It has with Corner cells = collapsed.");
}
} // namespace

Plan::Plan(const Parameters &p, const MeshSource source)
    : source(source), strategy(p.refinement.strategy), acceleration(p.solver.acceleration)
{
  const bool simplices =
      source == MeshSource::built_simplices || source == MeshSource::given_simplices;
  if (simplices)
    check_simplex_entries(p);
  else if (has_flags())
    check_flag_entries(p);
  else if (p.solver.method == Method::splitting)
    throw InputError("Solver/Method", "splitting needs linear triangles. Set Discretization/Cells "
                                      "= simplex, or give a mesh of triangles.");

  const bool flags = has_flags();
  // Beyond this, the dense block of a cell costs more than a further layer.
  const unsigned int highest_flag_degree = p.dimension == 2 ? 14 : 13;
  first_degree = last_degree = p.discretization.degree.value_or(simplices ? 1 : flags ? 6 : 4);
  if (strategy == Strategy::automatic && source != MeshSource::built_hypercubes && !flags) {
    strategy = Strategy::none;
  } else if (strategy == Strategy::automatic) {
    strategy = first_degree == 1 ? Strategy::global : Strategy::adaptive;
    last_degree = p.discretization.degree.value_or(flags ? highest_flag_degree : 8);
  }
  target = strategy == Strategy::none ? 0 : p.refinement.target_accuracy;
  // The outline of a solid's mesh may have too many faces to solve, so its hexahedra answer for
  // themselves.
  estimates = strategy != Strategy::none ||
              (uses_file_cells(p) && source == MeshSource::given_hypercubes && p.dimension == 3 &&
               p.refinement.strategy == Strategy::automatic && first_degree > 1);
  has_unchecked_target = p.domain.shape == Shape::mesh_file && strategy == Strategy::none &&
                         asks_for_a_target(p.refinement);

  if (source == MeshSource::built_hypercubes)
    initial_refinements =
        (strategy == Strategy::none ? (p.dimension == 2 ? 2 : 1) : 0) + (first_degree <= 2 ? 1 : 0);
  if (source != MeshSource::built_simplices)
    initial_refinements = p.discretization.initial_refinements.value_or(initial_refinements);

  if (p.solver.method == Method::splitting ||
      (p.solver.method == Method::aki && acceleration == Acceleration::automatic))
    acceleration = Acceleration::none;

  may_lack_solution =
      p.problem == Problem::dirichlet &&
      Formula("Dirichlet data/Right hand side", p.dirichlet.right_hand_side, p.dimension)
          .uses_solution;
  if (flags)
    note_unused_on_flags(p.solver, warnings);
  if (simplices && p.dimension == 3)
    warnings.emplace_back("P1 on tetrahedra is inaccurate: however fine the mesh, its error can "
                          "stay at several percent, and at far more on polyhedra. Cells = "
                          "hypercube, or a mesh of hexahedra, with degree 4 is far better.");
  if (p.solver.method == Method::splitting)
    warnings.emplace_back(
        "Splitting is a reconstruction, for comparison only. It stops when u stops changing; "
        "its residual stays large, and its eigenvalue can be several percent off.");
  if (strategy == Strategy::none && estimates)
    warnings.emplace_back("A result on the file's own cells can be far off. For an accurate value, "
                          "set Domain/Mesh use = outline.");
  if (!estimates)
    warnings.emplace_back(
        uses_file_cells(p)
            ? "A result on the file's own cells has no error estimate, and can be far off. For an "
              "accurate value with an estimate, set Domain/Mesh use = outline."
            : "A result on a single mesh has no error estimate.");
}

bool leaves_cells_open(const Parameters &p)
{
  return p.solver.method == Method::inexact_aki &&
         p.solver.acceleration == Acceleration::automatic &&
         p.solver.stopping_rule == StoppingRule::relative &&
         allows_flags(p.solver.poisson_solver) && !p.discretization.degree &&
         !p.discretization.initial_refinements && p.refinement.strategy == Strategy::automatic;
}

bool uses_file_cells(const Parameters &p)
{
  if (p.domain.shape != Shape::mesh_file || p.domain.mesh_use != MeshUse::automatic)
    return p.domain.shape == Shape::mesh_file && p.domain.mesh_use == MeshUse::cells;
  // Splitting works on triangles only.
  return !asks_for_a_target(p.refinement) || p.refinement.strategy != Strategy::automatic ||
         p.solver.method == Method::splitting;
}

PoissonMethod poisson_method_of(const SolverParameters &solver)
{
  const bool is_as_published = solver.method != Method::inexact_aki ||
                               solver.acceleration == Acceleration::none ||
                               solver.stopping_rule == StoppingRule::published;
  return solver.poisson_solver == PoissonMethod::automatic && is_as_published
             ? PoissonMethod::amg
             : solver.poisson_solver;
}

unsigned int hessian_order_of(const Parameters &p)
{
  return p.hessian_order.value_or(p.dimension);
}

const char *required_shape(const Parameters &p)
{
  return hessian_order_of(p) == p.dimension ? "convex" : "admissible";
}

bool normalizes_domain(const Parameters &p)
{
  return p.domain.affine_normalization && p.solver.stopping_rule == StoppingRule::relative &&
         p.solver.method != Method::splitting;
}

double mesh_size_of_cycle(const Parameters &parameters, const unsigned int cycle)
{
  const std::vector<double> &sizes = parameters.discretization.mesh_size;
  return cycle < sizes.size() ? sizes[cycle] : sizes.back() / std::pow(2, cycle + 1 - sizes.size());
}
} // namespace maeig
