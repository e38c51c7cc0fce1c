#pragma once

#include <maeig/geometry/domain.h>
#include <maeig/geometry/hull.h>

namespace maeig
{
/// A domain with flat faces.
template <int dim>
class PolytopeDomain : public Domain<dim>
{
public:
  /// @p hull is given in @p frame, and has the origin inside.
  PolytopeDomain(const AffineMap<dim> &frame, Hull<dim> hull, CornerCells corner_cells);

  CoarseMesh<dim> coarse_mesh() const override;
  CoarseMesh<dim> simplex_mesh(double size) const override;
  std::shared_ptr<const Body<dim>> body() const override;

protected:
  Hull<dim> hull;
  CornerCells corner_cells;
};

/// Adds the cone from @p tip to @p base as hypercubes in layers along x. The side x = 0 is
/// collapsed to the tip, which makes a function that is a cone there a polynomial in the cell's
/// coordinates.
template <int dim>
void add_collapsed_cells(MeshBuilder<dim> &builder, const typename MeshBuilder<dim>::Corner &tip,
                         const std::vector<typename MeshBuilder<dim>::Corner> &base,
                         unsigned int layers, const Chart<dim> &chart = {});

/// In a cone that reaches the centre, u varies most along the rays from the tip. A second layer
/// gains about as much as refining in all directions.
inline constexpr unsigned int fan_layers = 2;
} // namespace maeig
