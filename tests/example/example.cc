#include <maeig/maeig.h>

#include <deal.II/grid/grid_generator.h>

#include <cstdio>

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  maeig::Parameters parameters;
  parameters.domain.shape = maeig::Shape::box;
  parameters.refinement.target_accuracy = 1e-8;
  const maeig::Solution<2> square = maeig::solve<2>(parameters);
  std::printf("square: %.6f, %u values\n", square.eigenvalue, square.dof_handler->n_dofs());

  dealii::Triangulation<2> triangulation;
  dealii::GridGenerator::hyper_ball_balanced(triangulation);
  triangulation.refine_global(2);
  maeig::Options options;
  options.tolerance_sequence = [](unsigned int k, double) { return 0.5 / ((k + 1) * (k + 1)); };
  options.observer = [](const maeig::Step &step) { std::printf("xi = %g\n", *step.xi); };
  const maeig::Solution<2> disk = maeig::solve(triangulation, maeig::Parameters(), options);
  std::printf("disk: %.6f, max |u| = %.5f\n", disk.eigenvalue, disk.u.linfty_norm());
  return square.converged && disk.converged ? 0 : 1;
}
