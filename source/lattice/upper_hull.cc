#include <maeig/lattice/upper_hull.h>

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Regular_triangulation_2.h>
#include <CGAL/Regular_triangulation_3.h>
#include <CGAL/Triangulation_cell_base_with_info_3.h>
#include <CGAL/Triangulation_face_base_with_info_2.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>
#include <CGAL/Triangulation_vertex_base_with_info_3.h>

namespace maeig::exact
{
namespace
{
using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;

/// What differs between CGAL's two triangulations.
template <int dim>
struct Regular;

template <>
struct Regular<2>
{
  using Triangulation = CGAL::Regular_triangulation_2<
      Kernel, CGAL::Triangulation_data_structure_2<
                  CGAL::Triangulation_vertex_base_with_info_2<
                      unsigned int, Kernel, CGAL::Regular_triangulation_vertex_base_2<Kernel>>,
                  CGAL::Triangulation_face_base_with_info_2<
                      unsigned int, Kernel, CGAL::Regular_triangulation_face_base_2<Kernel>>>>;
  using Cell = Triangulation::Face_handle;
  using Side = Triangulation::Edge;
  using SortingTraits = CGAL::Spatial_sort_traits_adapter_2<Kernel, const Kernel::Point_2 *>;

  static Kernel::Point_2 point(const std::array<double, 2> &x) { return {x[0], x[1]}; }

  static Cell cell_at(const Triangulation::Vertex_handle vertex) { return vertex->face(); }

  auto cells() const { return triangulation.all_face_handles(); }

  void find_horizon(const Triangulation::Weighted_point &point, const Cell cell)
  {
    triangulation.get_boundary_of_conflicts(point, std::back_inserter(sides), cell);
  }

  Triangulation triangulation;
  std::vector<Side> sides;
};

template <>
struct Regular<3>
{
  using Triangulation = CGAL::Regular_triangulation_3<
      Kernel,
      CGAL::Triangulation_data_structure_3<
          CGAL::Triangulation_vertex_base_with_info_3<
              unsigned int, Kernel, CGAL::Regular_triangulation_vertex_base_3<Kernel>>,
          CGAL::Triangulation_cell_base_with_info_3<
              unsigned int, Kernel,
              CGAL::Regular_triangulation_cell_base_3<
                  Kernel, CGAL::Triangulation_cell_base_3<Kernel>, CGAL::Discard_hidden_points>>>>;
  using Cell = Triangulation::Cell_handle;
  using Side = Triangulation::Facet;
  using SortingTraits = CGAL::Spatial_sort_traits_adapter_3<Kernel, const Kernel::Point_3 *>;

  static Kernel::Point_3 point(const std::array<double, 3> &x) { return {x[0], x[1], x[2]}; }

  static Cell cell_at(const Triangulation::Vertex_handle vertex) { return vertex->cell(); }

  auto cells() const { return triangulation.all_cell_handles(); }

  void find_horizon(const Triangulation::Weighted_point &point, const Cell cell)
  {
    if (triangulation.side_of_power_sphere(cell, point) == CGAL::ON_BOUNDED_SIDE)
      triangulation.find_conflicts(point, cell, std::back_inserter(sides),
                                   CGAL::Emptyset_iterator());
  }

  Triangulation triangulation;
  std::vector<Side> sides;
};
} // namespace

template <int dim>
struct UpperHull<dim>::Cgal : Regular<dim>
{
  using Weighted = typename Regular<dim>::Triangulation::Weighted_point;

  explicit Cgal(const std::vector<Coordinates> &points) : points(points) {}

  /// CGAL lifts a point to |x|² less its weight. With weights this large the paraboloid only
  /// breaks ties, and no digit of a height is lost in adding it.
  void choose_scale(const std::vector<double> &heights)
  {
    constexpr int dominance = 100;
    const double highest = *std::max_element(heights.begin(), heights.end());
    scale = std::ldexp(1, dominance - (highest > 0 ? std::ilogb(highest) : 0));
  }

  Weighted weighted(const unsigned int index, const double height) const
  {
    // CGAL's exact numbers would fill the memory with it.
    if (!std::isfinite(scale * height))
      throw std::domain_error("a height on the lattice is not finite. Try Cells = hypercube.");
    return Weighted(this->point(points[index]), scale * height);
  }

