// The public interface.

#include <maeig/maeig.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <gtest/gtest.h>

namespace
{
using namespace maeig;

TEST(Library, SolutionAndMappingAreInTheCallersCoordinates)
{
  Parameters parameters;
  parameters.domain.semi_axes = {3, 0.5};
  const Solution<2> solution = solve<2>(parameters);
  ASSERT_TRUE(solution.converged);
  EXPECT_NEAR(solution.eigenvalue, 7.4900393986775 / 2.25, *solution.answer.error_estimate);

  dealii::FEValues<2> values(*solution.mapping, solution.dof_handler->get_fe(),
                             dealii::QGauss<2>(9),
                             dealii::update_values | dealii::update_JxW_values);
  std::vector<double> u(values.n_quadrature_points);
  double area = 0;
  double norm_squared = 0;
  for (const auto &cell : solution.dof_handler->active_cell_iterators())
    if (cell->is_locally_owned()) {
      values.reinit(cell);
      values.get_function_values(solution.u, u);
      for (const unsigned int q : values.quadrature_point_indices()) {
        area += values.JxW(q);
        norm_squared += values.JxW(q) * u[q] * u[q];
      }
    }
  EXPECT_NEAR(dealii::Utilities::MPI::sum(area, MPI_COMM_WORLD), 1.5 * M_PI, 1e-8);
  EXPECT_NEAR(dealii::Utilities::MPI::sum(norm_squared, MPI_COMM_WORLD), 1, 1e-7);
}

TEST(Library, RefinesTheCallersTriangulationWhenAsked)
{
  dealii::Triangulation<2> serial;
  dealii::parallel::distributed::Triangulation<2> distributed(MPI_COMM_WORLD);
  for (dealii::Triangulation<2> *triangulation :
       std::array<dealii::Triangulation<2> *, 2>{&serial, &distributed}) {
    dealii::GridGenerator::hyper_ball_balanced(*triangulation, {5, -1}, 2);
    Parameters parameters;
    parameters.refinement.strategy = Strategy::adaptive;
    const Solution<2> solution = solve(*triangulation, parameters);
    ASSERT_TRUE(solution.converged);
    EXPECT_NEAR(solution.eigenvalue, 7.4900393986775 / 16, *solution.answer.error_estimate);
    EXPECT_GT(triangulation->n_global_active_cells(), 12U);
    EXPECT_EQ(&solution.dof_handler->get_triangulation(), triangulation);
  }
}

TEST(Library, ThrowsOnBadInput)
{
  dealii::Triangulation<2> l_shape;
  dealii::GridGenerator::hyper_L(l_shape);
  EXPECT_THROW(solve(l_shape, {}), InputError);

  Parameters parameters;
  parameters.domain.semi_axes = {-1};
  EXPECT_THROW(solve<3>(parameters), InputError);

  Options options;
  options.tolerance_sequence = [](unsigned int /*k*/, double /*residual*/) { return 1.5; };
  EXPECT_THROW(solve<2>({}, options), InputError);
}
} // namespace
