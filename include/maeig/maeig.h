#pragma once

#include <maeig/errors.h>
#include <maeig/parameters.h>
#include <maeig/result.h>
#include <maeig/sample.h>
#include <maeig/version.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <functional>
#include <memory>

namespace maeig
{
struct Options
{
  /// For a built-in shape. A triangulation brings its own.
  MPI_Comm communicator = MPI_COMM_WORLD;

  /// Your own ξ_k in [0, 1), from k, which starts at 0 on each mesh, and the relative residual η.
  /// It should be summable. With it, automatic acceleration means none.
  std::function<double(unsigned int k, double relative_residual)> tolerance_sequence;

  /// Called on every rank after each outer iteration.
  std::function<void(const Step &)> observer;

  /// Go on from the checkpoint in `output.directory`.
  bool restart = false;

  /// Asked after each iteration, and often while a shape is examined. Once it gives true on any
  /// rank, the run ends with the best result so far. Before the first iteration that has no u.
  std::function<bool()> stop = {};
  /// The iteration starts from it, in place of `solver.initial_function`.
  EarlierSolution initial_function = {};
};

/// The result, with the solution of the last cycle in your coordinates.
template <int dim>
struct Solution : Result
{
  /// λ; not a number for the Dirichlet problem.
  double eigenvalue = 0;
  /// The mesh of a built-in shape; empty if you gave your own.
  std::shared_ptr<const dealii::Triangulation<dim>> triangulation;
  std::shared_ptr<const dealii::DoFHandler<dim>> dof_handler;
  /// Gives the cells their curved shape. Pass it to FEValues, DataOut and VectorTools.
  std::shared_ptr<const dealii::Mapping<dim>> mapping;
  /// Holds every value on the locally owned cells. An eigenfunction has the norm asked for.
  dealii::LinearAlgebra::distributed::Vector<double> u;
  /// u and its gradient at your points. Every rank has to give the same ones, and gets them all.
  std::function<std::vector<Sample<dim>>(const std::vector<dealii::Point<dim>> &)> sample;
  /// The same, with the Hessian and error estimates.
  std::function<std::vector<Evaluation<dim>>(const std::vector<dealii::Point<dim>> &)> evaluate;
};

/// deal.II has no meshes in 4D, so there u is known only by its samples.
template <>
struct Solution<4> : Result
{
  double eigenvalue = 0;
  std::function<std::vector<Sample<4>>(const std::vector<dealii::Point<4>> &)> sample;
  std::function<std::vector<Evaluation<4>>(const std::vector<dealii::Point<4>> &)> evaluate;
};

/// Solves on the shape that @p parameters describe; `dim` overrides their dimension. MPI must be
/// initialized. Files are written only if `output.directory` is set. Throws an InputError or a
/// SystemError; a run that ends at a limit returns, with `converged` false.
template <int dim>
Solution<dim> solve(const Parameters &parameters, const Options &options = {});

/// Solves on your convex @p triangulation, with its manifolds. It must outlive the solution. It is
/// refined only if you set initial refinements, or a strategy other than automatic and none.
template <int dim>
Solution<dim> solve(dealii::Triangulation<dim> &triangulation, const Parameters &parameters,
                    const Options &options = {});
} // namespace maeig
