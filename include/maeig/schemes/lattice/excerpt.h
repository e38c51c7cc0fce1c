#pragma once

#include <maeig/schemes/lattice/smooth_roof.h>

namespace maeig
{
/// The part of a roof that a picture shows, as a smaller roof with so many dimensions.
template <int dim, int shown>
struct Excerpt
{
  /// The share of a node of the whole roof in the value at a node of this one.
  struct Share
  {
    unsigned int node;
    unsigned int original;
    double share;
  };

  /// A point of its lattice, in the frame of the whole.
  Point<dim> position(const unsigned int point) const
  {
    const Point<shown> x = roof.lattice().point(point);
    Point<dim> sum = origin;
    for (unsigned int k = 0; k < shown; ++k)
      sum += x[k] * steps[k];
    return sum;
  }

  Roof<shown> roof;
  /// Of all its nodes.
  std::vector<Share> shares;
  Point<dim> origin;
  std::array<Tensor<1, dim>, shown> steps;
};

/// Every so many nodes along each axis, within the @p sketch. Collective.
template <int dim>
Excerpt<dim, dim> thinned_roof(const Roof<dim> &whole,
                               const std::shared_ptr<const Hull<dim>> &sketch);

/// The slice through @p x on which the last coordinate of the user's is constant, with the
/// orientation of the others. The @p frame gives those. Collective.
Excerpt<4, 3> sliced_roof(const SmoothRoof<4> &whole, const AffineMap<4> &frame, Point<4> x,
                          const Team &team);
} // namespace maeig
