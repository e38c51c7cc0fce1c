#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/geometry/convex/hull.h>
#include <maeig/geometry/meshing/mesh_repair.h>
#include <maeig/geometry/shapes/shapes.h>
#include <maeig/input/gmsh/msh_reader.h>
#include <maeig/input/parameters/wishes.h>

#include <cstdint>
#include <set>

namespace maeig::shapes
{
namespace
{
constexpr const char *mesh_entry = "Domain/Mesh file";

using Indices = std::vector<unsigned int>;

/// Format 2.2 lists a cell once for each physical group that it is in.
void drop_repeats(std::vector<Indices> &cells)
{
  // Equal cells have equal sums, and few others do.
  std::vector<std::pair<std::uint64_t, std::size_t>> by_sum;
  for (const Indices &cell : cells) {
    std::uint64_t sum = 0;
    for (const std::uint64_t v : cell)
      sum += (v * v + 12345) * v;
    by_sum.emplace_back(sum, by_sum.size());
  }
  std::sort(by_sum.begin(), by_sum.end());
  for (auto first = by_sum.begin(); first != by_sum.end(); ++first) {
    const Indices &cell = cells[first->second];
    for (auto next = first + 1;
         next != by_sum.end() && next->first == first->first && !cell.empty(); ++next)
      if (Indices &other = cells[next->second];
          std::is_permutation(cell.begin(), cell.end(), other.begin(), other.end()))
        other.clear();
  }
  cells.erase(std::remove(cells.begin(), cells.end(), Indices()), cells.end());
}

template <int dim>
std::vector<Point<dim>> in_own_space(const std::vector<Point<3>> &points)
{
  std::vector<Point<dim>> result(points.size());
  double extent = 0;
  double relief = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (unsigned int axis = 0; axis < 3; ++axis)
      if (axis < dim)
        result[i][axis] = points[i][axis];
      else
        relief = std::max(relief, std::abs(points[i][axis] - points[0][axis]) -
                                      1e-14 * std::abs(points[0][axis]));
    extent = std::max(extent, points[i].distance(points[0]));
  }
  if (!std::all_of(points.begin(), points.end(),
                   [](const Point<3> &point) { return point.norm() < 1e100; }))
    throw InputError(
        mesh_entry,
        "a node has a coordinate that is no number, or is beyond 1e100. Save the mesh again.");
  if (relief > 1e-9 * extent)
    throw InputError(mesh_entry,
                     "the mesh does not lie in a plane z = constant. Rotate it into the "
                     "x-y plane; for a solid, mesh its volume with gmsh -3.");
  return result;
}

/// Of a cell with so many corners. Gmsh numbers those of a prism and a pyramid, and the others are
/// in lexicographic order.
template <int dim>
const std::vector<Indices> &faces_of_a_cell(const std::size_t corners)
{
  static const std::map<std::size_t, std::vector<Indices>> faces =
      dim == 2
          ? decltype(faces){{3, {{0, 1}, {1, 2}, {2, 0}}}, {4, {{0, 1}, {1, 3}, {3, 2}, {2, 0}}}}
          : decltype(faces){{4, {{0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}}},
                            {5, {{0, 1, 2, 3}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}},
                            {6, {{0, 1, 2}, {3, 4, 5}, {0, 1, 3, 4}, {1, 2, 4, 5}, {0, 2, 3, 5}}},
                            {8,
                             {{0, 1, 2, 3},
                              {4, 5, 6, 7},
                              {0, 1, 4, 5},
                              {2, 3, 6, 7},
                              {0, 2, 4, 6},
                              {1, 3, 5, 7}}}};
  if (faces.count(corners) == 0)
    throw InputError(mesh_entry,
                     format("the mesh has a cell with %d corners. Save it with Gmsh's usual "
                            "elements.",
                            corners));
  return faces.at(corners);
}

/// The faces that belong to one cell only, whatever their tags.
template <int dim>
std::vector<std::vector<Point<dim>>> boundary_faces(const CoarseMesh<dim> &mesh)
{
  std::vector<std::array<unsigned int, 4>> faces;
  for (const Indices &cell : mesh.cells)
    for (const Indices &corners : faces_of_a_cell<dim>(cell.size())) {
      auto &face = faces.emplace_back(std::array{-1U, -1U, -1U, -1U});
      std::transform(corners.begin(), corners.end(), face.begin(), [&](auto v) { return cell[v]; });
      std::sort(face.begin(), face.end());
    }
  std::sort(faces.begin(), faces.end());

  std::vector<std::vector<Point<dim>>> boundary;
  for (std::size_t i = 0, copies = 1; i < faces.size(); i += copies) {
    for (copies = 1; i + copies < faces.size() && faces[i + copies] == faces[i];)
      ++copies;
    if (copies > 2)
      throw InputError(mesh_entry,
                       format("cells overlap near %s. Mesh each part of the domain once.",
                              point_text(mesh.vertices[faces[i][0]])));
    if (copies == 1) {
      std::vector<Point<dim>> &corners = boundary.emplace_back();
      for (const unsigned int v : faces[i])
        if (v != -1U)
          corners.push_back(mesh.vertices[v]);
    }
  }
  return boundary;
}

/// Each once.
template <int dim>
std::vector<Point<dim>> corners_of(const std::vector<std::vector<Point<dim>>> &faces)
{
  std::set<std::array<double, dim>> seen;
  std::vector<Point<dim>> corners;
  for (const std::vector<Point<dim>> &face : faces)
    for (const Point<dim> &corner : face) {
      std::array<double, dim> coordinates{};
      corner.unroll(coordinates.begin(), coordinates.end());
      if (seen.insert(coordinates).second)
        corners.push_back(corner);
    }
  return corners;
}

/// Each once, and in the user's coordinates.
template <int dim>
CoarseMesh<dim> cells_in(const std::string &path, const GmshCells &file, Notes &notes)
{
  if (file.dimension != dim)
    throw InputError(mesh_entry,
                     format("the mesh in '%1%' is %2%D, but Dimension = %3%. Set Dimension = %2%, "
                            "or mesh it with gmsh -%3%.",
                            path, file.dimension, dim));
  if (file.had_curved_cells)
    notes.warn(
        "The mesh has cells of second or higher order. Only their corner vertices are used.");
  CoarseMesh<dim> mesh{in_own_space<dim>(file.points), file.cells, {}};
  if (const std::size_t count = merge_duplicate_vertices(mesh); count > 0)
    notes.warn(format("%d duplicate nodes of the mesh were merged.", count));
  drop_repeats(mesh.cells);
  return mesh;
}

template <int dim>
bool has_one_usual_kind_of_cell(const CoarseMesh<dim> &mesh)
{
  const std::size_t corners = mesh.cells.front().size();
  return (corners == dim + 1 || corners == 1U << dim) &&
         std::all_of(mesh.cells.begin(), mesh.cells.end(),
                     [&](const Indices &cell) { return cell.size() == corners; });
}

/// The polytope within the @p faces of the boundary.
template <int dim>
Domain<dim> outline_of(std::vector<std::vector<Point<dim>>> faces, const AffineMap<dim> &frame,
                       const double target, Notes &notes)
{
  std::vector<Point<dim>> vertices;
  for (std::vector<Point<dim>> &face : faces) {
    face = frame.preimages(face);
    vertices.insert(vertices.end(), face.begin(), face.end());
  }
  const Hull<dim> hull(vertices);
  // How far nodes lie inside the hull shows how far rounding has moved others out.
  const std::optional<unsigned int> dent = hull.point_inside(vertices, 0);
  const double blur = dent ? 4 * hull.depth(vertices[*dent]) : 0;
  const auto is_in_a_valley = [&](const std::vector<Point<dim>> &face) {
    return hull.depth(mean_of_all(face)) > blur + 1e-9;
  };
  if (std::any_of(faces.begin(), faces.end(), is_in_a_valley))
    notes.warn("Some boundary faces of the mesh meet in valleys. The domain is their convex hull.");
  return simplified_polytope(frame, hull, target, blur);
}
} // namespace

