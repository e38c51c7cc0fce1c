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

protected:
  Hull<dim> hull;
  CornerCells corner_cells;
};

/// Adds the triangle (corner, a, b) as a quadrilateral whose side x = 0 is collapsed to the corner.
/// A cone with its tip there is then a polynomial in the cell's coordinates.
void add_collapsed_cell(MeshBuilder<2> &builder, const MeshBuilder<2>::Corner &corner,
                        const MeshBuilder<2>::Corner &a, const MeshBuilder<2>::Corner &b,
                        const Chart<2> &chart = {});
} // namespace maeig
