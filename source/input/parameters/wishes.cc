#include <maeig/base/per_dimension.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/input/parameters/entries.h>
#include <maeig/input/parameters/wishes.h>

namespace maeig
{
Wishes::Wishes(const Parameters &p, const NamedEntries &named, const bool has_tolerance_sequence)
    : cells(has_meshes(p.dimension) ? p.discretization.cells : Cells::lattice),
      corner_cells(p.domain.corner_cells), has_tolerance_sequence(has_tolerance_sequence)
{
  const bool is_open =
      p.solver.method == Method::inexact_aki && p.solver.acceleration == Acceleration::automatic &&
      p.solver.stopping_rule == StoppingRule::relative && !is_a_wish(p.solver.poisson_solver) &&
      !p.discretization.degree && !p.discretization.initial_refinements &&
      p.refinement.strategy == Strategy::automatic;
  asks_for_a_mesh = !is_open || has_tolerance_sequence;
  // To name a method or a Poisson solver at all is to ask for the paper's iteration.
  const bool names_a_solver =
      named.has("Solver/Method") ||
      (named.has("Solver/Poisson solver") && p.solver.poisson_solver != PoissonMethod::automatic);
  if (names_a_solver && is_open && corner_cells == CornerCells::automatic) {
    if (may_have_corners(p))
      corner_cells = CornerCells::collapsed;
    else if (cells == Cells::automatic && !uses_file_cells(p))
      cells = Cells::hypercube;
  }
  has_vertex_forces = !other_equation(p) && cells != Cells::simplex &&
                      (cells == Cells::lattice || corner_cells == CornerCells::flags ||
                       (corner_cells == CornerCells::automatic && is_open));
}

Parameters Wishes::spelt_out(Parameters parameters) const
{
  if (parameters.domain.shape == Shape::mesh_file && !uses_file_cells(parameters))
    parameters.domain.mesh_use = MeshUse::outline;
  parameters.discretization.cells = cells;
  parameters.domain.corner_cells = corner_cells;
  return parameters;
}

void check_vertex_forces(const Parameters &parameters, const Wishes &wishes)
{
  if (parameters.output.vertex_gradient && !wishes.has_vertex_forces)
    throw InputError("Output/Vertex gradient",
                     "it needs flag cells or the lattice, and other entries ask for a mesh or for "
                     "the paper's iteration. Leave those at auto, or set Corner cells = flags.");
}

bool asks_for_a_target(const RefinementParameters &refinement)
{
  return refinement.target_accuracy > 0 &&
         (refinement.target_is_given ||
          refinement.target_accuracy != RefinementParameters().target_accuracy);
}

bool is_a_wish(const PoissonMethod method)
{
  return method != PoissonMethod::automatic && method != PoissonMethod::amg;
}

std::optional<std::string> other_equation(const Parameters &p)
{
  if (p.problem == Problem::dirichlet)
    return "Problem = dirichlet";
  if (hessian_order_of(p) < p.dimension)
    return format("Hessian order = %d", hessian_order_of(p));
  if (!p.eigenproblem.source.empty())
    return "an Eigenproblem/Source";
  return std::nullopt;
}

std::vector<std::string> assumptions_of_proof(const DomainParameters &domain)
{
  if (domain.shape == Shape::level_set)
    return {"the level set is convex"};
  if (domain.shape == Shape::support_function)
    return {"the support function is convex and of degree 1"};
  if (domain.shape == Shape::mesh_file)
    return {"the domain is the convex hull of the mesh"};
  return {};
}

bool uses_file_cells(const Parameters &p)
{
  if (p.domain.shape != Shape::mesh_file || p.domain.mesh_use != MeshUse::automatic)
    return p.domain.shape == Shape::mesh_file && p.domain.mesh_use == MeshUse::cells;
  if (p.discretization.cells == Cells::lattice)
    return false;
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
} // namespace maeig