template <int dim>
Domain<dim> mesh_file(const Parameters &parameters, Notes &notes)
{
  const std::string &path = parameters.domain.mesh_file;
  const auto file = parameters.domain.mesh ? parameters.domain.mesh
                                           : std::make_shared<const GmshCells>(read_msh(path));
  CoarseMesh<dim> mesh = cells_in<dim>(path, *file, notes);
  const std::vector<std::vector<Point<dim>>> faces = boundary_faces(mesh);
  const AffineMap<dim> frame = frame_of_boundary(mesh_entry, faces);
  if (uses_file_cells(parameters) && !has_one_usual_kind_of_cell(mesh))
    throw InputError(
        mesh_entry,
        format("'%s' has mixed cells, prisms or pyramids. Set Domain/Mesh use = outline. Or, "
               "for hypercubes only, set Mesh.SubdivisionAlgorithm = %d in Gmsh; for simplices "
               "only, drop "
               "Recombine and set Mesh.RecombineAll = 0.",
               path, dim - 1));
  mesh.vertices = frame.preimages(mesh.vertices);
  Domain<dim> domain = uses_file_cells(parameters)
                           ? Domain<dim>{frame, {}, std::move(mesh)}
                           : outline_of(faces, frame, parameters.refinement.target_accuracy, notes);
  domain.given_vertices = corners_of(faces);
  return domain;
}

MAEIG_INSTANTIATE_FUNCTION(mesh_file);
} // namespace maeig::shapes
