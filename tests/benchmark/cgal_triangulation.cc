#include "cgal_triangulation.h"

#include <maeig/base/stopwatch.h>

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Regular_triangulation_3.h>
#include <tbb/task_arena.h>

namespace
{
using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;

template <typename Concurrency>
using Triangulation = CGAL::Regular_triangulation_3<
    Kernel, CGAL::Triangulation_data_structure_3<
                CGAL::Regular_triangulation_vertex_base_3<Kernel>,
                CGAL::Regular_triangulation_cell_base_3<
                    Kernel, CGAL::Triangulation_cell_base_3<Kernel>, CGAL::Discard_hidden_points>,
                Concurrency>>;
} // namespace

double seconds_to_triangulate(const std::vector<std::array<double, 4>> &points,
                              const unsigned int threads)
{
  // With weights this large, CGAL's paraboloid only breaks ties.
  constexpr double scale = 0x1p100;
  std::vector<Kernel::Weighted_point_3> input;
  CGAL::Bbox_3 box;
  for (const auto &[x, y, z, height] : points) {
    input.emplace_back(Kernel::Point_3(x, y, z), scale * height);
    box += input.back().point().bbox();
  }
  const maeig::Stopwatch clock;
  if (threads == 1) {
    const Triangulation<CGAL::Sequential_tag> triangulation(input.begin(), input.end());
    return clock.seconds();
  }
  return tbb::task_arena(static_cast<int>(threads)).execute([&] {
    Triangulation<CGAL::Parallel_tag>::Lock_data_structure locks(box, 50);
    const Triangulation<CGAL::Parallel_tag> triangulation(input.begin(), input.end(), &locks);
    return clock.seconds();
  });
}
