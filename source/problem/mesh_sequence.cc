#include <maeig/base/collective.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/geometry/hull.h>
#include <maeig/geometry/meshed_domain.h>
#include <maeig/problem/mesh_sequence.h>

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

double unknowns_on(const double cells, const unsigned int dim, const unsigned int degree,
                   const bool simplices)
{
  return simplices ? cells / (dim == 2 ? 2 : 5) : cells * std::pow(degree, dim);
}

template <int dim>
MeshSequence<dim>::MeshSequence(const Parameters &parameters, MPI_Comm communicator,
                                dealii::Triangulation<dim> *given)
    : parameters(parameters), communicator(communicator), given(given)
{
  AffineMap<dim> frame;
  on_each_rank(communicator, [&] {
    if (given != nullptr) {
      if (given->is_mixed_mesh())
        throw InputError("the triangulation has mixed cells. Give one with cells of one kind.");
      frame = frame_of_boundary("triangulation", coarse_boundary(*given));
      source = given->all_reference_cells_are_hyper_cube() ? MeshSource::given_hypercubes
                                                           : MeshSource::given_simplices;
      return;
    }
    domain = make_domain<dim>(parameters);
    frame = domain->frame;
    if (parameters.domain.shape == Shape::mesh_file ||
        parameters.discretization.cells == Cells::hypercube)
      coarse = domain->coarse_mesh();
    else
      source = MeshSource::built_simplices;
    if (parameters.domain.shape == Shape::mesh_file)
      source = coarse.has_simplices() ? MeshSource::given_simplices : MeshSource::given_hypercubes;
  });

  // Even without normalization the solver works around the origin, where it loses no digits.
  to_user.offset = frame.offset;
  (normalizes_domain(parameters) ? to_user : to_solver).matrix = frame.matrix;
  boundary_error = frame.rounding_error();
  if (given != nullptr) {
    to_solver.matrix = invert(to_user.matrix);
    to_solver.offset = Point<dim>(-(to_solver.matrix * to_user.offset));
    return;
  }
  boundary_error += domain->boundary_error;
  warnings = domain->warnings;
  if (domain->is_ball)
    ball = to_solver;
  if (domain->volume)
    volume = *domain->volume * frame.determinant();
}

template <int dim>
std::unique_ptr<Mesh<dim>> MeshSequence<dim>::coarse_mesh(const unsigned int cycle) const
{
  if (given != nullptr)
    return std::make_unique<Mesh<dim>>(*given, to_solver);
  CoarseMesh<dim> cells = coarse;
  if (source == MeshSource::built_simplices)
    on_each_rank(communicator,
                 [&] { cells = domain->simplex_mesh(mesh_size_of_cycle(parameters, cycle)); });
  return std::make_unique<Mesh<dim>>(std::move(cells), to_solver, communicator);
}

template <int dim>
double MeshSequence<dim>::simplex_unknowns(const unsigned int cycle) const
{
  // An axis shorter than h still holds one layer of nodes.
  const double size = mesh_size_of_cycle(parameters, cycle);
  const double nodes_per_cube = dim == 2 ? 2 / std::sqrt(3) : 0.9;
  double nodes = nodes_per_cube * domain->volume.value_or(dim == 2 ? M_PI : 4 * M_PI / 3);
  for (unsigned int axis = 0; axis < dim; ++axis)
    nodes *= std::max(0.5, transpose(domain->frame.matrix)[axis].norm() / size);
  return nodes;
}

template <int dim>
void MeshSequence<dim>::check_size(const Plan &plan) const
{
  const bool is_meshed_by_size = source == MeshSource::built_simplices;
  const double cells = given != nullptr ? given->n_global_active_cells() : coarse.cells.size();
  const double unknowns =
      is_meshed_by_size ? simplex_unknowns(0)
                        : unknowns_on(cells * std::pow(1U << dim, plan.initial_refinements), dim,
                                      plan.first_degree, source == MeshSource::given_simplices);
  if (unknowns > parameters.refinement.maximum_unknowns)
    throw InputError(
        is_meshed_by_size                               ? "Discretization/Mesh size"
        : parameters.discretization.initial_refinements ? "Discretization/Initial refinements"
                                                        : "Refinement/Maximum unknowns",
        format("the first mesh would have about %.3g unknowns, more than Maximum unknowns = %d. "
               "Choose a coarser mesh or a lower degree, or raise that limit.",
               unknowns, parameters.refinement.maximum_unknowns));
}

template class MeshSequence<2>;
template class MeshSequence<3>;
} // namespace maeig
