#include <maeig/base/stopwatch.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/geometry/shapes/older_checkpoints.h>
#include <maeig/numerics/analysis/indicators.h>
#include <maeig/numerics/discretization/field.h>
#include <maeig/numerics/discretization/mesh_records.h>
#include <maeig/numerics/solvers/splitting.h>
#include <maeig/schemes/mesh/mesh_scheme.h>

namespace maeig
{
namespace
{
/// When cells are split before the degree is at its highest. Fitted to the times of the
/// superellipsoids in tests/benchmark/benchmark.py.
struct EarlyRefinement
{
  /// Below this degree, the modes that the decay refers to include the paraboloid that most of u
  /// is.
  static constexpr unsigned int lowest_degree = 6;
  /// Smaller meshes reach the highest degree in no time, and then need fewer cycles.
  static constexpr unsigned long fewest_unknowns = 5000;
  /// The most by which the highest degree may miss the target.
  static constexpr double narrow_miss = 10;
};

template <int dim>
class MeshSolution : public DiscreteSolution<dim>
{
public:
  MeshSolution(const PosedProblem<dim> &problem, const LagrangeSpace<dim> &space,
               const Iterate &iterate, const MeshEstimator<dim> &estimator, const Corners corners)
      : DiscreteSolution<dim>(
            problem, {space, [&space](const unsigned int node) { return space.position(node); }},
            iterate),
        space(space), estimator(estimator), corners(corners)
  {}

  Measures<dim> measures() const override
  {
    return this->measures_of(*measured(space, this->user_values()), space.volume());
  }

  DomainSamples<dim> samples() const override { return samples_in_space(space); }

  NodeGrid<dim> node_grid() const override { return grid_between_nodes(space); }

  std::vector<double> indicators() const override
  {
    return refinement_indicators(space, this->iterate, this->problem.kind);
  }

  LocalFunction<dim> local_function() const override
  {
    // On tetrahedra the discrete Hessian is not consistent, and the error stays at several percent.
    constexpr double error_on_tetrahedra = 0.05;
    // What the iteration leaves in u. Fitted to tests/benchmark/sample_estimates.py.
    CommonError error =
        this->problem.is_eigenproblem() ? CommonError{0.06} : CommonError{0.03 * curved_share(), 5};
    error.size *= this->iterate.residual.weighted;
    if (dim == 3 && space.has_simplices())
      error = {error.size + error_on_tetrahedra};
    LocalFunction<dim> u = this->with_errors(
        piecewise(space, this->user_values(), estimator.error_of_u(space, corners)), error);
    if (corners == Corners::none)
      return u;
    // Their errors spread further than the modes of a cell show. Fitted to the same cases.
    constexpr double caution = 2.5;
    return [u = std::move(u)](const Point<dim> &x, const Demand demand) {
      NearSample<dim> found = u(x, demand);
      found.sample.u_error *= caution;
      found.sample.gradient_error *= caution;
      return found;
    };
  }

private:
  /// The share of the size of u that comes from its curvature. An affine part has no error.
  double curved_share() const
  {
    // Derived: on the disk, the depth of a paraboloid over the integral of its Laplacian.
    constexpr double depth_per_laplacian = 1 / (4 * M_PI);
    Vector laplacian = this->iterate.u;
    for (unsigned int node = 0; node < laplacian.locally_owned_size(); ++node)
      laplacian.local_element(node) = std::abs(this->iterate.trace(node));
    const double depth =
        depth_per_laplacian * (laplacian * space.mass()) * std::pow(space.volume(), 2.0 / dim - 1);
    return depth == 0 ? 0 : std::min(depth / this->iterate.u.linfty_norm(), 1.0);
  }

