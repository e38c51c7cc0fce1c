#include <maeig/base/activity.h>
#include <maeig/base/collective.h>
#include <maeig/base/files.h>
#include <maeig/base/text.h>
#include <maeig/input/parameters/input.h>
#include <maeig/output/certificate_file.h>
#include <maeig/output/checkpoint.h>
#include <maeig/output/run_output.h>
#include <maeig/output/samples_file.h>
#include <maeig/output/tables.h>
#include <maeig/problem/verdict.h>

#include <fstream>

namespace maeig
{
namespace
{
/// The heading and the first @p rows rows of iterations.csv.
std::string kept_iterations(const std::filesystem::path &path, const unsigned int rows)
{
  std::string text = tables::iterations_heading();
  std::ifstream stream(path);
  std::string line;
  std::getline(stream, line);
  for (unsigned int row = 0; row < rows && std::getline(stream, line); ++row)
    text += line + "\n";
  return text;
}

} // namespace

template <int dim>
RunOutput<dim>::RunOutput(Audience<dim> given_audience, const RunState<dim> &start,
                          const Notes &notes, const std::vector<std::filesystem::path> &inputs,
                          const bool restart)
    : parameters(start.context.wishes.spelt_out(start.context.parameters)),
      audience(std::move(given_audience)), first_warnings(notes.warnings),
      communicator(start.context.communicator), path(parameters.output.directory),
      has_screen(on_any_rank(communicator, !path.empty() || audience.print)),
      reported(start.cycles.begin(), start.cycles.end() - 1), threads(start.threads())
{
  report([&] {
    if (!path.empty())
      prepare_directory(
          inputs, restart ? std::optional(tables::total(start.cycles, &Cycle::outer_iterations))
                          : std::nullopt);
    screen.emplace(path.empty() ? path : path / file_names::log, audience.print, parameters);
    screen->start(start.context.team.n_ranks, notes);
    for (std::size_t i = 0; i < reported.size(); ++i)
      screen->show_cycle(i, reported[i]);
  });
  if (reported.empty())
    reported.emplace_back().minimum = std::numeric_limits<double>::quiet_NaN();
  if (!path.empty())
    series.emplace(path, parameters.output.iterates, communicator);
}

template <int dim>
void RunOutput<dim>::report(const std::function<void()> &work)
{
  if (has_screen)
    on_first_rank(communicator, [&] {
      const std::lock_guard guard(reporting);
      work();
    });
}

template <int dim>
void RunOutput<dim>::prepare_directory(const std::vector<std::filesystem::path> &inputs,
                                       const std::optional<unsigned int> kept_steps)
{
  directory.emplace(parameters, inputs);
  directory->remove_earlier_results(kept_steps);
  replace_file(directory->parameter_file, parameter_file_text(parameters));
  replace_file(path / file_names::iterations,
               kept_iterations(path / file_names::iterations, kept_steps.value_or(0)));
  replace_file(path / file_names::cycles, tables::cycles(reported, dim));
}

template <int dim>
void RunOutput<dim>::after_step(const RunState<dim> &state, const Step &step, const bool is_last)
{
  if (audience.on_step)
    audience.on_step(step, state);
  if (!series)
    return;
  const Activity activity("writing files");
  series->after_step(state, is_last);
  report([&] {
    append_to_file(path / file_names::iterations, tables::iterations_row(step));
    if (audience.shows_progress)
      screen->show_step(state.cycles.back(), step);
  });
  if (on_any_rank(communicator,
                  since_checkpoint.seconds() >= parameters.output.checkpoint_interval))
    save_checkpoint(state);
}

template <int dim>
void RunOutput<dim>::after_cycle(const RunState<dim> &state)
{
  const Activity activity("writing files");
  if (series) {
    series->after_cycle();
    save_checkpoint(state);
  }
  report([&] {
    reported = state.cycles;
    if (directory)
      replace_file(path / file_names::cycles, tables::cycles(reported, dim));
    screen->show_cycle(reported.size() - 1, reported.back());
    screen->show_forecast(reported, state.plan);
  });
}

template <int dim>
void RunOutput<dim>::after_new_cells(const RunState<dim> &state)
{
  report([&] {
    threads = state.threads();
    screen->print(state.plan.notes.remarks.front());
  });
}

template <int dim>
void RunOutput<dim>::after_run(const RunState<dim> &state)
{
  if (series)
    series->after_run(state);
  if (series && !parameters.output.sample_points.empty())
    write_samples(path / file_names::samples, state);
}

template <int dim>
void RunOutput<dim>::after_proof(const Proof<dim> &found)
{
  const Activity activity("writing files");
  // The certificate is always that of the bounds in the result.
  const std::lock_guard guard(reporting);
  proved.push_back(found);
  if (directory) {
    const std::vector<std::string> assumptions = assumptions_of_proof(parameters.domain);
    if constexpr (has_meshes(dim))
      write_certificate(path / file_names::certificate, found, assumptions);
    replace_file(path / file_names::bounds, tables::bounds(proved, assumptions));
  }
  if (screen)
    screen->show_bounds(found);
}

template <int dim>
void RunOutput<dim>::finish(const Result &result)
{
  report([&] {
    screen->finish(result);
    if (directory)
      replace_file(path / file_names::result, tables::result(result, parameters));
  });
}

template <int dim>
Result RunOutput<dim>::result_so_far(const std::string &reason) const
{
  Seconds seconds{since_start.seconds()};
  seconds.solve = seconds.total;
  Result result = result_of(parameters, {false, {reason}}, reported, first_warnings, seconds);
  result.threads = threads;
  if (!proved.empty()) {
    result.lower_bound = proved.back().bounds.eigenvalue.lower;
    result.upper_bound = proved.back().bounds.eigenvalue.upper;
    judge_bounds(result, reason);
  }
  return result;
}

template <int dim>
void RunOutput<dim>::secure(const std::string &reason)
{
  const std::lock_guard guard(reporting);
  replace_file(path / file_names::result, tables::result(result_so_far(reason), parameters));
}

template <int dim>
void RunOutput<dim>::abandon(const std::string &reason)
{
  // It stays locked, so that nothing follows the result.
  reporting.lock();
  const Result result = result_so_far(reason);
  screen->finish(result);
  replace_file(path / file_names::result, tables::result(result, parameters));
}

template <int dim>
void RunOutput<dim>::save_checkpoint(const RunState<dim> &state)
{
  SavedScheme saved = state.save();
  const auto &shape = state.context.domain.shape;
  Checkpoint::write(path / file_names::checkpoint, parameters,
                    {saved.header, state.cycles, shape && shape->has_flattened_faces()},
                    std::move(saved.records), communicator);
  since_checkpoint = {};
}

MAEIG_INSTANTIATE_TO_4D(class RunOutput);
} // namespace maeig
