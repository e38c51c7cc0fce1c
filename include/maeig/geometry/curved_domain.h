#pragma once

#include <maeig/geometry/domain.h>

namespace maeig
{
/// A domain known by the points where rays from the origin of its frame leave it.
template <int dim>
class CurvedDomain : public Domain<dim>
{
public:
  /// @p corners are the polar angles, ascending, at which a 2D boundary has corners.
  CurvedDomain(const AffineMap<dim> &frame, Projection<dim> project,
               std::vector<double> corners = {}, CornerCells corner_cells = CornerCells::collapsed);

  CoarseMesh<dim> coarse_mesh() const override;
  CoarseMesh<dim> simplex_mesh(double size) const override;

  Projection<dim> project;

protected:
  std::vector<double> corners;
  CornerCells corner_cells;
};

inline Point<2> direction_at(const double angle)
{
  return {std::cos(angle), std::sin(angle)};
}

/// Maps the surface of [-1, 1]^dim to directions, with equal steps going to equal angles.
template <int dim>
Point<dim> equiangular(Point<dim> point)
{
  for (unsigned int axis = 0; axis < dim; ++axis)
    if (std::abs(point[axis]) != 1)
      point[axis] = std::tan(M_PI / 4 * point[axis]);
  return point;
}
} // namespace maeig
