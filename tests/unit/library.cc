// The public interface.

#include <maeig/maeig.h>
#include <maeig/numerics/analysis/radial_solution.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <gtest/gtest.h>
#if MAEIG_HAS_GMSH
#include <gmsh.h>
#endif

namespace
{
using namespace maeig;
using dealii::Point;

/// λ of the unit disk, from the radial power series in 40 digits.
constexpr double disk = 7.4900393986775;

/// The volume of the domain and ∫ u², as a caller would compute them.
template <int dim>
std::pair<double, double> volume_and_squared_norm(const Solution<dim> &solution)
{
  dealii::FEValues<dim> values(*solution.mapping, solution.dof_handler->get_fe(),
                               dealii::QGauss<dim>(9),
                               dealii::update_values | dealii::update_JxW_values);
  std::vector<double> u(values.n_quadrature_points);
  double volume = 0;
  double norm_squared = 0;
  for (const auto &cell : solution.dof_handler->active_cell_iterators())
    if (cell->is_locally_owned()) {
      values.reinit(cell);
      values.get_function_values(solution.u, u);
      for (const unsigned int q : values.quadrature_point_indices()) {
        volume += values.JxW(q);
        norm_squared += values.JxW(q) * u[q] * u[q];
      }
    }
  return {dealii::Utilities::MPI::sum(volume, MPI_COMM_WORLD),
          dealii::Utilities::MPI::sum(norm_squared, MPI_COMM_WORLD)};
}

TEST(Library, SolutionAndMappingAreInTheCallersCoordinates)
{
  Parameters parameters;
  parameters.domain.semi_axes = {3, 0.5};
  const Solution<2> solution = solve<2>(parameters);
  ASSERT_TRUE(solution.converged);
  EXPECT_NEAR(solution.eigenvalue, disk / 2.25, *solution.answer.error_estimate);
  const auto [area, norm_squared] = volume_and_squared_norm(solution);
  EXPECT_NEAR(area, 1.5 * M_PI, 1e-8);
  EXPECT_NEAR(norm_squared, 1, 1e-7);
}

TEST(Library, TheLatticeHandsOverHypercubes)
{
  Parameters parameters;
  parameters.domain.shape = Shape::level_set;
  parameters.domain.level_set = "(x - 5)^2 + y^2 + max(abs(z) - 1, 0)^2 - 1";
  parameters.refinement.target_accuracy = 1e-3;
  const Solution<3> capsule = solve<3>(parameters);
  ASSERT_TRUE(capsule.converged);
  EXPECT_EQ(capsule.cells_used, CellsUsed::lattice);
  EXPECT_TRUE(capsule.triangulation->all_reference_cells_are_hyper_cube());
  const auto [volume, norm_squared] = volume_and_squared_norm(capsule);
  EXPECT_NEAR(volume, 10 * M_PI / 3, 1e-2);
  EXPECT_NEAR(norm_squared, 1, 2e-2);
  const std::vector<Sample<3>> samples = capsule.sample({{5, 0, 0}, {5, 0, 2.1}});
  EXPECT_NEAR(samples[0].u, -capsule.u.linfty_norm(), 1e-3);
  EXPECT_NEAR(samples[0].u, capsule.answer.minimum, 1e-2);
  EXPECT_TRUE(std::isnan(samples[1].u));

  Options options;
  unsigned int calls = 0;
  options.tolerance_sequence = [&](unsigned int /*k*/, double /*residual*/) {
    return 0.1 / ++calls;
  };
  parameters.discretization.cells = Cells::lattice;
  EXPECT_NEAR(solve<3>(parameters, options).eigenvalue / capsule.eigenvalue, 1, 1e-3);
  EXPECT_GT(calls, 0U);
}

TEST(Library, KeepsToTheThreadsOfItsHostUnlessTheyAreNamed)
{
  Parameters parameters;
  parameters.discretization.cells = Cells::lattice;
  parameters.refinement.target_accuracy = 1e-5;
  ASSERT_EQ(dealii::MultithreadInfo::n_threads(), 1);
  const Solution<2> automatic = solve<2>(parameters);
  EXPECT_EQ(automatic.threads, 1);
  parameters.solver.threads = 3;
  const Solution<2> named = solve<2>(parameters);
  EXPECT_EQ(named.threads, 3);
  EXPECT_EQ(named.eigenvalue, automatic.eigenvalue);
  EXPECT_EQ(dealii::MultithreadInfo::n_threads(), 1);
}

TEST(Library, SamplesAgreeWithTheRadialSolution)
{
  Parameters parameters;
  parameters.domain.semi_axes = {4, 1};
  parameters.refinement.target_accuracy = 1e-10;
  parameters.eigenproblem.norm = 2;
  std::vector<Point<2>> points;
  for (int k = 0; k <= 1000; ++k)
    points.emplace_back(4e-3 * k * std::cos(k), 1e-3 * k * std::sin(k));
  points.emplace_back(4, 0.01);
  const std::vector<Sample<2>> samples = solve<2>(parameters).sample(points);

  const RadialSolution radial(2, 2);
  for (std::size_t k = 0; k + 1 < points.size(); ++k) {
    const Point<2> &x = points[k];
    const auto [u, slope] = radial(x[0] * x[0] / 16 + x[1] * x[1]);
    EXPECT_NEAR(samples[k].u, u, 1e-7);
    EXPECT_LT((samples[k].gradient - 2 * slope * Point<2>(x[0] / 16, x[1])).norm(), 1e-5);
  }
  EXPECT_TRUE(std::isnan(samples.back().u));
}

TEST(Library, YourTriangulationIsSampledWhereItHasCells)
{
  dealii::parallel::distributed::Triangulation<2> triangulation(MPI_COMM_WORLD);
  dealii::GridGenerator::subdivided_hyper_cube(triangulation, 3, 1, 2);
  Parameters parameters;
  parameters.problem = Problem::dirichlet;
  parameters.dirichlet = {"4", "x^2 + y^2", ""};
  parameters.solver.tolerance = 1e-11;
  const std::vector<Sample<2>> samples =
      solve(triangulation, parameters).sample({{1.3, 1.9}, {2, 1}, {2.000001, 1.5}});
  EXPECT_NEAR(samples[0].u, 5.3, 1e-9);
  EXPECT_NEAR(samples[1].gradient[0], 4, 1e-7);
  EXPECT_TRUE(std::isnan(samples[2].u));
}

TEST(Library, FlagCellsGiveAUsableSolutionOnAPolygonWithAShortEdge)
{
  Parameters parameters;
  parameters.domain.shape = Shape::polytope;
  parameters.domain.vertices = {{5, 0}, {7, 0}, {7, 0.99}, {6.98, 1}, {5, 1}};
  parameters.refinement.target_accuracy = 1e-8;
  const Solution<2> solution = solve<2>(parameters);
  ASSERT_TRUE(solution.converged);
  EXPECT_EQ(solution.answer.poisson_solves, 0U);
  const auto [area, norm_squared] = volume_and_squared_norm(solution);
  EXPECT_NEAR(area, 2 - 1e-4, 1e-12);
  EXPECT_NEAR(norm_squared, 1, 1e-7);
}

TEST(Library, FlagCellsGiveAUsableSolutionOnATetrahedron)
{
  Parameters parameters;
  parameters.domain.shape = Shape::polytope;
  parameters.domain.vertices = {{0, 0, 0}, {2, 0, 0}, {0, 3, 0}, {1, 1, 2}};
  parameters.refinement.target_accuracy = 1e-3;
  const Solution<3> solution = solve<3>(parameters);
  ASSERT_TRUE(solution.converged);
  const auto [volume, norm_squared] = volume_and_squared_norm(solution);
  EXPECT_NEAR(volume, 2, 1e-12);
  EXPECT_NEAR(norm_squared, 1, 1e-5);
  EXPECT_NEAR(solution.u.linfty_norm(), -solution.answer.minimum, 1e-4);
}

TEST(Library, TheCallersTolerancesKeepThePapersIterationOnABox)
{
  Parameters parameters;
  parameters.domain.shape = Shape::box;
  parameters.refinement.maximum_cycles = 1;
  parameters.solver.maximum_iterations = 3;
  Options options;
  options.tolerance_sequence = [](unsigned int k, double /*residual*/) { return 0.5 / (k + 1); };
  EXPECT_GT(solve<2>(parameters, options).answer.poisson_solves, 0U);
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
    EXPECT_NEAR(solution.eigenvalue, disk / 16, *solution.answer.error_estimate);
    EXPECT_GT(triangulation->n_global_active_cells(), 12U);
    EXPECT_EQ(&solution.dof_handler->get_triangulation(), triangulation);
  }
}

