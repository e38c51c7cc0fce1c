#include <maeig/bounds/weighted_roof.h>
#include <maeig/lattice/starts.h>

namespace maeig
{
template <int dim>
WeightedRoof<dim>::WeightedRoof(const Hull<dim> &polytope, const double size,
                                const WeightedRoof *coarser)
    : safe(polytope, size), operators(std::make_shared<Lattice<dim>>(std::move(safe.lattice)), {},
                                      MPI_COMM_SELF, safe.weights),
      equation(operators), iteration(equation, operators, roof, true)
{
  iterate.u = operators.layout().new_vector();
  if (coarser != nullptr)
    start_from_roof(iterate.u, lattice(), coarser->roof);
  else
    start_from_faces(iterate.u, lattice(), polytope);
  iteration.start(iterate, coarser != nullptr ? coarser->iterate.eigenvalue : 1);
}

template <int dim>
void WeightedRoof<dim>::step()
{
  iteration.apply(iterate);
  equation.update_source(iterate);
}

template <int dim>
double WeightedRoof<dim>::shortfall() const
{
  double least = 1;
  for (unsigned int node = 0; node < lattice().n_nodes; ++node)
    least =
        std::min(least, iterate.invariant.local_element(node) / iterate.source.local_element(node));
  return 1 - least;
}

template <int dim>
proof::Certificate<dim> WeightedRoof<dim>::certificate() const
{
  proof::Certificate<dim> result;
  result.points = lattice().points;
  result.heights.assign(roof->heights.begin(), roof->heights.begin() + lattice().n_nodes);
  result.weights = safe.weights;
  result.simplices = roof->simplices;
  result.guests = safe.guests;
  result.centre = safe.centre;
  return result;
}

template class WeightedRoof<2>;
template class WeightedRoof<3>;
} // namespace maeig
