#include <maeig/geometry/polytope_domain.h>
#include <maeig/geometry/simplex_mesher.h>

namespace maeig
{
namespace
{
template <int dim>
using Corner = typename MeshBuilder<dim>::Corner;

/// The mean of some points, named by their indices.
template <int dim>
Corner<dim> centre_of(const std::vector<Point<dim>> &points, std::vector<unsigned int> indices)
{
  std::sort(indices.begin(), indices.end());
  return {{indices.begin(), indices.end()}, mean(points, indices)};
}

/// The copy of @p corner that the cells along the line toward @p other share.
template <int dim>
Corner<dim> toward(Corner<dim> corner, const Corner<dim> &other)
{
  corner.name.push_back(-1);
  corner.name.insert(corner.name.end(), other.name.begin(), other.name.end());
  return corner;
}

/// The part of @p simplex nearest to its vertex @p first, as a hypercube.
template <int dim>
std::vector<Corner<dim>> corner_part(const std::vector<Point<dim>> &points,
                                     const std::vector<unsigned int> &simplex, const unsigned int first)
{
  std::vector<Corner<dim>> corners;
  for (unsigned int v = 0; v < (1U << dim); ++v) {
    std::vector<unsigned int> subset{simplex[first]};
    for (unsigned int axis = 0; axis < dim; ++axis)
      if ((v >> axis & 1U) != 0)
        subset.push_back(simplex[(first + 1 + axis) % (dim + 1)]);
    corners.push_back(centre_of(points, subset));
  }
  return corners;
}

void add_kite(MeshBuilder<2> &builder, const std::vector<Corner<2>> &kite, const bool collapse)
{
  if (collapse) {
    add_collapsed_cell(builder, kite[0], kite[1], kite[3]);
    add_collapsed_cell(builder, kite[0], kite[2], kite[3]);
  } else {
    builder.add_cell(kite);
  }
}

CoarseMesh<2> hypercubes(const Hull<2> &polygon, const bool collapse)
{
  const std::vector<Point<2>> &vertices = polygon.vertices;
  const unsigned int n = vertices.size();
  double shortest_edge = std::numeric_limits<double>::infinity();
  for (const std::vector<unsigned int> &edge : polygon.faces)
    shortest_edge = std::min(shortest_edge, vertices[edge[0]].distance(vertices[edge[1]]));

  // A fan from a short edge to the centre would be a sliver, whose Hessian drowns in rounding.
  constexpr double shortest_edge_of_a_fan = 0.1;
  MeshBuilder<2> builder;
  if (shortest_edge >= shortest_edge_of_a_fan) {
    for (unsigned int v = 0; v < n; ++v)
      add_kite(builder, {centre_of(vertices, {v}), centre_of(vertices, {v, (v + 1) % n}),
                         centre_of(vertices, {v, (v + n - 1) % n}), Corner<2>{}}, collapse);
  } else {
    const CoarseMesh<2> triangles = graded_triangles(polygon);
    for (const std::vector<unsigned int> &triangle : triangles.cells)
      for (unsigned int v = 0; v < 3; ++v)
        add_kite(builder, corner_part(triangles.vertices, triangle, v), collapse && triangle[v] < n);
  }
  return builder.mesh;
}

/// The hexahedron V + a[(E − V) + b[(F − E) + c(C − F)]], with the centre C at the origin.
void add_collapsed_cell(MeshBuilder<3> &builder, const Corner<3> &vertex, const Corner<3> &edge, const Corner<3> &face)
{
  const Corner<3> centre{};
  std::vector<Corner<3>> corners{toward<3>(edge, face), face, edge, centre};
  std::vector<Corner<3>> cell;
  for (const Corner<3> &far : corners) {
    cell.push_back(toward<3>(vertex, far));
    cell.push_back(far);
  }
  builder.add_cell(cell);
}

CoarseMesh<3> hypercubes(const Hull<3> &polyhedron, const bool collapse)
{
  std::vector<Point<3>> points = polyhedron.vertices;
  const unsigned int centre = points.size();
  points.emplace_back();

  MeshBuilder<3> builder;
  for (const std::vector<unsigned int> &face : polyhedron.faces) {
    const unsigned int face_centre = points.size();
    points.push_back(mean(points, face));
    for (std::size_t i = 0; i < face.size(); ++i) {
      const std::vector<unsigned int> edge{face[i], face[(i + 1) % face.size()]};
      if (collapse)
        for (const unsigned int vertex : edge)
          add_collapsed_cell(builder, centre_of(points, {vertex}), centre_of(points, edge), centre_of(points, {face_centre}));
      else
        for (unsigned int v = 0; v < 4; ++v)
          builder.add_cell(corner_part(points, {edge[0], edge[1], face_centre, centre}, v));
    }
  }
  return builder.mesh;
}
} // namespace

void add_collapsed_cell(MeshBuilder<2> &builder, const Corner<2> &corner, const Corner<2> &a,
                        const Corner<2> &b, const Chart<2> &chart)
{
  builder.add_cell({toward<2>(corner, a), a, toward<2>(corner, b), b}, chart);
}

template <int dim>
PolytopeDomain<dim>::PolytopeDomain(const AffineMap<dim> &frame, Hull<dim> hull, const CornerCells corner_cells)
    : hull(std::move(hull)), corner_cells(corner_cells)
{
  this->frame = frame;
  this->volume = this->hull.volume();
}

template <int dim>
CoarseMesh<dim> PolytopeDomain<dim>::coarse_mesh() const
{
  return hypercubes(hull, corner_cells == CornerCells::collapsed);
}

template <int dim>
CoarseMesh<dim> PolytopeDomain<dim>::simplex_mesh(const double size) const
{
  if constexpr (dim == 3) {
    return mesh_polyhedron(hull, this->frame, size);
  } else {
    std::vector<Arc> sides;
    for (const std::vector<unsigned int> &edge : hull.faces)
      sides.emplace_back([a = hull.vertices[edge[0]], b = hull.vertices[edge[1]]](const double t) { return a + t * (b - a); });
    return mesh_outline(sides, this->frame, size);
  }
}

template class PolytopeDomain<2>;
template class PolytopeDomain<3>;
} // namespace maeig