TEST(Library, CurvedFlagCellsKeepTheirShape)
{
  Parameters parameters;
  parameters.domain.shape = Shape::level_set;
  parameters.domain.level_set = "x^2 + y^2 < 1 && y > 0";
  const auto [volume, norm_squared] = volume_and_squared_norm(solve<2>(parameters));
  EXPECT_NEAR(volume, M_PI / 2, 1e-9);
  EXPECT_NEAR(norm_squared, 1, 1e-6);
}

#if MAEIG_HAS_GMSH
TEST(Library, LeavesTheCallersGmshAlone)
{
  gmsh::initialize(0, nullptr, false);
  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::option::setNumber("Mesh.RecombineAll", 1);
  gmsh::model::add("the caller's");
  gmsh::model::geo::addPoint(1, 2, 3);
  gmsh::model::geo::synchronize();

  Parameters parameters;
  parameters.discretization.cells = Cells::simplex;
  parameters.discretization.mesh_size = {0.2};
  EXPECT_NEAR(solve<2>(parameters).eigenvalue, 7.49, 0.15);

  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities);
  double recombines = 0;
  gmsh::option::getNumber("Mesh.RecombineAll", recombines);
  EXPECT_EQ(std::pair(entities.size(), recombines), std::pair(std::size_t{1}, 1.0));
  gmsh::finalize();
}
#endif

