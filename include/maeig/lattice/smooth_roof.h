#pragma once

#include <maeig/lattice/roof.h>
#include <maeig/sample.h>

namespace maeig
{
/// A roof with its creases rounded off: the continuous function with the same heights at the nodes
/// that is exact for quadratic ones. It is in the coordinates of the frame.
template <int dim>
class SmoothRoof
{
public:
  explicit SmoothRoof(std::shared_ptr<const Roof<dim>> roof);

  /// The height and the slope. Beyond the vertices it goes on linearly, down to 0. It is quickest
  /// for a point close to the last.
  Sample<dim> operator()(const Point<dim> &x) const;

private:
  std::shared_ptr<const Roof<dim>> roof;
  Tensor<2, dim> from_frame;
  /// At the nodes.
  std::vector<Tensor<1, dim>> slopes;
  mutable unsigned int last_simplex = 0;
};
} // namespace maeig
