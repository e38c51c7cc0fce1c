// Times all sweeps of one lattice in the hull of 100 points, from its interpolated start to its
// answer, beside one regular triangulation of the same points by CGAL. Prints JSON.
// Usage: benchmark_sweeps LEVEL THREADS

#include "cgal_triangulation.h"

#include <maeig/base/runtime.h>
#include <maeig/schemes/lattice/lattice_sizes.h>
#include <maeig/schemes/lattice/placement.h>
#include <maeig/schemes/lattice/roof_iteration.h>

#include <random>

namespace
{
using namespace maeig;

std::shared_ptr<const Hull<3>> random_hull()
{
  std::mt19937 generator(1);
  std::vector<Point<3>> points(100);
  for (Point<3> &point : points) {
    for (unsigned int axis = 0; axis < 3; ++axis)
      point[axis] = std::normal_distribution()(generator);
    point /= point.norm();
  }
  return std::make_shared<Hull<3>>(round_frame(points)->preimages(points));
}
} // namespace

int main(int argc, char **argv)
{
  if (argc != 3)
    return 2;
  skip_mpi_probing_if_alone();
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, std::stoi(argv[2]));
  const Team team(MPI_COMM_SELF, std::stoi(argv[2]));
  const std::shared_ptr<const Hull<3>> hull = random_hull();

  const LatticeSize last{3, static_cast<unsigned int>(std::stoi(argv[1]))};
  constexpr double target = 1e-6;
  std::unique_ptr<LatticeOperators<3>> solved;
  Iterate iterate;
  iterate.eigenvalue = 1;
  for (LatticeSize size{3, 0}; size.level <= last.level; ++size.level) {
    auto operators = std::make_unique<LatticeOperators<3>>(
        std::make_shared<Lattice<3>>(hull, Placement<3>(*hull)(size.nodes()), team), AffineMap<3>(),
        team);
    iterate.u =
        solved ? operators->start_from(SmoothRoof<3>(solved->roof)) : operators->start_from_faces();
    const Equation equation(*operators);
    RoofIteration<3> iteration(equation, *operators, true);
    iteration.start(iterate, iterate.eigenvalue);
    do {
      iteration.apply(iterate);
      iteration.freeze_source(iterate);
    } while (std::abs(iteration.next_step(iterate).gain.eigenvalue) > size.largest_gain(target));
    solved = std::move(operators);
  }

  const Roof<3> &roof = solved->roof;
  std::vector<std::array<double, 4>> points(roof.lattice().n_nodes() + hull->vertices.size());
  for (unsigned int i = 0; i < points.size(); ++i) {
    // In the frame, where CGAL's sorting finds the neighbours.
    const Point<3> x = roof.lattice().to_frame(roof.lattice().point(i));
    points[i] = {x[0], x[1], x[2], roof.heights[i]};
  }
  std::printf("{\"nodes\": %u, \"sweeps\": %u, \"cuts\": %zu, \"cells\": %g, \"cgal\": %g}\n",
              roof.lattice().n_nodes(), roof.effort.sweeps, roof.effort.cuts, roof.effort.seconds,
              seconds_to_triangulate(points, team.n_threads));
}