TEST(Library, StopsAtTheTimeLimit)
{
  Parameters parameters;
  parameters.refinement.maximum_seconds = 1e-9;
  const Solution<2> solution = solve<2>(parameters);
  EXPECT_FALSE(solution.converged);
  EXPECT_EQ(solution.answer.outer_iterations, 1U);
}

TEST(Library, StopsWhenAskedAndRestarts)
{
  Parameters parameters;
  parameters.refinement.target_accuracy = 1e-9;
  parameters.output.directory =
      "restart-on-" + std::to_string(dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD));
  parameters.output.iterates = Iterates::none;
  Options options;
  bool has_had_enough = false;
  options.observer = [&](const Step &step) { has_had_enough = step.cycle == 1; };
  options.stop = [&] {
    return has_had_enough && dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
  };
  const Solution<2> stopped = solve<2>(parameters, options);
  EXPECT_EQ(stopped.reason, "stopped by the caller. Go on with Options::restart");
  ASSERT_EQ(stopped.cycles.size(), 2U);

  options.stop = {};
  options.restart = true;
  options.observer = [](const Step &step) { EXPECT_GE(step.cycle, 1U); };
  const Solution<2> resumed = solve<2>(parameters, options);
  EXPECT_TRUE(resumed.converged);
  EXPECT_NEAR(resumed.eigenvalue, disk, 1e-8);
  EXPECT_EQ(resumed.cycles[0].eigenvalue, stopped.cycles[0].eigenvalue);
  parameters.domain.semi_axes = {2};
  EXPECT_THROW(solve<2>(parameters, options), InputError);
}

