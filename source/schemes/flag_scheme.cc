#include <maeig/base/collective.h>
#include <maeig/base/memory.h>
#include <maeig/discretization/field.h>
#include <maeig/flags/flag_export.h>
#include <maeig/flags/flag_forces.h>
#include <maeig/flags/piecewise_flags.h>
#include <maeig/flags/profiles.h>
#include <maeig/geometry/fingerprint.h>
#include <maeig/geometry/hull.h>
#include <maeig/linear/condensed_solver.h>
#include <maeig/schemes/flag_scheme.h>
#include <maeig/solvers/blended_newton.h>

namespace maeig
{
InputError flags_need_more_memory()
{
  return {"Solver/Factorization memory",
          "the factorization for these flag cells would not fit in memory. Raise this limit, or "
          "use more machines."};
}

template <int dim>
FlagScheme<dim>::FlagScheme(const RunContext<dim> &context, Plan plan,
                            std::shared_ptr<const Body<dim>> body,
                            const BoundaryForm<dim> &boundary)
    : context(context),
      the_plan(std::move(plan)), goal{context.problem.kind, dim, the_plan.target, boundary.power},
      body(std::move(body)), boundary(boundary)
{}

template <int dim>
Layering FlagScheme<dim>::first_layers() const
{
  return first_layering(*body, degrees(),
                        goal.kind.order.is_determinant() && boundary.power >= 0 &&
                            boundary.power < 1,
                        the_plan.target);
}

template <int dim>
double FlagScheme<dim>::first_unknowns() const
{
  const Layering layering = first_layers();
  double sum = 0;
  for (const auto &flag : body->flags) {
    double product = 1;
    for (const unsigned int part : flag)
      product *= std::ldexp(layering[part].size() * layering[part][0].degree,
                            the_plan.initial_refinements) -
                 0.5;
    sum += product;
  }
  return sum;
}

template <int dim>
unsigned int FlagScheme<dim>::symmetries() const
{
  return orbits_of(*mesh_with(first_layers()), invariance()).order;
}

template <int dim>
bool FlagScheme<dim>::start()
{
  Layering layering = first_layers();
  for (unsigned int k = 0; k < the_plan.initial_refinements; ++k)
    std::transform(layering.begin(), layering.end(), layering.begin(), split);
  level = level_on(mesh_with(layering));
  take_start_function();
  return level.factorization != nullptr;
}

template <int dim>
void FlagScheme<dim>::take_start_function()
{
  solution.u = nodes().layout().new_vector();
  std::transform(level.operators->scale().begin(), level.operators->scale().end(),
                 solution.u.begin(), std::negate<>());
  is_close = false;
}

template <int dim>
std::string FlagScheme<dim>::description() const
{
  return "Flag cells on " + body->census.text();
}

template <int dim>
std::shared_ptr<const FlagMesh<dim>> FlagScheme<dim>::mesh_with(const Layering &layering) const
{
  return std::make_shared<FlagMesh<dim>>(body, context.domain.to_solver, layering,
                                         profiles_for(*body, goal.kind.order, boundary.power));
}

template <int dim>
Invariance FlagScheme<dim>::invariance() const
{
  const auto &source = context.problem.source;
  if (source && (source->uses_position() || source->uses_gradient() ||
                 (source->uses_solution() && boundary.lift.slope.norm() > 0)))
    return {};
  // What the body lacks of a symmetry stays in the residual.
  const double accuracy =
      std::min(goal.target > 0 ? goal.target : 1, context.parameters.solver.tolerance);
  return {goal.kind.order.is_determinant() ? Invariance::Maps::affine : Invariance::Maps::rigid,
          std::clamp(1e-5 * accuracy, 2e-14, 1e-12)};
}

template <int dim>
auto FlagScheme<dim>::level_on(std::shared_ptr<const FlagMesh<dim>> mesh) const -> Level
{
  Level next{std::make_unique<FlagOperators<dim>>(
                 std::move(mesh), context.communicator,
                 goal.kind.order.is_determinant() ? Frames::fitted : Frames::cartesian,
                 invariance()),
             {}};
  auto factorization = std::make_unique<CondensedSolver>(*next.operators);
  const std::optional<double> gigabytes = context.parameters.solver.factorization_memory;
  if (factorization->fits_in(
          gigabytes ? 1e9 * *gigabytes
                    : memory_for_factors(next.operators->mass().size(), context.communicator) / 2))
    next.factorization = std::move(factorization);
  return next;
}

template <int dim>
Cycle FlagScheme<dim>::new_cycle(const Progress & /*progress*/) const
{
  const FlagMesh<dim> &mesh = *level.operators->mesh;
  Cycle cycle;
  cycle.degree = mesh.highest_degree();
  cycle.cells = mesh.n_cells();
  cycle.unknowns = mesh.n_nodes();
  return cycle;
}

template <int dim>
std::optional<double> FlagScheme<dim>::guess_eigenvalue(const Equation &equation)
{
  if (!equation.is_eigenproblem())
    return std::nullopt;
  if (!history.signs.empty())
    return history.eigenvalue;
  // λ|Ω|² lies between 41 and 74 in 2D, and between about 109 and 435 in 3D.
  if (goal.kind.is_standard())
    return (dim == 2 ? 60 : 250) / std::pow(nodes().mass().l1_norm(), 2);
  equation.differentiate(solution);
  equation.update_source(solution);
  return std::abs(solution.eigenvalue);
}

template <int dim>
Tails FlagScheme<dim>::find_tails() const
{
  return tails_of(*level.operators, solution, goal.kind, boundary.power);
}

template <int dim>
PlacedNodes<dim> FlagScheme<dim>::placed_nodes() const
{
  return {nodes(), [this](const unsigned int node) { return level.operators->positions[node]; },
          boundary.lift};
}

template <int dim>
Ending FlagScheme<dim>::solve(Progress &progress, const StepObserver &observer)
{
  const Equation equation = context.problem.equation_on(placed_nodes());
  nodes().make_symmetric(solution.u);
  BlendedNewton newton(equation, *level.factorization, guess_eigenvalue(equation), is_close);
  IterationOptions options = context.iteration_options(the_plan, progress);
  const Tolerances given = options.tolerances;
  const Residual &residual = solution.residual;
  Cycle &cycle = progress.cycles.back();
  const unsigned int steps_before = cycle.outer_iterations;

  // Only the cycle that gives the answer is worth the last steps, which are slow in thin flags.
  options.tolerances = goal.on_the_way(given, history.signs);
  Ending ending = newton.solve(solution, options, observer);
  tails = find_tails();
  const double error = discretization_error().value_or(1);
  const Tolerances last = goal.for_the_answer(given, error, cycle.unknowns);
  if (ending == Ending::converged && error < goal.target &&
      (residual.relative > last.residual || residual.weighted > last.weighted ||
       !equation.is_admissible(solution, last.weighted))) {
    options.tolerances = last;
    const bool has_steps_left =
        (options.tolerances.maximum_iterations -= cycle.outer_iterations - steps_before) > 0;
    ending = has_steps_left ? newton.solve(solution, options, observer) : Ending::iteration_limit;
    tails = find_tails();
  }
  level.factorization.reset();
  if (newton.lacks_memory())
    return Ending::out_of_memory;
  equation.check_source(solution);

  // With a target, the estimate answers for what the iteration leaves.
  double concave_share = options.tolerances.weighted;
  if (ending == Ending::stalled && goal.target > 0 &&
      residual.weighted < BlendedNewton::useful_residual) {
    ending = Ending::converged;
    concave_share = residual.weighted;
  }
  cycle.convex = equation.is_admissible(solution, concave_share);
  is_close = is_close || ending == Ending::converged;
  if (ending == Ending::converged)
    follow_rounding();
  return ending;
}

template <int dim>
void FlagScheme<dim>::follow_rounding()
{
  const Domain<dim> &shape = *context.domain.shape;
  effect_of_rounding = 0;
  if (shape.error_beyond_first_order)
    for (const auto &[vertex, force] : forces_on_flags(*level.operators, solution))
      effect_of_rounding += force * (shape.set.polytope->nearest_vertex(vertex) - vertex);
}

template <int dim>
double FlagScheme<dim>::boundary_error(const double error) const
{
  const Domain<dim> &shape = *context.domain.shape;
  if (!shape.error_beyond_first_order)
    return context.domain.boundary_error;
  // The forces are as accurate as u, whose error is about the root of that of λ.
  return shape.frame.rounding_error() + *shape.error_beyond_first_order +
         std::sqrt(error) * shape.boundary_error;
}

template <int dim>
VertexForces<dim> FlagScheme<dim>::vertex_forces() const
{
  VertexForces<dim> forces = forces_on_flags(*level.operators, solution);
  for (VertexForce<dim> &own : forces)
    own.vertex = context.domain.shape->set.polytope->nearest_vertex(own.vertex);
  return forces;
}

template <int dim>
ErrorSigns FlagScheme<dim>::error_signs() const
{
  const double from_tails = goal.error_from_tails(tails.total);
  if (history.signs.empty())
    return {from_tails, 0};
  if (context.problem.is_eigenproblem())
    return {from_tails, goal.caution() * std::abs(history.eigenvalue / solution.eigenvalue - 1)};
  Vector difference = history.solution.on(*level.operators);
  difference -= solution.u;
  return {from_tails, nodes().norm(difference) / nodes().norm(solution.u)};
}

template <int dim>
std::optional<double> FlagScheme<dim>::discretization_error() const
{
  std::vector<ErrorSigns> signs = history.signs;
  signs.push_back(error_signs());
  return error_on_flags(signs);
}

template <int dim>
std::optional<Estimate> FlagScheme<dim>::estimate_error(const Progress &progress,
                                                        const StepObserver & /*may_go_on*/)
{
  const Cycle &cycle = progress.cycles.back();
  const std::optional<double> error =
      cycle.solved && cycle.convex ? discretization_error() : std::nullopt;
  if (!error)
    return std::nullopt;
  // A later cycle can iterate further, so that part is no floor.
  const double iteration = goal.iteration_sensitivity() * solution.residual.weighted;
  return Estimate::with_floor(*error + iteration, 0, dim, boundary_error(*error + iteration));
}

/// Each layer gets the sum over its nodes, and no decay, so that it is split.
template <int dim>
Tails FlagScheme<dim>::as_tails(const Vector &missed) const
{
  const FlagOperators<dim> &operators = *level.operators;
  Vector local;
  nodes().layout().localize(missed, local);
  std::vector<std::vector<double>> sums;
  for (const Layers &layers : operators.mesh->layering())
    sums.emplace_back(layers.size());
  for (const auto &cell : operators.cells) {
    const auto &flag = operators.flag_of(cell);
    double sum = 0;
    for_each_index<dim>(cell.extents, [&](const MultiIndex<dim> &index, unsigned int /*place*/) {
      sum +=
          local.local_element(flag.local_numbers[place_of<dim>(cell.in_flag(index), flag.extents)]);
    });
    for (unsigned int k = 0; k < dim; ++k)
      sums[body->flags[cell.flag][k]][cell.layers[k]] += sum;
  }
  Tails result;
  for (std::vector<double> &of_part : sums) {
    sum_in_place(context.communicator, of_part.data(), of_part.size());
    result.layers.emplace_back();
    for (const double sum : of_part) {
      result.layers.back().push_back({sum, 1});
      result.total += sum;
    }
  }
  return result;
}

template <int dim>
Layering FlagScheme<dim>::next_layering(const std::optional<Vector> &missed) const
{
  Layering layering = level.operators->mesh->layering();
  if (the_plan.strategy == Strategy::global || !std::isnormal(tails.total)) {
    std::transform(layering.begin(), layering.end(), layering.begin(), split);
    return layering;
  }
  constexpr double gain_for_missed_data = 4;
  if (missed)
    return adapted(layering, as_tails(*missed), gain_for_missed_data, degrees());
  return adapted(layering, tails, goal.next_gain(tails.total, history.signs), degrees());
}

template <int dim>
std::optional<std::string> FlagScheme<dim>::improve(Progress &progress,
                                                    const std::optional<Vector> &missed)
{
  const auto mesh = mesh_with(next_layering(missed));
  if (auto objection = context.objection_to(mesh->n_nodes()))
    return objection;
  Level next = level_on(mesh);
  if (!next.factorization)
    return "the next factorization would not fit in memory. Raise Solver/Factorization memory, or "
           "use more machines";

  const Cycle &cycle = progress.cycles.back();
  const auto function = FlagFunction<dim>::of(*level.operators, solution.u);
  if ((is_close = cycle.solved && cycle.convex)) {
    history.signs.push_back(error_signs());
    history.eigenvalue = solution.eigenvalue;
    history.solution = function;
  }
  std::swap(level, next);
  solution = Iterate();
  solution.u = function.on(*level.operators);
  return std::nullopt;
}

template <int dim>
LiftedFunction<dim> FlagScheme<dim>::user_solution() const
{
  return {
      FlagFunction<dim>::of(*level.operators, context.problem.user_solution(nodes(), solution.u)),
      boundary.lift};
}

template <int dim>
void FlagScheme<dim>::measure(Cycle &cycle) const
{
  context.measure(cycle, *measured(*level.operators, user_solution()), nodes().mass().l1_norm());
}

template <int dim>
double FlagScheme<dim>::fingerprint() const
{
  const AffineMap<dim> to_user = context.problem.to_user.after(context.domain.to_solver);
  std::vector<Point<dim>> points;
  for (unsigned int flag = 0; flag < body->flags.size(); ++flag) {
    Point<dim> s;
    for (unsigned int k = 0; k < dim; ++k) {
      s[k] = 0.5;
      points.push_back(to_user(body->chart(flag, s).x));
    }
  }
  return fingerprint_of(points);
}

template <int dim>
SavedScheme FlagScheme<dim>::save() const
{
  const FlagRecords<dim> records{history, FlagFunction<dim>::of(*level.operators, solution.u),
                                 is_close};
  return {fingerprint(), is_first_rank(context.communicator) ? records.bytes() : ""};
}

template <int dim>
bool FlagScheme<dim>::restore(const Progress & /*progress*/, const double stored_fingerprint,
                              std::istream &stream)
{
  if (!fingerprints_match(fingerprint(), stored_fingerprint))
    return false;
  const auto records = FlagRecords<dim>::read(
      stream, body->parts.size(), [&](const Layering &layering) { return mesh_with(layering); });
  if (!records)
    return false;
  level.factorization.reset();
  level = level_on(records->iterate.mesh);
  if (!level.factorization)
    throw flags_need_more_memory();

  history = records->history;
  const std::vector<double> &values = records->iterate.values;
  if (std::isfinite(std::accumulate(values.begin(), values.end(), 0.0))) {
    solution.u = records->iterate.on(*level.operators);
    is_close = records->is_close;
  } else {
    take_start_function();
  }
  return true;
}

template <int dim>
DomainSamples<dim> FlagScheme<dim>::samples() const
{
  return {*body, context.domain.to_solver};
}

template <int dim>
NodeGrid<dim> FlagScheme<dim>::node_grid() const
{
  return grid_between_nodes(*level.operators, boundary.lift);
}

template <int dim>
std::vector<double> FlagScheme<dim>::indicators() const
{
  std::vector<double> indicators = find_tails().cells;
  for (double &indicator : indicators)
    indicator = std::sqrt(indicator);
  return indicators;
}

template <int dim>
LocalFunction<dim> FlagScheme<dim>::local_solution() const
{
  return on_its_cells(piecewise(*level.operators, user_solution()));
}

template <int dim>
Field<dim> FlagScheme<dim>::release()
{
  return as_field(user_solution(), context.problem.to_user, context.communicator);
}

template class FlagScheme<2>;
template class FlagScheme<3>;
} // namespace maeig
