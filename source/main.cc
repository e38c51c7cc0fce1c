#include <maeig/application.h>
#include <maeig/base/collective.h>
#include <maeig/output/checkpoint.h>
#include <maeig/output/run_output.h>
#include <maeig/parameters/input.h>
#include <maeig/program/command_line.h>
#include <maeig/program/process.h>

#include <iostream>

namespace
{
using namespace maeig;

template <int dim>
ExitStatus run(const CommandLine &command, const Input &input)
{
  const Parameters &parameters = input.parameters;
  const bool speaks = is_first_rank(MPI_COMM_WORLD);
  Application<dim> application(parameters, {});
  application.add_warnings(input.warnings);
  if (command.restart)
    application.resume(
        Checkpoint<dim>(std::filesystem::path(parameters.output.directory) / file_names::checkpoint,
                        parameters, MPI_COMM_WORLD));

  if (command.validate) {
    if (speaks && !command.quiet) {
      if (const std::string cells = application.state().space.description(); !cells.empty())
        std::cout << cells << '\n';
      for (const std::string &warning : application.warnings())
        std::cout << "Warning: " << warning << '\n';
      std::cout << command.file << " is valid.\n";
    }
    return success;
  }

  RunOutput<dim> output(parameters,
                        {command.quiet, command.restart, input.files, application.warnings(), {}},
                        application.state());
  const Result result = application.run(output, stop_signal_received);
  output.finish(result);
  if (!result.converged && command.quiet && speaks)
    std::cerr << "maeig: not converged: " << result.reason << ".\n";
  return result.converged ? success : not_converged;
}
} // namespace

int main(int argc, char **argv)
{
  install_signal_handlers();
  tune_runtime();
  skip_mpi_probing_if_alone();
  // PETSc, which deal.II starts too, would take some of the arguments for its own.
  int name_only = 1;
  std::array<char *, 2> name{argv[0], nullptr};
  char **arguments = name.data();
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(name_only, arguments, 1);
  // Again, because starting PETSc resets them.
  install_signal_handlers();
  const FailureReport report;

  std::optional<Input> input;
  try {
    const CommandLine command(argc, argv);
    if (!command.answer.empty()) {
      if (is_first_rank(MPI_COMM_WORLD))
        std::cout << command.answer;
      return success;
    }
    on_each_rank(MPI_COMM_WORLD, [&] { input.emplace(command.file, command.assignments); });
    return input->parameters.dimension == 2 ? run<2>(command, *input) : run<3>(command, *input);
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