TEST(Library, GivesUpItsSetUpWhenAsked)
{
  Parameters parameters;
  parameters.domain.level_set = "x^2 + y^2 < 1";
  Options options;
  options.stop = [] { return true; };
  const Solution<2> solution = solve<2>(parameters, options);
  EXPECT_EQ(solution.reason, "stopped by the caller");
  EXPECT_TRUE(std::isnan(solution.eigenvalue));
  EXPECT_EQ(solution.dof_handler, nullptr);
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

TEST(Library, TakesHalfSpacesAndASupportFunctionOfTheCallers)
{
  Parameters parameters;
  parameters.refinement.target_accuracy = 1e-4;
  parameters.domain.half_spaces = {{-1, 0, 0}, {0, -1, 0}, {2, 3, 6}};
  parameters.check();
  EXPECT_NEAR(solve<2>(parameters).answer.volume, 3, 1e-14);
  EXPECT_THROW(solve<3>(parameters), InputError);

  parameters.domain.half_spaces.clear();
  parameters.domain.support_values = [](const std::vector<double> &q) {
    std::vector<double> values;
    for (std::size_t k = 0; k < q.size(); k += 2)
      values.push_back(std::hypot(q[k], q[k + 1]) + std::abs(q[k]));
    return values;
  };
  EXPECT_NEAR(solve<2>(parameters).answer.volume, 4 + M_PI, 1e-5);
}

TEST(Library, StartsFromAnEarlierSolutionAndGivesItsHessian)
{
  Parameters parameters;
  parameters.problem = Problem::dirichlet;
  parameters.dirichlet.right_hand_side = "4";
  parameters.dirichlet.boundary_values = "1 + x";
  parameters.discretization.cells = Cells::lattice;
  parameters.refinement.target_accuracy = 1e-3;
  Options options;
  options.initial_function = solve<2>(parameters);
  for (const Cells cells : {Cells::lattice, Cells::hypercube}) {
    parameters.discretization.cells = cells;
    const Solution<2> solution = solve<2>(parameters, options);
    // u = x² + y² + x.
    const Evaluation<2> found = solution.evaluate({{0.3, 0.4}})[0];
    EXPECT_NEAR(found.u, 0.55, found.u_error);
    EXPECT_NEAR(found.gradient[0], 1.6, found.gradient_error);
    EXPECT_NEAR(found.hessian[1][1], 2, 1e-2);
    EXPECT_NEAR(solution.answer.minimum_point.at(0), -0.5, 1e-3);
    EXPECT_NEAR(solution.u.linfty_norm(), 2, 1e-2);
  }
  EXPECT_THROW(solve<3>({}, options), InputError);
}

TEST(Library, SolvesInFourDimensions)
{
  Parameters parameters;
  parameters.domain.shape = Shape::box;
  parameters.refinement.target_accuracy = 2e-2;
  const Solution<4> solution = solve<4>(parameters);
  // CUBE_4D of tests/program/references.py.
  EXPECT_NEAR(solution.eigenvalue, 515.31, *solution.answer.error_estimate);
  const dealii::Point<4> centre(dealii::Tensor<1, 4>({0.5, 0.5, 0.5, 0.5}));
  EXPECT_NEAR(solution.sample({centre})[0].u / solution.answer.minimum, 1, 0.1);
}

TEST(Library, TakesTheShapeThatItsEntriesDescribe)
{
  Parameters parameters;
  parameters.domain.vertices = {{0, 0}, {3, 0}, {0, 2}};
  parameters.refinement.target_accuracy = 1e-3;
  EXPECT_NEAR(solve<2>(parameters).answer.volume, 3, 1e-9);
  parameters.domain.shape = Shape::ellipsoid;
  EXPECT_NEAR(solve<2>(parameters).answer.volume, M_PI, 1e-6);
}
} // namespace
