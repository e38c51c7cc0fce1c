#pragma once

#include <maeig/schemes/lattice/outline.h>

namespace maeig
{
/// The gap of an outline over all unit directions, sampled once for any number of lattices. Every
/// rank has it, and all calls are collective.
template <int dim>
class GapSample
{
public:
  /// Gives the weight of a unit direction. It is asked for each close to the last.
  using Weight = std::function<double(const Tensor<1, dim> &)>;

  /// The mean gap is to be known to about that @p accuracy.
  GapSample(const Outline<dim> &outline, double accuracy);

  /// The integral of the gap times a weight, of which each task gets a copy.
  Sampled integral(const Weight &weight) const;

  /// Calls @p visit(direction, integral of the gap) for small patches that cover all directions.
  template <typename Visitor>
  void for_each_patch(const Visitor &visit) const
  {
    for (const Tile &tile : tiles)
      visit(tile.direction, tile.gap);
  }

  /// About the largest gap.
  const double widest;

private:
  /// Neighbouring directions, across which a weight is as good as linear.
  struct Tile
  {
    /// The mean, weighted by the gap.
    Tensor<1, dim> direction;
    /// Over the tile: the integral of the gap, its variance, and what the searches leave open.
    double gap = 0;
    double variance = 0;
    double slack = 0;
  };

  class Sampler;

  Team team;
  std::vector<Tile> tiles;
};
} // namespace maeig