  const std::vector<Coordinates> &points;
  double scale = 1;
  /// The point that was turned to, and a cell at or near it.
  unsigned int current = 0;
  typename Regular<dim>::Cell cell;
  std::vector<Facet> facets;
};

template <int dim>
UpperHull<dim>::UpperHull(const std::vector<Coordinates> &points,
                          const std::vector<double> &heights)
    : cgal(std::make_unique<Cgal>(points))
{
  cgal->choose_scale(heights);
  std::vector<std::pair<typename Cgal::Weighted, unsigned int>> input;
  input.reserve(points.size());
  for (unsigned int i = 0; i < points.size(); ++i)
    input.emplace_back(cgal->weighted(i, heights[i]), i);
  cgal->triangulation.insert(input.begin(), input.end());
  cgal->triangulation.infinite_vertex()->info() = none;
}

template <int dim>
UpperHull<dim>::~UpperHull() = default;

template <int dim>
std::vector<unsigned int> UpperHull<dim>::hidden(const unsigned int count) const
{
  std::vector<bool> is_visible(cgal->points.size());
  const auto &triangulation = cgal->triangulation;
  for (auto vertex = triangulation.finite_vertices_begin();
       vertex != triangulation.finite_vertices_end(); ++vertex)
    is_visible[vertex->info()] = true;

  std::vector<unsigned int> indices;
  std::vector<decltype(Cgal::point({}))> places;
  for (unsigned int i = 0; i < count; ++i)
    if (!is_visible[i]) {
      indices.push_back(i);
      places.push_back(Cgal::point(cgal->points[i]));
    }
  std::vector<std::ptrdiff_t> order(indices.size());
  std::iota(order.begin(), order.end(), 0);
  CGAL::hilbert_sort(order.begin(), order.end(), typename Cgal::SortingTraits(places.data()));
  std::vector<unsigned int> sorted(order.size());
  std::transform(order.begin(), order.end(), sorted.begin(), [&](auto k) { return indices[k]; });
  return sorted;
}

template <int dim>
auto UpperHull<dim>::turn_to(const unsigned int point) -> Simplex
{
  cgal->current = point;
  cgal->cell = cgal->triangulation.locate(cgal->weighted(point, 0), cgal->cell);
  Simplex simplex{};
  for (int k = 0; k <= dim; ++k)
    simplex[k] = cgal->cell->vertex(k)->info();
  return simplex;
}

template <int dim>
auto UpperHull<dim>::horizon(const double height) -> const std::vector<Facet> &
{
  cgal->sides.clear();
  cgal->find_horizon(cgal->weighted(cgal->current, height), cgal->cell);
  cgal->facets.clear();
  for (const auto &[cell, opposite] : cgal->sides) {
    Facet &facet = cgal->facets.emplace_back();
    for (int k = 0; k < dim; ++k)
      facet[k] = cell->vertex((opposite + 1 + k) % (dim + 1))->info();
  }
  return cgal->facets;
}

template <int dim>
void UpperHull<dim>::raise(const double height)
{
  const auto vertex = cgal->triangulation.insert(cgal->weighted(cgal->current, height), cgal->cell);
  if (vertex == decltype(vertex)())
    return;
  vertex->info() = cgal->current;
  cgal->cell = Cgal::cell_at(vertex);
}

template <int dim>
void UpperHull<dim>::list(const unsigned int count, std::vector<Simplex> &simplices,
                          std::vector<Simplex> &neighbours)
{
  // They are listed by their first points, so that a loop over them stays in the cache.
  std::vector<unsigned int> places(count + 1);
  std::vector<std::pair<typename Cgal::Cell, Simplex>> kept;
  kept.reserve(dim == 2 ? 2 * cgal->points.size() : 7 * cgal->points.size());
  for (const auto cell : cgal->cells()) {
    Simplex simplex{};
    for (int k = 0; k <= dim; ++k)
      simplex[k] = cell->vertex(k)->info();
    cell->info() = none;
    if (const auto [first, last] = std::minmax_element(simplex.begin(), simplex.end());
        *first < count && *last != none) {
      ++places[*first + 1];
      kept.emplace_back(cell, simplex);
    }
  }
  std::partial_sum(places.begin(), places.end(), places.begin());
  simplices.resize(kept.size());
  for (const auto &[cell, simplex] : kept)
    simplices[cell->info() = places[*std::min_element(simplex.begin(), simplex.end())]++] = simplex;
  neighbours.resize(kept.size());
  for (const auto &[cell, simplex] : kept)
    for (int k = 0; k <= dim; ++k)
      neighbours[cell->info()][k] = cell->neighbor(k)->info();
}

template class UpperHull<2>;
template class UpperHull<3>;
} // namespace maeig::exact
