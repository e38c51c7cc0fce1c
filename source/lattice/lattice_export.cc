#include <maeig/base/collective.h>
#include <maeig/discretization/node_numbering.h>
#include <maeig/discretization/user_geometry.h>
#include <maeig/domains/curved_domain.h>
#include <maeig/lattice/lattice_export.h>

namespace maeig
{
template <int dim>
NodeGrid<dim> grid_of(const Roof<dim> &roof, const LatticeOperators<dim> &operators)
{
  const Lattice<dim> &lattice = *roof.lattice;
  NodeGrid<dim> grid;
  grid.has_simplices = true;
  for (unsigned int index = 0; index < lattice.points.size(); ++index)
    grid.points.push_back(operators.position(index));
  grid.corners.reserve((dim + 1) * roof.simplices.size());
  for (const auto &simplex : roof.simplices)
    grid.corners.insert(grid.corners.end(), simplex.begin(), simplex.end());
  grid.subcells = {static_cast<unsigned int>(roof.simplices.size())};

  std::map<unsigned int, unsigned int> nearest;
  for (unsigned int node = 0; node < lattice.n_nodes; ++node)
    roof.for_each_edge(node, [&](const unsigned int vertex, double /*weight*/) {
      if (vertex < lattice.n_nodes)
        return;
      const Point<dim> &x = grid.points[vertex];
      unsigned int &donor = nearest.try_emplace(vertex, node).first->second;
      donor = x.distance(grid.points[node]) < x.distance(grid.points[donor]) ? node : donor;
    });
  grid.donors.assign(nearest.begin(), nearest.end());
  return grid;
}

template <int dim>
Field<dim> as_hypercube_field(const std::function<double(const Point<dim> &)> &u,
                              const double nodes, const Projection<dim> &project,
                              const AffineMap<dim> &frame, MPI_Comm communicator)
{
  constexpr unsigned int degree = 2;
  constexpr double most_nodes = 150000;
  Mesh<dim> mesh(CurvedDomain<dim>(frame, project).coarse_mesh(), {}, communicator);
  dealii::Triangulation<dim> &triangulation = mesh.triangulation();
  do
    triangulation.refine_global();
  while (triangulation.n_global_active_cells() * std::pow(2 * degree, dim) <
         std::min(2 * nodes, most_nodes));
  const auto dof_handler = std::make_shared<dealii::DoFHandler<dim>>(triangulation);
  const NodeLayout layout = number_nodes(*dof_handler, degree);

  std::vector<double> coordinates(dim * dof_handler->n_dofs());
  const auto placer = mesh.node_placer(degree);
  std::size_t index = 0;
  for (const auto &cell : triangulation.active_cell_iterators())
    if (cell->is_locally_owned()) {
      const unsigned int *cell_nodes = layout.nodes_of(index++);
      const auto position = placer(cell);
      for (unsigned int k = 0; k < layout.nodes_per_cell; ++k)
        if (cell_nodes[k] < layout.n_owned() && layout.kinds[cell_nodes[k]] == NodeKind::free) {
          double *x = &coordinates[dim * layout.partitioner->local_to_global(cell_nodes[k])];
          position(k).unroll(x, x + dim);
        }
    }
  sum_in_place(communicator, coordinates.data(), coordinates.size());
  std::vector<double> values(dof_handler->n_dofs());
  on_first_rank(communicator, [&] {
    for (std::size_t node = 0; node < values.size(); ++node)
      values[node] = u(to_point<dim>({&coordinates[dim * node], &coordinates[dim * node] + dim}));
  });
  sum_in_place(communicator, values.data(), values.size());

  Field<dim> field{mesh.share_triangulation(), dof_handler, {}, layout.new_vector()};
  std::copy_n(values.begin() + layout.partitioner->local_range().first, layout.n_owned(),
              field.values.begin());
  layout.zero_unless_free(field.values);
  field.values.update_ghost_values();
  field.mapping = move_to_user_coordinates(mesh, degree, frame);
  return field;
}

template NodeGrid<2> grid_of(const Roof<2> &, const LatticeOperators<2> &);
template NodeGrid<3> grid_of(const Roof<3> &, const LatticeOperators<3> &);
template Field<2> as_hypercube_field(const std::function<double(const Point<2> &)> &, double,
                                     const Projection<2> &, const AffineMap<2> &, MPI_Comm);
template Field<3> as_hypercube_field(const std::function<double(const Point<3> &)> &, double,
                                     const Projection<3> &, const AffineMap<3> &, MPI_Comm);
} // namespace maeig
