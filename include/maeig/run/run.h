#pragma once

#include <maeig/input/parameters/input.h>
#include <maeig/run/application.h>

namespace maeig
{
/// How a front end wants a run to go. Any of the functions may be empty.
template <int dim>
struct Request
{
  MPI_Comm communicator = MPI_COMM_SELF;
  /// How the user asks for a restart, and whether they have.
  std::string restart_spelling;
  bool restart = false;
  /// The run ends before its first iteration, and writes no file.
  bool only_validates = false;
  /// If set, that is the domain.
  TriangulationIn<dim> *triangulation = nullptr;
  std::function<double(unsigned int, double)> tolerance_sequence;
  EarlierSolution initial_function;
  /// `Threads = auto` gives no more.
  unsigned int most_threads = -1U;
  Audience<dim> audience;

  /// Asked on every rank after each iteration, beside `Maximum seconds`.
  std::function<Stop()> stop;
  /// If set, the examination of the domain is given up on a stop too, and so many seconds after
  /// the time limit.
  std::optional<double> grace_of_set_up;
  /// Has to call its second argument, and to return what that gives. Meanwhile another thread may
  /// have the output secure or abandon the result.
  std::function<Result(RunOutput<dim> &, const std::function<Result()> &)> supervise;
  /// Gets the application before it ends, unless the set-up was given up.
  std::function<void(Application<dim> &)> take_solution;
};

/// The one way from entries to a result, for the program, the library and Python. Collective.
template <int dim>
Result run(const Input &input, const Request<dim> &request);
} // namespace maeig
