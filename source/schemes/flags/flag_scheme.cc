#include <maeig/base/collective.h>
#include <maeig/base/memory.h>
#include <maeig/base/per_dimension.h>
#include <maeig/numerics/linear/condensed_solver.h>
#include <maeig/numerics/solvers/blended_newton.h>
#include <maeig/schemes/flags/flag_mesh.h>
#include <maeig/schemes/flags/flag_scheme.h>

namespace maeig
{
namespace
{
struct FlagTuning
{
  /// Derived: λ|Ω|² lies between 41 and 74 in 2D, and between about 109 and 435 in 3D.
  static constexpr PerMeshDimension<double> typical_invariant{60, 250};
  /// What the body lacks of a symmetry stays in the residual, so it may be only this share of the
  /// accuracy. The limits are rules of thumb, a little above the rounding of the vertices.
  static constexpr double asymmetry_per_accuracy = 1e-5;
  static constexpr double least_asymmetry = 2e-14;
  static constexpr double most_asymmetry = 1e-12;
  /// Data that the nodes miss are to fall by this factor in a cycle. A rule of thumb.
  static constexpr double gain_for_missed_data = 4;
  /// For the start from an earlier solution. Rules of thumb.
  static constexpr double share_of_own_source = 1e-3;
  static constexpr double residual_of_start = 1e-2;
  static constexpr unsigned int steps_for_start = 30;
};
} // namespace

InputError flags_need_more_memory()
{
  return {"Solver/Factorization memory",
          "the factorization for these flag cells would not fit in memory. Raise this limit, or "
          "use more machines."};
}

template <int dim>
FlagScheme<dim>::FlagScheme(const RunContext<dim> &context, const Plan &plan,
                            std::shared_ptr<const Body<dim>> body,
                            const BoundaryForm<dim> &boundary)
    : context(context), plan(plan), goal{context.problem.kind, dim, plan.target, boundary.power},
      body(std::move(body)), boundary(boundary), estimator(context.domain, goal)
{}

template <int dim>
Layering FlagScheme<dim>::first_layers() const
{
  return first_layering(
      *body, degrees(),
      goal.kind.order.is_determinant() && boundary.power >= 0 && boundary.power < 1, plan.target);
}

template <int dim>
double FlagScheme<dim>::first_unknowns() const
{
  return nodes_with(*body, first_layers(), plan.initial_refinements);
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
  for (unsigned int k = 0; k < plan.initial_refinements; ++k)
    std::transform(layering.begin(), layering.end(), layering.begin(), split);
  level = level_on(mesh_with(layering));
  take_start_function();
  return level.factorization != nullptr;
}

template <int dim>
void FlagScheme<dim>::take_start_function()
{
  iterate.u = nodes().layout().new_vector();
  std::transform(level.operators->scale().begin(), level.operators->scale().end(),
                 iterate.u.begin(), std::negate<>());
  is_close = false;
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
  const double accuracy =
      std::min(goal.target > 0 ? goal.target : 1, context.parameters.solver.tolerance);
  return {goal.kind.order.is_determinant() ? Invariance::Maps::affine : Invariance::Maps::rigid,
          std::clamp(FlagTuning::asymmetry_per_accuracy * accuracy, FlagTuning::least_asymmetry,
                     FlagTuning::most_asymmetry)};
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
Cycle FlagScheme<dim>::new_cycle(unsigned int /*number*/) const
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
  if (!estimator.history.signs.empty())
    return estimator.history.eigenvalue;
  if (goal.kind.is_standard())
    return FlagTuning::typical_invariant(dim) / std::pow(nodes().mass().l1_norm(), 2);
  equation.differentiate(iterate);
  equation.update_source(iterate);
  return std::abs(iterate.eigenvalue);
}

/// Its values alone would have no Hessian to speak of in the thin layers, so they enter by their G.
template <int dim>
void FlagScheme<dim>::follow_earlier_solution(const Equation &equation)
{
  std::optional<Vector> source =
      context.problem.source_of_initial_function(equation, solution()->nodes);
  if (!source)
    return;
  nodes().make_symmetric(*source);
  // Where the earlier domain ends too soon, the equation must stay elliptic.
  Vector own;
  equation.right_hand_side->evaluate(iterate.u, own);
  if (std::isnormal(own.l1_norm()))
    source->add(FlagTuning::share_of_own_source * source->l1_norm() / own.l1_norm(), own);
  const Equation frozen(nodes(), equation.order, given_values(*source));
  Iterate trial = iterate;
  frozen.differentiate(trial);
  const double ratio =
      nodes().inner_product(trial.u, *source) / nodes().inner_product(trial.u, trial.invariant);
  multiply(trial.u, std::pow(std::abs(ratio), 1.0 / equation.order.value()));
  IterationOptions options;
  options.tolerances = {StoppingRule::relative, HUGE_VAL, FlagTuning::residual_of_start,
                        FlagTuning::steps_for_start};
  if (BlendedNewton(frozen, *level.factorization, std::nullopt, false)
          .solve(trial, options, [](auto &&.../*step*/) { return true; }) != Ending::converged)
    return;
  iterate.u = trial.u;
  if (const std::optional<double> norm = equation.right_hand_side->norm)
    multiply(iterate.u, *norm / nodes().norm(iterate.u));
}

template <int dim>
SolveReport FlagScheme<dim>::solve(const Cycles &cycles, const WorkObserver &work_observer)
{
  const Equation equation = context.problem.equation_on(solution()->nodes);
  nodes().make_symmetric(iterate.u);
  if (context.problem.earlier.values && !is_close)
    follow_earlier_solution(equation);
  BlendedNewton newton(equation, *level.factorization, guess_eigenvalue(equation), is_close);
  IterationOptions options = context.iteration_options(plan, cycles.size() - 1);
  const Tolerances given = options.tolerances;
  const Residual &residual = iterate.residual;
  unsigned int steps = 0;
  const StepObserver observer = [&](const Step &step, const Iterate &current, const bool is_last) {
    ++steps;
    return work_observer(step, current, {}, is_last);
  };

  // Only the cycle that gives the answer is worth the last steps, which are slow in thin flags.
  options.tolerances = goal.on_the_way(given, estimator.history.signs);
  Ending ending = newton.solve(iterate, options, observer);
  estimator.examine(*level.operators, iterate);
  const double error = estimator.discretization_error().value_or(1);
  const Tolerances last = goal.for_the_answer(given, error, cycles.back().unknowns);
  if (ending == Ending::converged && error < goal.target &&
      (residual.relative > last.residual || residual.weighted > last.weighted ||
       !equation.is_admissible(iterate, last.weighted))) {
    options.tolerances = last;
    const bool has_steps_left = (options.tolerances.maximum_iterations -= steps) > 0;
    ending = has_steps_left ? newton.solve(iterate, options, observer) : Ending::iteration_limit;
    estimator.examine(*level.operators, iterate);
  }
  level.factorization.reset();
  if (newton.lacks_memory())
    return {Ending::out_of_memory, false, iterate.eigenvalue};
  equation.check_source(iterate);

  // With a target, the estimate answers for what the iteration leaves.
  double concave_share = options.tolerances.weighted;
  if (ending == Ending::stalled && goal.target > 0 &&
      residual.weighted < BlendedNewton::useful_residual) {
    ending = Ending::converged;
    concave_share = residual.weighted;
  }
  is_close = is_close || ending == Ending::converged;
  return {ending, equation.is_admissible(iterate, concave_share),
          iterate.eigenvalue * (1 + (ending == Ending::converged ? effect_of_rounding() : 0))};
}

/// The share by which λ grows from the body with flattened faces to the user's.
template <int dim>
double FlagScheme<dim>::effect_of_rounding() const
{
  const Domain<dim> &shape = *context.domain.shape;
  double effect = 0;
  if (shape.flat() && shape.flat()->error_beyond_first_order)
    for (const auto &[vertex, force] : forces_on_flags(*level.operators, iterate))
      effect += force * (shape.set.polytope->nearest_vertex(vertex) - vertex);
  return effect;
}

template <int dim>
std::optional<Estimate> FlagScheme<dim>::estimate_error(const Cycles &cycles,
                                                        const StepObserver & /*may_go_on*/)
{
  const Cycle &cycle = cycles.back();
  return cycle.solved && cycle.convex ? estimator.estimate(iterate.residual) : std::nullopt;
}

template <int dim>
Layering FlagScheme<dim>::next_layering(const std::optional<Vector> &missed) const
{
  const Tails &tails = estimator.tails;
  Layering layering = level.operators->mesh->layering();
  if (plan.strategy == Strategy::global || !std::isnormal(tails.total)) {
    std::transform(layering.begin(), layering.end(), layering.begin(), split);
    return layering;
  }
  if (missed)
    return adapted(layering, sums_by_layer(*level.operators, *missed),
                   FlagTuning::gain_for_missed_data, degrees());
  return adapted(layering, tails, goal.next_gain(tails.total, estimator.history.signs), degrees());
}

template <int dim>
std::optional<Reason> FlagScheme<dim>::improve(const Cycles &cycles,
                                               const std::optional<Vector> &missed)
{
  const auto mesh = mesh_with(next_layering(missed));
  if (auto objection = context.objection_to(mesh->n_nodes()))
    return objection;
  Level next = level_on(mesh);
  if (!next.factorization)
    return Reason{"the next factorization would not fit in memory",
                  "Raise Solver/Factorization memory, or use more machines"};

  const Cycle &cycle = cycles.back();
  const auto function = FlagFunction<dim>::of(*level.operators, iterate.u);
  if ((is_close = cycle.solved && cycle.convex))
    estimator.keep(iterate.eigenvalue, function);
  std::swap(level, next);
  iterate = Iterate();
  iterate.u = function.on(*level.operators);
  return std::nullopt;
}

template <int dim>
double FlagScheme<dim>::fingerprint() const
{
  return fingerprint_of(*body, context.problem.to_user.after(context.domain.to_solver));
}

template <int dim>
SavedScheme FlagScheme<dim>::save() const
{
  const FlagRecords<dim> records{estimator.history,
                                 FlagFunction<dim>::of(*level.operators, iterate.u), is_close};
  return {{fingerprint()}, is_first_rank(context.communicator) ? records.bytes() : ""};
}

template <int dim>
bool FlagScheme<dim>::restore(const Cycles & /*cycles*/, const SchemeHeader &header,
                              std::istream &stream)
{
  if (!fingerprints_match(fingerprint(), header.fingerprint))
    return false;
  const auto records = FlagRecords<dim>::read(
      stream, body->parts.size(), [&](const Layering &layering) { return mesh_with(layering); });
  if (!records)
    return false;
  level.factorization.reset();
  level = level_on(records->iterate.mesh);
  if (!level.factorization)
    throw flags_need_more_memory();

  estimator.history = records->history;
  const std::vector<double> &values = records->iterate.values;
  if (std::isfinite(std::accumulate(values.begin(), values.end(), 0.0))) {
    iterate.u = records->iterate.on(*level.operators);
    is_close = records->is_close;
  } else {
    take_start_function();
  }
  return true;
}

template <int dim>
std::unique_ptr<const DiscreteSolution<dim>> FlagScheme<dim>::solution() const
{
  return std::make_unique<FlagSolution<dim>>(context, *body, *level.operators, iterate, boundary);
}

template <int dim>
Field<dim> FlagScheme<dim>::release()
{
  return as_field(FlagSolution<dim>(context, *body, *level.operators, iterate, boundary).lifted(),
                  context.problem.to_user, context.communicator);
}

MAEIG_INSTANTIATE(class FlagScheme);
} // namespace maeig
