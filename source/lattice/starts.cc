#include <maeig/lattice/smooth_roof.h>
#include <maeig/lattice/starts.h>

namespace maeig
{
template <int dim>
void start_from_faces(Vector &u, const Lattice<dim> &lattice, const Hull<dim> &polytope)
{
  for (unsigned int node = 0; node < lattice.n_nodes; ++node) {
    const Point<dim> x = lattice.to_frame(lattice.point(node));
    double sum = 0;
    for (const auto &plane : polytope.face_planes())
      sum += plane.area * plane.offset * std::pow(plane.offset / plane.depth(x), 2);
    u.local_element(node) = -1 / std::sqrt(sum);
  }
}

template <int dim>
void start_from_roof(Vector &u, const Lattice<dim> &lattice,
                     std::shared_ptr<const Roof<dim>> coarser)
{
  const SmoothRoof<dim> smooth(std::move(coarser));
  for (unsigned int node = 0; node < lattice.n_nodes; ++node)
    u.local_element(node) = -smooth(lattice.to_frame(lattice.point(node))).u;
}

template void start_from_faces(Vector &, const Lattice<2> &, const Hull<2> &);
template void start_from_faces(Vector &, const Lattice<3> &, const Hull<3> &);
template void start_from_roof(Vector &, const Lattice<2> &, std::shared_ptr<const Roof<2>>);
template void start_from_roof(Vector &, const Lattice<3> &, std::shared_ptr<const Roof<3>>);
} // namespace maeig
