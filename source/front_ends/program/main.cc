#include <maeig/base/collective.h>
#include <maeig/base/console.h>
#include <maeig/base/per_dimension.h>
#include <maeig/base/runtime.h>
#include <maeig/front_ends/program/command_line.h>
#include <maeig/front_ends/program/process.h>
#include <maeig/front_ends/program/watchdog.h>
#include <maeig/run/run.h>

#include <iostream>

namespace
{
using namespace maeig;

template <int dim>
ExitStatus solve(const CommandLine &command, const Input &input, Watchdog &watchdog)
{
  const bool speaks = is_first_rank(MPI_COMM_WORLD);
  Watchdog::Orders orders{speaks, command.quiet, input.parameters.refinement.maximum_seconds};
  watchdog.set(orders);
  Request<dim> request;
  request.communicator = MPI_COMM_WORLD;
  request.restart_spelling = CommandLine::restart_flag;
  request.restart = command.restart;
  request.only_validates = command.validate;
  request.audience = {command.quiet ? nullptr : console::print, !command.quiet, {}};
  request.stop = [&] { return watchdog.poll(); };
  request.supervise = [&](RunOutput<dim> &output, const auto &work) {
    orders.abandon_run = [&](const std::string &reason) { output.abandon(reason); };
    orders.secure_result = [&](const std::string &reason) { output.secure(reason); };
    return watchdog.during(orders, work);
  };
  const Result result = run(input, request);

  if (command.validate && speaks && !command.quiet)
    console::print(command.file + " is valid.");
  if (command.validate || result.converged)
    return success;
  if (command.quiet && speaks)
    std::cerr << "maeig: not converged: " << result.reason << ".\n";
  return not_converged;
}
} // namespace

int main(int argc, char **argv)
{
  const SingleThreaded single_threaded;
  tune_runtime();
  skip_mpi_probing_if_alone();
  Watchdog watchdog;
  // PETSc, which deal.II starts too, would take some of the user's arguments, and the signals.
  std::string leave_signals = "-no_signal_handler";
  std::array<char *, 3> for_petsc{argv[0], leave_signals.data(), nullptr};
  int count = 2;
  char **arguments = for_petsc.data();
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(count, arguments, 1);
  watchdog.set({is_first_rank(MPI_COMM_WORLD)});
  const FailureReport report;

  std::optional<Input> input;
  try {
    const CommandLine command(argc, argv);
    if (!command.answer.empty()) {
      if (is_first_rank(MPI_COMM_WORLD))
        std::cout << command.answer;
      return success;
    }
    claim_blas_work_space();
    on_each_rank(MPI_COMM_WORLD, [&] { input.emplace(command.file, command.assignments); });
    return in_dimension(input->parameters.dimension,
                        [&](auto dim) { return solve<dim>(command, *input, watchdog); });
  } catch (const InputError &error) {
    return report.fail(bad_input, input ? input->locate(error) : error.what());
  } catch (const std::bad_alloc &) {
    return report.fail(system_failure,
                       "out of memory. Lower Refinement/Maximum unknowns, or use more machines.");
  } catch (const std::exception &error) {
    return report.fail(system_failure, error.what());
  } catch (...) {
    return report.fail(system_failure,
                       "a library failed without a message, perhaps for lack of memory.");
  }
}
