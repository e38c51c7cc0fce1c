#pragma once

#include <maeig/base/stopwatch.h>
#include <maeig/maeig.h>
#include <maeig/output/run_observer.h>
#include <maeig/problem/mesh_sequence.h>
#include <maeig/problem/verdict.h>

namespace maeig
{
template <int dim>
class Checkpoint;

/// Runs the cycles: solve, estimate, and raise the degree or refine.
template <int dim>
class Application
{
public:
  /// Builds the domain and the first mesh, and throws an InputError for anything that is wrong with
  /// the input. With @p triangulation, that is the domain.
  Application(const Parameters &parameters, const Options &options,
              dealii::Triangulation<dim> *triangulation = nullptr);

  /// Takes up the mesh, the solution and the progress of an earlier run.
  void resume(const Checkpoint<dim> &checkpoint);

  /// @p stop_requested is asked on every rank after each iteration.
  Result run(RunObserver<dim> &observer, const std::function<bool()> &stop_requested);

  /// Hands over the last cycle's solution, in the user's coordinates. The application is then
  /// spent.
  Solution<dim> release(const Result &result);

  RunState<dim> state() const { return {problem, *mesh, *space, iterate, progress}; }

  void add_warnings(const std::vector<std::string> &more)
  {
    warning_list.insert(warning_list.end(), more.begin(), more.end());
  }

  const std::vector<std::string> &warnings() const { return warning_list; }

private:
  void replace_mesh(unsigned int cycle);
  void set_degree(unsigned int degree);
  void build_first_space();
  void open_cycle();
  /// Adds the time since the last call to one of the parts of `seconds`.
  void book_time(double &account);

  Ending solve(RunObserver<dim> &observer);
  Ending iterate_with(NonlinearSolver &solver, const StepObserver &observer);
  NonlinearSettings solver_settings() const;
  std::optional<Estimate> estimate_error();
  void describe_solution();

  /// Each returns false, and changes nothing, if that would pass `Maximum unknowns`.
  bool advance();
  bool refine();
  bool remesh();

  Stopwatch clock;
  Seconds seconds;
  const Parameters parameters;
  const Options options;
  MeshSequence<dim> meshes;
  Plan plan;
  PosedProblem<dim> problem;
  ErrorEstimator<dim> estimator;

  std::unique_ptr<Mesh<dim>> mesh;
  std::unique_ptr<dealii::DoFHandler<dim>> dof_handler;
  std::unique_ptr<Space<dim>> space;
  /// The previous cycle's solution on the current space.
  std::optional<Vector> guess;
  Iterate iterate;

  Progress progress;
  std::function<bool()> is_interrupted;
  std::vector<std::string> warning_list;
};
} // namespace maeig