  const LagrangeSpace<dim> &space;
  const MeshEstimator<dim> &estimator;
  const Corners corners;
};
} // namespace

double unknowns_on(const double cells, const unsigned int dim, const unsigned int degree,
                   const bool simplices)
{
  return simplices ? cells / (dim == 2 ? 2 : 5) : cells * std::pow(degree, dim);
}

template <int dim>
MeshScheme<dim>::MeshScheme(const RunContext<dim> &context, const Plan &plan,
                            const bool has_regular_corners)
    : context(context), plan(plan), shape(context.domain.shape),
      has_regular_corners(has_regular_corners), estimator(context)
{}

template <int dim>
void MeshScheme<dim>::replace_mesh(const unsigned int cycle, const unsigned int refinements)
{
  const Stopwatch clock;
  space.reset();
  dof_handler.reset();
  mesh = coarse_mesh(cycle);
  dof_handler = std::make_unique<dealii::DoFHandler<dim>>(mesh->triangulation());
  mesh->triangulation().refine_global(refinements);
  context.timekeeper.note_meshing(clock.seconds());
}

template <int dim>
void MeshScheme<dim>::set_degree(const unsigned int degree)
{
  space.reset();
  space = std::make_unique<LagrangeSpace<dim>>(*mesh, *dof_handler, degree);
}

template <int dim>
Cycle MeshScheme<dim>::new_cycle(unsigned int /*number*/) const
{
  const MeshSource source = context.domain.source;
  const char *entry = source == MeshSource::built_hypercubes  ? "Discretization/Initial refinements"
                      : source == MeshSource::built_simplices ? "Discretization/Mesh size"
                                                              : "Domain/Mesh file";
  if (const std::optional<Point<dim>> &point = space->invalid_point())
    throw InputError(
        entry, format("the cell at %s is folded or has no volume. Use a finer or better mesh.",
                      point_text(context.problem.to_user(*point))));
  if (space->n_unknowns() == 0)
    throw InputError(entry, "the mesh has no node inside the domain. Use a finer one.");
  Cycle cycle;
  cycle.degree = space->degree();
  cycle.cells = mesh->triangulation().n_global_active_cells();
  cycle.unknowns = space->n_unknowns();
  return cycle;
}

template <int dim>
SolveReport MeshScheme<dim>::solve(const Cycles &cycles, const WorkObserver &observer)
{
  AssertDimension(cycles.back().unknowns, space->n_unknowns());
  const std::unique_ptr<NonlinearSolver> solver = solver_for(context, *space);
  iterate = Iterate();
  iterate.u = first_iterate(context, *space, *solver, std::exchange(guess, std::nullopt));

  Work work;
  const Ending ending = iterate_with(
      *solver, cycles, [&](const Step &step, const Iterate &current, const bool is_last) {
        work = {step.kind == StepKind::splitting ? work.poisson_solves + 1
                                                 : solver->poisson.n_solves(),
                solver->poisson.n_cg_iterations()};
        needs_newton = step.kind == StepKind::newton;
        return observer(step, current, work, is_last);
      });

  solver->equation.check_source(iterate);
  if (cycles.size() == 1 || first_norm == 0)
    first_norm = space->norm(iterate.u);
  if (solver->lacked_memory)
    context.notes.warn(
        "Newton's factorization would not fit in memory, so Anderson acceleration went on "
        "instead.");
  return {ending, solver->equation.is_admissible(iterate), iterate.eigenvalue, work};
}

template <int dim>
IterationOptions MeshScheme<dim>::iteration_options(const Cycles &cycles) const
{
  IterationOptions options = context.iteration_options(plan, cycles.size() - 1, first_norm);
  options.start_with_newton = needs_newton;
  if (plan.target > 0)
    options.tolerances.weighted = estimator.weighted_tolerance(plan.target);
  return options;
}

template <int dim>
Ending MeshScheme<dim>::iterate_with(NonlinearSolver &solver, const Cycles &cycles,
                                     const StepObserver &observer)
{
  const SolverParameters &parameters = context.parameters.solver;
  const IterationOptions options = iteration_options(cycles);
  if constexpr (dim == 2)
    if (parameters.method == Method::splitting)
      return Splitting(*space, solver.poisson, cycles.back().mesh_size, parameters.time_step)
          .solve(iterate, options.tolerances, observer);
  return solver.solve(iterate, options, observer);
}

template <int dim>
std::optional<Estimate> MeshScheme<dim>::estimate_error(const Cycles &cycles,
                                                        const StepObserver &may_go_on)
{
  const Cycle &cycle = cycles.back();
  const bool is_consistent = !(dim == 3 && space->has_simplices()) &&
                             context.parameters.solver.method != Method::splitting;
  if (!plan.estimates || !is_consistent || !cycle.solved || !cycle.convex) {
    estimator.start_mesh(false, std::nullopt);
    return std::nullopt;
  }
  return estimator.estimate(*mesh, *space, iterate, iteration_options(cycles),
                            plan.first_degree < plan.last_degree, may_go_on);
}

template <int dim>
std::optional<Reason> MeshScheme<dim>::improve(const Cycles &cycles,
                                               const std::optional<Vector> &missed)
{
  const Cycle &cycle = cycles.back();
  std::optional<Reason> objection;
  std::optional<std::vector<double>> errors;
  const CellErrors cell_errors = [&]() -> const std::vector<double> & {
    if (!errors)
      errors = missed ? sums_over_cells(*missed) : solution()->indicators();
    return *errors;
  };
  if (cycle.degree >= plan.last_degree)
    objection = improve_mesh(cycles, cell_errors);
  // A higher degree adds fewer unknowns, so it may be allowed where smaller cells are not.
  else if (!(missed || needs_smaller_cells(cycle, cell_errors)) ||
           improve_mesh(cycles, cell_errors).has_value())
    objection = raise_degree(cycle);
  if (objection)
    return objection;
  if (!cycle.solved)
    guess.reset();
  needs_newton = needs_newton && guess;
  return std::nullopt;
}

template <int dim>
std::vector<double> MeshScheme<dim>::sums_over_cells(const Vector &values) const
{
  const std::vector<double> nodal = space->cell_values(values).values;
  std::vector<double> sums(space->layout().n_cells());
  for (std::size_t k = 0; k < nodal.size(); ++k)
    sums[k / space->layout().nodes_per_cell] += std::abs(nodal[k]);
  return sums;
}

/// Whether the highest degree would miss the target narrowly, going by the decay of the modes. Then
/// smaller cells reach it at this degree, with far fewer unknowns than at that one. A target
/// further off needs both, and the degree is cheaper to raise before the cells are split.
template <int dim>
bool MeshScheme<dim>::needs_smaller_cells(const Cycle &cycle, const CellErrors &cell_errors) const
{
  if (cycle.degree < EarlyRefinement::lowest_degree ||
      cycle.unknowns < EarlyRefinement::fewest_unknowns || !cycle.relative_error_estimate ||
      plan.target == 0)
    return false;
  // At corners Newton has to factorize, which makes more cells dear.
  if (!shape || !shape->is_smooth())
    return false;
  // The error of λ goes with the energy of the modes, and that of u with their size.
  const double power =
      (plan.last_degree - cycle.degree) / (context.problem.is_eigenproblem() ? 2.0 : 4.0);
  const double decay = decay_of_modes(*space, iterate, context.problem.kind, cell_errors());
  const double miss = *cycle.relative_error_estimate * std::pow(decay, power) / plan.target;
  return miss > 1 && miss < EarlyRefinement::narrow_miss;
}

template <int dim>
std::optional<Reason> MeshScheme<dim>::raise_degree(const Cycle &cycle)
{
  if (auto objection = context.objection_to(unknowns_on(cycle.cells, dim, cycle.degree + 1, false)))
    return objection;
  const CellValues values = space->cell_values(iterate.u);
  set_degree(cycle.degree + 1);
  guess = space->from_cell_values(values);
  return std::nullopt;
}

template <int dim>
SavedScheme MeshScheme<dim>::save() const
{
  return {{fingerprint_of(*mesh, context.problem.to_user),
           {{"needs_newton", needs_newton}, {"first_norm", first_norm}}},
          write_records(*mesh, space->cell_values(iterate.u))};
}

template <int dim>
bool MeshScheme<dim>::restore(const Cycles &cycles, const SchemeHeader &header,
                              std::istream &records)
{
  const Cycle &stored = cycles.back();
  const auto fits = [&](const bool regular) {
    has_regular_corners = regular;
    replace_mesh(cycles.size() - 1, 0);
    return fingerprints_match(fingerprint_of(*mesh, context.problem.to_user), header.fingerprint);
  };
  const bool as_named = context.parameters.domain.corner_cells == CornerCells::regular;
  if (!fits(as_named) && !(shape && shape->flat() && fits(true))) {
    const auto older = shape ? older_checkpoints::without_faces(*shape) : std::nullopt;
    shape = older ? std::make_shared<const Domain<dim>>(*older) : nullptr;
    if (!shape || !fits(as_named))
      return false;
  }
  const std::optional<CellValues> u = read_records(records, stored.cells, stored.degree, *mesh);
  if (!u)
    return false;
  std::map<std::string, double> numbers = header.numbers;
  needs_newton = numbers["needs_newton"] != 0;
  first_norm = numbers["first_norm"];
  set_degree(context.parameters.discretization.degree.value_or(stored.degree));
  if (std::isfinite(dealii::Utilities::MPI::sum(
          std::accumulate(u->values.begin(), u->values.end(), 0.0), context.communicator)))
    guess = space->from_cell_values(*u);
  return true;
}

template <int dim>
std::unique_ptr<const DiscreteSolution<dim>> MeshScheme<dim>::solution() const
{
  Corners corners = Corners::none;
  if (shape && !shape->is_smooth() && !space->has_simplices())
    corners = has_regular_corners ? Corners::regular : Corners::collapsed;
  return std::make_unique<MeshSolution<dim>>(context.problem, *space, iterate, estimator, corners);
}

template <int dim>
Field<dim> MeshScheme<dim>::release()
{
  Field<dim> field;
  space->layout().localize(context.problem.user_solution(*space, iterate.u), field.values);
  field.mapping = move_to_user_coordinates(*mesh, space->degree(), context.problem.to_user);
  space.reset();
  field.triangulation = mesh->share_triangulation();
  field.dof_handler = std::move(dof_handler);
  return field;
}

MAEIG_INSTANTIATE(class MeshScheme);
} // namespace maeig
