#include <maeig/base/collective.h>
#include <maeig/front_ends/python/hosted_run.h>
#include <maeig/run/run.h>

namespace maeig::hosted
{
namespace
{
template <int dim>
Function function_of(const RunState<dim> &state, const Call &call)
{
  VtuPiece<dim> piece(state);
  piece.update(state, true);
  const PointSampler<dim> sampler = state.sampler();
  const auto sample = [sampler](const double *coordinates, const std::size_t count,
                                const bool in_full, double *values) {
    for (const Evaluation<dim> &found :
         sampler(sampler.points_of(coordinates, count), in_full ? Detail::full : Detail::sample)) {
      *values++ = found.u;
      for (unsigned int axis = 0; axis < dim; ++axis)
        *values++ = found.gradient[axis];
      if (!in_full)
        continue;
      for (unsigned int k = 0; k < dim * dim; ++k)
        *values++ = found.hessian[k / dim][k % dim];
      *values++ = found.u_error;
      *values++ = found.gradient_error;
    }
  };
  const AffineMap<dim> &frame = state.context.domain.shape->frame;
  std::vector<double> numbers(std::size_t{dim + 1} * dim);
  frame.offset.unroll(numbers.begin(), numbers.begin() + dim);
  for (unsigned int k = 0; k < dim * dim; ++k)
    numbers[dim + k] = frame.matrix[k / dim][k % dim];
  return {std::move(piece.picture), state.context.team.n_ranks, numbers, sample,
          sampler.as_a_start(),     call.support_line};
}

template <int dim>
Outcome run_in(const Input &input, const Call &call, const Host &host)
{
  Outcome outcome;
  Request<dim> request;
  request.communicator = call.communicator;
  request.restart_spelling = "restart=True";
  request.restart = call.restart;
  request.audience.print = host.print;
  request.tolerance_sequence = host.tolerance_sequence;
  request.initial_function = call.initial_function;
  request.audience.on_step = [&](const Step &step, const RunState<dim> &state) {
    outcome.iterations.push_back(tables::fields_of(step));
    if (host.on_step)
      host.on_step(step, [&] { return function_of(state, call); });
  };
  request.stop = [&] { return host.wants_to_stop() ? Stop::signal : Stop::none; };
  // A moment more is worth a first result.
  request.grace_of_set_up = 1.5;
  request.take_solution = [&](Application<dim> &application) {
    outcome.function = std::make_shared<Function>(function_of(application.state(), call));
  };
  const Result result = maeig::run(input, request);
  outcome.result = tables::fields_of(result, input.parameters);
  for (std::size_t index = 0; outcome.function && index < result.cycles.size(); ++index)
    outcome.cycles.push_back(tables::fields_of(result.cycles, index, dim));
  return outcome;
}
} // namespace

Outcome run(const Call &call, const Host &host)
{
  std::optional<Input> input;
  on_each_rank(call.communicator, [&] { input = Input::with_keywords(call.file, call.keywords); });
  if (std::string &directory = input->parameters.output.directory; !directory.empty())
    directory = (call.working_directory / directory).string();
  call.support_line->dimension = input->parameters.dimension;
  for (const std::string &warning : call.warnings)
    input->notes.warn(warning);
  try {
    return in_dimension(input->parameters.dimension,
                        [&](auto dim) { return run_in<dim>(*input, call, host); });
  } catch (const InputError &error) {
    throw InputError(input->locate(error));
  }
}
} // namespace maeig::hosted
