#include <maeig/analysis/indicators.h>
#include <maeig/application.h>
#include <maeig/base/collective.h>
#include <maeig/base/text.h>
#include <maeig/discretization/transfer.h>
#include <maeig/discretization/user_geometry.h>
#include <maeig/output/checkpoint.h>
#include <maeig/solvers/splitting.h>

namespace maeig
{
namespace MPI = dealii::Utilities::MPI;

template <int dim>
Application<dim>::Application(const Parameters &given_parameters, const Options &options,
                              dealii::Triangulation<dim> *triangulation)
    : parameters(given_parameters), options(options),
      meshes(parameters, options.communicator, triangulation), plan(parameters, meshes.source),
      problem(parameters, meshes.to_user, meshes.ball), estimator(problem, meshes.boundary_error),
      warning_list(meshes.warnings)
{
  add_warnings(plan.warnings);
  if (options.tolerance_sequence && plan.acceleration == Acceleration::automatic)
    plan.acceleration = Acceleration::none;
  meshes.check_size(plan);
  replace_mesh(0);
  mesh->triangulation().refine_global(plan.initial_refinements);
  book_time(seconds.setup);
  build_first_space();
  open_cycle();
  book_time(seconds.solve);
  problem.check_data(*space);
  book_time(seconds.setup);
}

template <int dim>
Result Application<dim>::run(RunObserver<dim> &observer,
                             const std::function<bool()> &stop_requested)
{
  book_time(seconds.output);
  is_interrupted = [&] { return on_any_rank(options.communicator, stop_requested()); };
  std::optional<Verdict> verdict;
  while (!verdict) {
    Ending ending = solve(observer);
    const std::optional<Estimate> estimate = estimate_error();
    if (is_interrupted())
      ending = Ending::interrupted;
    book_time(seconds.solve);
    describe_solution();
    observer.after_cycle(state());
    book_time(seconds.output);

    verdict = judge(parameters, plan, progress.cycles, ending, estimate);
    if (!verdict && !advance())
      verdict = {false, format("the next mesh would pass Maximum unknowns (%d). Raise that limit",
                               parameters.refinement.maximum_unknowns)};
  }
  if (const double residual = progress.cycles.back().relative_residual;
      verdict->converged && parameters.solver.stopping_rule == StoppingRule::published &&
      residual > 1e-3)
    warning_list.push_back(
        format("The published rule was met at a relative residual of %.1e, since u is small. "
               "Stopping rule = relative does not depend on its scale.",
               residual));
  observer.after_run(state());
  book_time(seconds.output);
  return {
      verdict->converged, verdict->reason,
      warning_list,       verdict->converged ? progress.cycles.back() : best_cycle(progress.cycles),
      progress.cycles,    seconds};
}

template <int dim>
Ending Application<dim>::solve(RunObserver<dim> &observer)
{
  Cycle &cycle = progress.cycles.back();
  const Cycle before = cycle;
  const std::unique_ptr<NonlinearSolver> solver = problem.solver_for(*space);
  iterate = Iterate();
  iterate.u = problem.first_iterate(*space, *solver, std::exchange(guess, std::nullopt));

  const Ending ending =
      iterate_with(*solver, [&](Step step, const Iterate &current, const bool is_last) {
        step.cycle = progress.cycle();
        step.iteration = ++cycle.outer_iterations;
        step.eigenvalue = problem.user_eigenvalue(current.eigenvalue);
        cycle.newton_steps += step.kind == StepKind::newton ? 1 : 0;
        cycle.poisson_solves = step.kind == StepKind::splitting
                                   ? step.iteration
                                   : before.poisson_solves + solver->poisson.n_solves();
        cycle.cg_iterations = before.cg_iterations + solver->poisson.n_cg_iterations();
        progress.needs_newton = step.kind == StepKind::newton;

        book_time(seconds.solve);
        observer.after_step(state(), step, is_last);
        book_time(seconds.output);
        return !is_interrupted();
      });

  cycle.solved = ending == Ending::converged || ending == Ending::rounding;
  cycle.convex = solver->equation.is_convex(iterate);
  if (progress.cycle() == 0)
    progress.first_norm = space->norm(iterate.u);
  const std::string no_memory =
      "Newton's factorization would not fit in memory, so Anderson acceleration went on instead.";
  if (solver->lacked_memory && std::count(warning_list.begin(), warning_list.end(), no_memory) == 0)
    warning_list.push_back(no_memory);
  return ending;
}

template <int dim>
Ending Application<dim>::iterate_with(NonlinearSolver &solver, const StepObserver &observer)
{
  const NonlinearSettings settings = solver_settings();
  if constexpr (dim == 2)
    if (parameters.solver.method == Method::splitting)
      return Splitting(*space, solver.poisson, progress.cycles.back().mesh_size,
                       parameters.solver.time_step)
          .solve(iterate, settings.tolerances, observer);
  return solver.solve(iterate, settings, observer);
}

template <int dim>
NonlinearSettings Application<dim>::solver_settings() const
{
  NonlinearSettings settings =
      NonlinearSettings::from(parameters, progress.cycle(), progress.first_norm);
  settings.acceleration = plan.acceleration;
  settings.start_with_newton = progress.needs_newton;
  if (plan.target > 0)
    settings.tolerances.weighted = estimator.weighted_tolerance(plan.target);
  if (options.tolerance_sequence)
    settings.inner_rule =
        InnerRule::from_sequence(options.tolerance_sequence, parameters.solver.stopping_rule);
  return settings;
}

template <int dim>
std::optional<Estimate> Application<dim>::estimate_error()
{
  Cycle &cycle = progress.cycles.back();
  const bool is_consistent =
      !(dim == 3 && space->has_simplices()) && parameters.solver.method != Method::splitting;
  if (plan.strategy == Strategy::none || !is_consistent || !cycle.solved || !cycle.convex) {
    estimator.start_mesh(false, std::nullopt);
    return std::nullopt;
  }
  const std::optional<Estimate> estimate = estimator.estimate(
      *mesh, *space, iterate, solver_settings(), plan.first_degree < plan.last_degree,
      [&](auto &&.../*step*/) { return !is_interrupted(); });
  if (estimate) {
    cycle.relative_error_estimate = estimate->total();
    cycle.error_estimate =
        estimate->total() *
        problem.user_eigenvalue(iterate.eigenvalue)
            .value_or(space->norm(iterate.u) * std::sqrt(problem.to_user.determinant()));
  }
  return estimate;
}

template <int dim>
void Application<dim>::describe_solution()
{
  Cycle &cycle = progress.cycles.back();
  cycle.volume = meshes.volume.value_or(space->volume() * problem.to_user.determinant());
  cycle.eigenvalue = problem.user_eigenvalue(iterate.eigenvalue);
  cycle.relative_residual = iterate.residual.relative;
  cycle.published_residual = iterate.residual.published;

  const Vector u = problem.user_solution(*space, iterate.u);
  cycle.minimum = minimum(*space, u);
  if (problem.exact) {
    cycle.errors = compute_errors(*space, u, *problem.exact, problem.to_user);
    if (problem.exact->eigenvalue)
      cycle.eigenvalue_error = std::abs(*cycle.eigenvalue - *problem.exact->eigenvalue);
  }
}

template <int dim>
bool Application<dim>::advance()
{
  const Cycle &cycle = progress.cycles.back();
  if (cycle.degree < plan.last_degree) {
    if (unknowns_on(cycle.cells, dim, cycle.degree + 1, false) >
        parameters.refinement.maximum_unknowns)
      return false;
    const CellValues solution = space->cell_values(iterate.u);
    set_degree(cycle.degree + 1);
    guess = space->from_cell_values(solution);
  } else if (!(plan.source == MeshSource::built_simplices ? remesh() : refine())) {
    return false;
  }
  if (!cycle.solved)
    guess.reset();
  progress.needs_newton = progress.needs_newton && guess;
  open_cycle();
  return true;
}

template <int dim>
bool Application<dim>::refine()
{
  // Unlike a fixed fraction of cells, this choice is the same on any number of ranks.
  constexpr double share_of_largest = 0.15;
  std::vector<double> indicators;
  double threshold = 0;
  if (plan.strategy == Strategy::adaptive && progress.cycles.back().solved) {
    indicators = refinement_indicators(*space, iterate, problem.kind);
    for (const double indicator : indicators)
      threshold = std::max(threshold, share_of_largest * indicator);
    threshold = MPI::max(threshold, options.communicator);
  }
  const double cells = mesh->flag_cells(indicators, threshold);
  if (unknowns_on(cells, dim, space->degree(), space->has_simplices()) >
      parameters.refinement.maximum_unknowns) {
    mesh->clear_flags();
    return false;
  }
  guess = refine_and_transfer(*mesh, *dof_handler, space, iterate.u);
  estimator.start_mesh(plan.strategy == Strategy::global,
                       guess && !problem.is_eigenproblem()
                           ? std::optional(space->cell_values(*guess))
                           : std::nullopt);
  return true;
}

template <int dim>
bool Application<dim>::remesh()
{
  const unsigned int next = progress.cycle() + 1;
  if (meshes.simplex_unknowns(next) > parameters.refinement.maximum_unknowns)
    return false;
  replace_mesh(next);
  book_time(seconds.setup);
  set_degree(1);
  estimator.start_mesh(mesh_size_of_cycle(parameters, next) <=
                           0.51 * mesh_size_of_cycle(parameters, next - 1),
                       std::nullopt);
  return true;
}

template <int dim>
void Application<dim>::book_time(double &account)
{
  const double elapsed = clock.seconds() - seconds.total;
  seconds.total += elapsed;
  account += elapsed;
  if (&account == &seconds.solve)
    progress.cycles.back().seconds += elapsed;
}

template <int dim>
void Application<dim>::replace_mesh(const unsigned int cycle)
{
  space.reset();
  dof_handler.reset();
  mesh = meshes.coarse_mesh(cycle);
  dof_handler = std::make_unique<dealii::DoFHandler<dim>>(mesh->triangulation());
}

template <int dim>
void Application<dim>::set_degree(const unsigned int degree)
{
  space.reset();
  space = std::make_unique<Space<dim>>(*mesh, *dof_handler, degree);
}

template <int dim>
void Application<dim>::build_first_space()
{
  set_degree(plan.first_degree);
  // A polynomial through a sharp bend of the boundary can fold its cell; smaller cells do not.
  for (int retry = 0;
       retry < 3 && space->invalid_point() && plan.source == MeshSource::built_hypercubes;
       ++retry) {
    mesh->triangulation().refine_global();
    set_degree(plan.first_degree);
  }
}

template <int dim>
void Application<dim>::open_cycle()
{
  const bool is_given =
      plan.source == MeshSource::given_hypercubes || plan.source == MeshSource::given_simplices;
  const std::string entry = is_given                 ? "Domain/Mesh file"
                            : space->has_simplices() ? "Discretization/Mesh size"
                                                     : "Discretization/Initial refinements";
  if (const std::optional<Point<dim>> &point = space->invalid_point())
    throw InputError(
        entry, format("the cell at %s is folded or has no volume. Use a finer or better mesh.",
                      point_text(problem.to_user(*point))));
  if (space->n_unknowns() == 0)
    throw InputError(entry, "the mesh has no node inside the domain. Use a finer one.");

  Cycle &cycle = progress.cycles.emplace_back();
  cycle.degree = space->degree();
  cycle.cells = mesh->triangulation().n_global_active_cells();
  cycle.unknowns = space->n_unknowns();
  if (plan.source == MeshSource::built_simplices)
    cycle.mesh_size = mesh_size_of_cycle(parameters, progress.cycle());
}

template <int dim>
void Application<dim>::resume(const Checkpoint<dim> &checkpoint)
{
  progress = checkpoint.progress;
  const Cycle stored = progress.cycles.back();
  replace_mesh(progress.cycle());
  const CellValues solution = checkpoint.restore(*mesh, problem.to_user);
  set_degree(parameters.discretization.degree.value_or(stored.degree));
  if (std::isfinite(MPI::sum(std::accumulate(solution.values.begin(), solution.values.end(), 0.0),
                             options.communicator)))
    guess = space->from_cell_values(solution);

  // The stored cycle goes on, since the target or the tolerance may be tighter now.
  progress.cycles.pop_back();
  open_cycle();
  for (const auto count : {&Cycle::outer_iterations, &Cycle::poisson_solves, &Cycle::newton_steps,
                           &Cycle::cg_iterations})
    progress.cycles.back().*count = stored.*count;
  progress.cycles.back().seconds = stored.seconds;
  book_time(seconds.setup);
}

template <int dim>
Solution<dim> Application<dim>::release(const Result &result)
{
  Solution<dim> solution;
  static_cast<Result &>(solution) = result;
  solution.eigenvalue = result.answer.eigenvalue.value_or(std::numeric_limits<double>::quiet_NaN());
  space->layout().localize(problem.user_solution(*space, iterate.u), solution.u);
  solution.mapping = move_to_user_coordinates(*mesh, space->degree(), problem.to_user);
  space.reset();
  solution.triangulation = mesh->share_triangulation();
  solution.dof_handler = std::move(dof_handler);
  return solution;
}

template class Application<2>;
template class Application<3>;
} // namespace maeig
