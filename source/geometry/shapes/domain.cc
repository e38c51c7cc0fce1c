#include <maeig/geometry/convex/polytope_body.h>
#include <maeig/geometry/meshing/collapsed_cells.h>
#include <maeig/geometry/meshing/curved_mesher.h>
#include <maeig/geometry/meshing/polytope_mesher.h>
#include <maeig/geometry/shapes/domain.h>

namespace maeig
{
template <int dim>
CoarseMesh<dim> coarse_mesh_of(const Domain<dim> &domain, const bool regular)
{
  if (const FlatBoundary<dim> *flat = domain.flat())
    return regular && flat->is_box ? cartesian_cells<dim>() : hypercubes(*flat->hull, !regular);
  const CurvedBoundary<dim> *curved = domain.curved();
  if (curved == nullptr)
    return *domain.cells();
  if constexpr (dim == 2) {
    if (!regular && !curved->corners.empty())
      return curved_fan(curved->project, curved->corners);
  } else if (!regular && curved->faces) {
    return collapsed_cells(curved->faces);
  }
  return core_and_shell(curved->project);
}

template <int dim>
CoarseMesh<dim> simplex_mesh_of(const Domain<dim> &domain, const double size)
{
  if constexpr (dim == 2)
    return mesh_outline(domain.flat()
                            ? sides_of(*domain.flat()->hull)
                            : arcs_between(domain.curved()->project, domain.curved()->corners),
                        domain.frame, size);
  else
    return domain.flat() ? mesh_polyhedron(*domain.flat()->hull, domain.frame, size)
                         : mesh_curved_solid(domain.curved()->project, domain.frame, size);
}

template <int dim>
std::shared_ptr<const Body<dim>> body_of(const Domain<dim> &domain)
{
  if (domain.flat())
    return std::make_shared<PolytopeBody<dim>>(*domain.flat()->hull);
  return domain.curved() ? domain.curved()->faces : nullptr;
}

template <int dim>
std::vector<double> distances_outside(const Domain<dim> &domain,
                                      const std::vector<Point<dim>> &points)
{
  const std::vector<Point<dim>> ends = domain.flat() ? points : domain.set.projected(points);
  std::vector<double> distances(points.size());
  for (std::size_t k = 0; k < points.size(); ++k)
    distances[k] =
        domain.flat() ? -domain.flat()->hull->depth(points[k]) : points[k].norm() - ends[k].norm();
  return distances;
}

MAEIG_INSTANTIATE_FUNCTION(coarse_mesh_of);
MAEIG_INSTANTIATE_FUNCTION(simplex_mesh_of);
MAEIG_INSTANTIATE_FUNCTION(body_of);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(distances_outside);
} // namespace maeig
