#include <maeig/geometry/polygon_mesher.h>
#include <maeig/geometry/polytope_body.h>
#include <maeig/geometry/polytope_domain.h>
#include <maeig/geometry/simplex_mesher.h>

namespace maeig
{
namespace
{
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
                                     const std::vector<unsigned int> &simplex,
                                     const unsigned int first)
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

CoarseMesh<2> hypercubes(const Hull<2> &polygon, const bool collapse)
{
  const std::vector<Point<2>> &vertices = polygon.vertices;
  if (collapse)
    return mesh_polygon(vertices);
  MeshBuilder<2> builder;
  for (unsigned int v = 0, n = vertices.size(); v < n; ++v)
    builder.add_cell({centre_of(vertices, {v}),
                      centre_of(vertices, {v, (v + 1) % n}),
                      centre_of(vertices, {v, (v + n - 1) % n}),
                      {}});
  return builder.mesh;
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
        for (const unsigned int vertex : edge) {
          // The hexahedron V + a[(E − V) + b[(F − E) + c(C − F)]].
          const Corner<3> e = centre_of(points, edge);
          const Corner<3> f = centre_of(points, {face_centre});
          add_collapsed_cells(builder, centre_of(points, {vertex}),
                              {toward<3>(e, f), f, e, Corner<3>{}}, fan_layers);
        }
      else
        for (unsigned int v = 0; v < 4; ++v)
          builder.add_cell(corner_part(points, {edge[0], edge[1], face_centre, centre}, v));
    }
  }
  return builder.mesh;
}
} // namespace

template <int dim>
void add_collapsed_cells(MeshBuilder<dim> &builder, const Corner<dim> &tip,
                         const std::vector<Corner<dim>> &base, const unsigned int layers,
                         const Chart<dim> &chart)
{
  for (unsigned int layer = 0; layer < layers; ++layer) {
    std::vector<Corner<dim>> cell;
    for (const Corner<dim> &far : base)
      for (const unsigned int level : {layer, layer + 1}) {
        Corner<dim> &corner = cell.emplace_back(toward<dim>(tip, far));
        corner.name.push_back(-2 - static_cast<int>(level));
        corner.point += (far.point - tip.point) * (1.0 * level / layers);
        if (level == layers)
          corner = far;
      }
    const Chart<dim> part = [=](Point<dim> x) {
      x[0] = (layer + x[0]) / layers;
      return chart(x);
    };
    builder.add_cell(cell, chart ? part : chart);
  }
}

template <int dim>
PolytopeDomain<dim>::PolytopeDomain(const AffineMap<dim> &frame, Hull<dim> hull,
                                    const CornerCells corner_cells)
    : hull(std::move(hull)), corner_cells(corner_cells)
{
  this->frame = frame;
  this->volume = this->hull.volume();
}

template <int dim>
CoarseMesh<dim> PolytopeDomain<dim>::coarse_mesh() const
{
  return hypercubes(hull, corner_cells != CornerCells::regular);
}

template <int dim>
CoarseMesh<dim> PolytopeDomain<dim>::simplex_mesh(const double size) const
{
  if constexpr (dim == 3) {
    return mesh_polyhedron(hull, this->frame, size);
  } else {
    std::vector<Arc> sides;
    for (const std::vector<unsigned int> &edge : hull.faces)
      sides.emplace_back([a = hull.vertices[edge[0]], b = hull.vertices[edge[1]]](const double t) {
        return a + t * (b - a);
      });
    return mesh_outline(sides, this->frame, size);
  }
}

template <int dim>
std::shared_ptr<const Body<dim>> PolytopeDomain<dim>::body() const
{
  return std::make_shared<PolytopeBody<dim>>(hull);
}

template void add_collapsed_cells(MeshBuilder<2> &, const Corner<2> &,
                                  const std::vector<Corner<2>> &, unsigned int, const Chart<2> &);
template class PolytopeDomain<2>;
template class PolytopeDomain<3>;
} // namespace maeig
