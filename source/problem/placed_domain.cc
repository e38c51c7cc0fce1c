#include <maeig/errors.h>
#include <maeig/geometry/meshing/mesh_repair.h>
#include <maeig/problem/placed_domain.h>

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace maeig
{
namespace
{
/// The coarse cells are on every rank, and outline the domain.
template <int dim>
std::vector<std::vector<Point<dim>>>
coarse_boundary(const dealii::Triangulation<dim> &triangulation)
{
  std::vector<std::vector<Point<dim>>> faces;
  if (triangulation.n_levels() > 0)
    for (const auto &cell : triangulation.cell_iterators_on_level(0))
      for (const auto &face : cell->face_iterators())
        if (face->at_boundary()) {
          std::vector<Point<dim>> &vertices = faces.emplace_back();
          for (const unsigned int v : face->vertex_indices())
            vertices.push_back(face->vertex(v));
        }
  return faces;
}
} // namespace

template <int dim>
PlacedDomain<dim>::PlacedDomain(const Parameters &parameters, TriangulationIn<dim> &triangulation)
    : given(&triangulation),
      source(given->all_reference_cells_are_hyper_cube() ? MeshSource::given_hypercubes
                                                         : MeshSource::given_simplices)
{
  if (given->is_mixed_mesh())
    throw InputError("the triangulation has mixed cells. Give one with cells of one kind.");
  place(parameters, frame_of_boundary("triangulation", coarse_boundary(*given)));
  to_solver.matrix = invert(to_user.matrix);
  to_solver.offset = Point<dim>(-(to_solver.matrix * to_user.offset));
}

template <int dim>
PlacedDomain<dim>::PlacedDomain(const Parameters &parameters, Domain<dim> domain)
    : shape(std::make_shared<const Domain<dim>>(std::move(domain)))
{
  if (shape->cells())
    source = shape->cells()->has_simplices() ? MeshSource::given_simplices
                                             : MeshSource::given_hypercubes;
  else if (parameters.discretization.cells == Cells::simplex)
    source = MeshSource::built_simplices;
  place(parameters, shape->frame);
  boundary_error = boundary_error + shape->blur + shape->boundary_error;
  if (!shape->cells())
    contains = [shape = shape, to_solver = to_solver,
                // A point that was typed with ten digits still lies on the boundary.
                tolerance = 1e-9 + 2 * boundary_error](const std::vector<Point<dim>> &points) {
      std::vector<Point<dim>> in_frame = to_solver.preimages(points);
      // Points at the centre or far away are moved to where rays are safe.
      for (Point<dim> &x : in_frame)
        if (const double norm = x.norm(); !(norm > 1e-3 && norm < 1e3))
          x = (norm < 1 ? 1e-3 : 1e3) * Point<dim>::unit_vector(0);
      std::vector<bool> are_inside;
      for (const double distance : distances_outside(*shape, in_frame))
        are_inside.push_back(distance <= tolerance);
      return are_inside;
    };
  if (shape->curved() && shape->curved()->is_sphere)
    ball = to_solver;
  if (shape->volume)
    volume = *shape->volume * shape->frame.determinant();
}

template <int dim>
void PlacedDomain<dim>::place(const Parameters &parameters, const AffineMap<dim> &frame)
{
  // Even without normalization the solver works around the origin, where it loses no digits.
  to_user.offset = frame.offset;
  if (!normalizes_domain(parameters)) {
    to_solver.matrix = frame.matrix;
  } else if (hessian_order_of(parameters) == dim) {
    to_user.matrix = frame.matrix;
  } else {
    const double size = std::pow(frame.determinant(), 1.0 / dim);
    to_user.matrix *= size;
    to_solver.matrix = frame.matrix / size;
  }
  boundary_error = frame.rounding_error();
}

MAEIG_INSTANTIATE(struct PlacedDomain);
template PlacedDomain<4>::PlacedDomain(const Parameters &, Domain<4>);
} // namespace maeig
