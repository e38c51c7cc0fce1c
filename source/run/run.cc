#include <maeig/base/activity.h>
#include <maeig/base/collective.h>
#include <maeig/base/cores.h>
#include <maeig/base/impatience.h>
#include <maeig/base/text.h>
#include <maeig/geometry/shapes/shapes.h>
#include <maeig/problem/vertex_gradient.h>
#include <maeig/proof/bounds/add_bounds.h>
#include <maeig/run/run.h>

namespace maeig
{
namespace
{
/// The stages of a run, each of which refers to those before it.
template <int dim>
class Run
{
public:
  Run(const Input &input, const Request<dim> &request)
      : input(input), request(request), parameters(input.parameters)
  {}

  Result result()
  {
    try {
      set_up();
    } catch (const Abandoned &) {
      timekeeper.book(&Seconds::setup);
      is_stopped();
      return result_of(parameters, verdict_on(stop), {Cycle()}, {}, timekeeper.seconds());
    }
    const Notes told = all_notes();
    if (request.only_validates)
      return show(told);
    RunOutput<dim> output(request.audience, application->state(), told, input.files,
                          request.restart);
    timekeeper.book(&Seconds::output);
    const auto work = [&] {
      return conclude(application->run(output, [&] { return is_stopped(); }), output);
    };
    Result result = request.supervise ? request.supervise(output, work) : work();
    output.finish(result);
    if (request.take_solution)
      request.take_solution(*application);
    return result;
  }

private:
  /// On this rank, with a @p grace beyond the time limit.
  Stop pending_stop(const double grace = 0) const
  {
    const bool is_late = input.seconds + clock.seconds() >=
                         parameters.refinement.maximum_seconds.value_or(HUGE_VAL) + grace;
    return std::max(request.stop ? request.stop() : Stop::none,
                    is_late ? Stop::time_limit : Stop::none);
  }

  /// Asks all ranks.
  bool is_stopped()
  {
    stop = static_cast<Stop>(dealii::Utilities::MPI::max(
        static_cast<int>(std::max(stop, pending_stop())), request.communicator));
    return stop != Stop::none;
  }

  void set_up()
  {
    MPI_Comm communicator = request.communicator;
    std::optional<Impatience> impatience;
    if (request.grace_of_set_up)
      impatience.emplace(
          [&] { return (stop = pending_stop(*request.grace_of_set_up)) != Stop::none; });
    on_each_rank(communicator, [&] {
      if (request.restart)
        read_checkpoint();
      const Activity activity("examining the domain");
      place_domain();
    });
    problem.emplace(parameters, *domain, request.initial_function);
    context.emplace(RunContext<dim>{parameters, wishes, communicator, request.tolerance_sequence,
                                    *domain, *problem, team, notes, timekeeper});
    timekeeper.book(&Seconds::setup);
    const Activity activity("building the first mesh");
    application.emplace(*context, checkpoint);
  }

  void read_checkpoint()
  {
    checkpoint.emplace(std::filesystem::path(parameters.output.directory) / file_names::checkpoint,
                       request.restart_spelling);
    parameters.domain = checkpoint->with_its_vertices(std::move(parameters.domain));
    checkpoint->check_problem(wishes.spelt_out(parameters));
  }

  void place_domain()
  {
    if constexpr (!has_meshes(dim))
      domain.emplace(parameters, make_domain<dim>(parameters, notes));
    else if (request.triangulation != nullptr)
      domain.emplace(parameters, *request.triangulation);
    else
      domain.emplace(parameters, ready_for_cells(make_domain<dim>(parameters, notes)));
  }

  Domain<dim> ready_for_cells(Domain<dim> shape)
  {
    const StoredCells *stored = checkpoint ? &checkpoint->cells : nullptr;
    if (parameters.domain.shape == Shape::polytope)
      return with_flat_faces(std::move(shape), parameters.refinement.target_accuracy,
                             {!stored || stored->have_flattened_faces, wishes.has_vertex_forces},
                             notes);
    if (shape.curved() && shape.curved()->is_unexplored)
      return with_faces(shape, face_search_for(parameters, wishes, shape, stored), notes);
    return shape;
  }

  /// Those of the input, the domain, the scheme and the problem.
  Notes all_notes()
  {
    const std::vector<std::string> &warnings = input.notes.warnings;
    notes.warnings.insert(notes.warnings.end(), warnings.begin(), warnings.end());
    Notes all{input.notes.remarks, notes.warnings};
    for (const auto &lines :
         {notes.remarks, application->state().plan.notes.remarks, {problem->remark}})
      std::remove_copy(lines.begin(), lines.end(), std::back_inserter(all.remarks), "");
    return all;
  }

  Result show(const Notes &told) const
  {
    if (const auto &print = request.audience.print; print && team.rank == 0) {
      std::for_each(told.remarks.begin(), told.remarks.end(), print);
      for (const std::string &warning : told.warnings)
        print("Warning: " + warning);
    }
    return {};
  }

  /// Adds what follows the cycles. They came to that @p ending, unless they were stopped.
  Result conclude(const std::optional<Verdict> &ending, RunOutput<dim> &output)
  {
    const RunState<dim> state = application->state();
    const Cycle &last = state.cycles.back();
    output.after_run(state);
    timekeeper.book(&Seconds::output);
    Verdict verdict = ending.value_or(
        verdict_on(stop, parameters.output.directory.empty() ? "" : request.restart_spelling));
    if (verdict.converged && parameters.solver.stopping_rule == StoppingRule::published &&
        last.relative_residual > 1e-3)
      notes.warn(format("The published rule was met at a relative residual of %.1e, since u is "
                        "small. Stopping rule = relative does not depend on its scale.",
                        last.relative_residual));
    if (problem->may_lack_solution() && stop <= Stop::time_limit)
      verdict = doubting_existence(verdict, state.cycles);

    Result result = result_of(parameters, verdict, state.cycles, notes.warnings, {});
    result.threads = state.threads();
    if (parameters.output.vertex_gradient && last.solved && last.convex &&
        result.answer.eigenvalue) {
      const Activity activity("differentiating by the vertices");
      add_vertex_gradient(result, state.solution->vertex_forces(), domain->shape->frame,
                          parameters.domain.vertices);
    }
    if constexpr (has_meshes(dim))
      if (parameters.refinement.bounds)
        add_bounds<dim>(
            result, *context, [&] { return std::max(stop, pending_stop()); },
            [&](const Proof<dim> &found) {
              timekeeper.book(&Seconds::solve);
              output.after_proof(found);
              timekeeper.book(&Seconds::output);
            });
    timekeeper.book(&Seconds::solve);
    result.seconds = timekeeper.seconds();
    return result;
  }

  const Stopwatch clock;
  const Input &input;
  const Request<dim> &request;
  Timekeeper timekeeper{input.seconds};
  /// Those of the input, but for the vertices of an older checkpoint.
  Parameters parameters;
  const Wishes wishes{parameters, input.named, request.tolerance_sequence != nullptr};
  const Team team{request.communicator,
                  parameters.solver.threads.value_or(
                      std::min(automatic_threads(request.communicator), request.most_threads))};
  Notes notes;
  Stop stop = Stop::none;
  std::optional<Checkpoint> checkpoint;
  std::optional<PlacedDomain<dim>> domain;
  std::optional<PosedProblem<dim>> problem;
  std::optional<RunContext<dim>> context;
  std::optional<Application<dim>> application;
};
} // namespace

template <int dim>
Result run(const Input &input, const Request<dim> &request)
{
  return Run<dim>(input, request).result();
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(run);
} // namespace maeig
