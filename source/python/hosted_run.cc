#include <maeig/application.h>
#include <maeig/base/collective.h>
#include <maeig/output/checkpoint.h>
#include <maeig/output/run_output.h>
#include <maeig/output/tables.h>
#include <maeig/parameters/input.h>
#include <maeig/python/hosted_run.h>

namespace maeig::hosted
{
namespace
{
namespace MPI = dealii::Utilities::MPI;

/// Shows the host the screen, whether or not files are written.
template <int dim>
class HostOutput : public RunOutput<dim>
{
public:
  HostOutput(const Parameters &parameters, const OutputSettings &settings,
             const RunState<dim> &start, const Host &host)
      : RunOutput<dim>(parameters, settings, start),
        screen({}, is_first_rank(start.layout().communicator()) ? host.print : nullptr, parameters)
  {
    screen.start(MPI::n_mpi_processes(start.layout().communicator()), start.remarks(),
                 settings.warnings);
  }

  void after_cycle(const RunState<dim> &state) override
  {
    RunOutput<dim>::after_cycle(state);
    screen.show_cycle(state.progress.cycle(), state.progress.cycles.back());
    screen.show_forecast(state.progress.cycles, state.scheme.plan());
  }

  void after_new_cells(const RunState<dim> &state) override
  {
    RunOutput<dim>::after_new_cells(state);
    screen.print(state.scheme.plan().reasons.front());
  }

  void after_proof(const Proof<dim> &found) override
  {
    RunOutput<dim>::after_proof(found);
    screen.show_bounds(found);
  }

  Screen screen;
};

template <int dim>
std::vector<double> samples_in_a_row(const PointSampler<dim> &sampler,
                                     const std::vector<double> &coordinates)
{
  std::vector<Point<dim>> points(coordinates.size() / dim);
  for (std::size_t k = 0; k < dim * points.size(); ++k)
    points[k / dim][k % dim] = coordinates[k];
  std::vector<double> numbers;
  for (const Sample<dim> &sample : sampler(points)) {
    numbers.push_back(sample.u);
    for (unsigned int axis = 0; axis < dim; ++axis)
      numbers.push_back(sample.gradient[axis]);
  }
  return numbers;
}

/// These are copies, since a host may keep thousands of solutions and drop them in any order.
template <int dim>
void keep_field(const RunState<dim> &state, Outcome &outcome)
{
  outcome.picture = VtuPiece<dim>(state).content(state);
  outcome.sample = [sampler = state.sampler()](const std::vector<double> &coordinates) {
    return samples_in_a_row(sampler, coordinates);
  };
  const AffineMap<dim> &frame = state.domain.shape->frame;
  outcome.frame.resize(std::size_t{dim + 1} * dim);
  frame.offset.unroll(outcome.frame.begin(), outcome.frame.begin() + dim);
  for (unsigned int k = 0; k < dim * dim; ++k)
    outcome.frame[dim + k] = frame.matrix[k / dim][k % dim];
}

template <int dim>
Outcome run_in(const Input &input, const Request &request, const Host &host)
{
  const Parameters &parameters = input.parameters;
  const Stopwatch clock;
  std::optional<Checkpoint<dim>> checkpoint;
  if (request.restart)
    checkpoint.emplace(std::filesystem::path(parameters.output.directory) / file_names::checkpoint,
                       parameters, request.communicator);
  Options options;
  options.communicator = request.communicator;
  Application<dim> application(parameters, options, nullptr, checkpoint ? &*checkpoint : nullptr);
  application.add_warnings(input.warnings);

  Outcome outcome;
  outcome.iterations = tables::iterations_heading();
  const auto on_step = [&](const Step &step) {
    const std::string row = tables::iterations_row(step);
    outcome.iterations += row;
    if (host.on_step)
      host.on_step(tables::iterations_heading() + row);
  };
  HostOutput<dim> output(parameters,
                         {true, request.restart, input.files, application.warnings(), on_step},
                         application.state(), host);
  const Result result = application.run(output, [&] {
    return host.wants_to_stop() ? Stop::signal
           : clock.seconds() >= parameters.refinement.maximum_seconds.value_or(HUGE_VAL)
               ? Stop::time_limit
               : Stop::none;
  });
  output.finish(result);
  output.screen.finish(result);
  outcome.result = tables::result(result, parameters);
  outcome.cycles = tables::cycles(result.cycles, dim);
  outcome.rank = MPI::this_mpi_process(request.communicator);
  outcome.ranks = MPI::n_mpi_processes(request.communicator);
  keep_field(application.state(), outcome);
  return outcome;
}
} // namespace

Outcome run(const Request &request, const Host &host)
{
  std::optional<Input> input;
  on_each_rank(request.communicator,
               [&] { input = Input::with_keywords(request.file, request.keywords); });
  try {
    return input->parameters.dimension == 2 ? run_in<2>(*input, request, host)
                                            : run_in<3>(*input, request, host);
  } catch (const InputError &error) {
    throw InputError(input->locate(error));
  }
}
} // namespace maeig::hosted
