// The gap is rough, since the outline's reach has a crease at each of its edges, and so it needs
// many directions. But the reach of the set is mostly smooth. There a few searches give a model of
// it, and only what that misses is left to further ones.

#include <maeig/schemes/lattice/direction_grid.h>
#include <maeig/schemes/lattice/gap_sample.h>

#include <random>

namespace maeig
{
namespace
{
/// Rules of thumb. They decide what a sample costs; its error is measured.
struct GapTuning
{
  static constexpr double least_tiles = 1500;
  static constexpr std::size_t tiles_per_task = 128;
  static constexpr double least_cells_per_tile = 4;
  static constexpr double most_cells_per_tile = 1024;
  /// The deviation of the gap within a tile, over the widest gap.
  static constexpr double roughness = 0.15;
  /// The model serves where its defect is below this multiple of the error that a tile may have.
  static constexpr double largest_defect = 2;
  /// A search may leave this share of the accuracy open.
  static constexpr double share_of_slack = 0.5;
};

/// The reach of a set in the directions of a tile, from its support points at the corners.
template <int dim>
class ReachModel
{
public:
  using Grid = DirectionGrid<dim>;

  ReachModel(const Grid &grid, const std::size_t tile,
             const std::vector<SupportPoint<dim>> &at_corners)
  {
    for (unsigned int k = 0; k < Grid::corners_per_tile; ++k) {
      const std::size_t corner = grid.corner_of(tile, k);
      directions[k] = grid.direction_of(corner);
      points[k] = at_corners[corner].x;
      reaches[k] = directions[k] * points[k];
    }
  }

  /// How far the corners are from those of a quadratic function.
  double defect() const
  {
    double largest = 0;
    for (unsigned int a = 0; a < points.size(); ++a)
      for (unsigned int b = 0; b < a; ++b)
        largest = std::max(largest,
                           std::abs((points[a] - points[b]) * (directions[a] + directions[b])) / 2);
    return largest;
  }

  /// The direction at a @p place in the tile, and the reach there. A quadratic function lies
  /// halfway between its chords and its tangent planes.
  std::pair<Tensor<1, dim>, double> at(const typename Grid::Place &place) const
  {
    Tensor<1, dim> direction;
    Tensor<1, dim> point;
    double chord = 0;
    for (unsigned int k = 0; k < Grid::corners_per_tile; ++k) {
      double share = 1;
      for (unsigned int axis = 0; axis + 1 < dim; ++axis)
        share *= (k >> axis & 1U) != 0 ? place[axis] : 1 - place[axis];
      direction += share * directions[k];
      point += share * points[k];
      chord += share * reaches[k];
    }
    return {direction, (chord + direction * point) / 2};
  }

private:
  std::array<Tensor<1, dim>, Grid::corners_per_tile> directions;
  std::array<Tensor<1, dim>, Grid::corners_per_tile> points;
  std::array<double, Grid::corners_per_tile> reaches{};
};
} // namespace

/// Samples tiles that are close to each other.
template <int dim>
class GapSample<dim>::Sampler
{
public:
  Sampler(const Outline<dim> &outline, const double slack, const double largest_defect,
          const std::size_t seed)
      : hull(*outline.hull), set(outline.set), slack(slack), largest_defect(largest_defect),
        generator(seed)
  {}

  /// Draws the directions of a further tile. Two in each cell give the variance.
  void draw(const ReachModel<dim> &model, const double area, const unsigned int cells_across)
  {
    const bool trusts_model = model.defect() < largest_defect;
    const unsigned int cells = power_of(cells_across, dim - 1);
    for (unsigned int k = 0; k < 2 * cells; ++k) {
      const auto [direction, reach] = model.at(random_place(k / 2, cells_across));
      vertex = hull.farthest(direction, vertex);
      terms.push_back({direction, area / (2 * cells) * density(direction),
                       trusts_model ? std::optional(reach) : std::nullopt,
                       direction * hull.vertices[vertex], true});
    }
    for (unsigned int k = 0; k < 2 && trusts_model; ++k) {
      const auto [direction, reach] = model.at(random_place(0, 1));
      terms.push_back({direction, area / 2 * density(direction), std::nullopt, reach, false});
    }
    ends.push_back(terms.size());
  }

  /// Of all that were drawn. Their searches are made together.
  std::vector<Tile> tiles() const
  {
    std::vector<Tensor<1, dim>> directions;
    for (const Term &term : terms)
      if (!term.reach)
        directions.push_back(term.direction / term.direction.norm());
    const std::vector<SupportPoint<dim>> points = set.support_points(directions, slack);
    auto found = points.begin();
    const auto add = [&](const Term &term, Tile &tile) {
      const double doubt = term.reach ? 0 : term.direction.norm() * found->slack / 2;
      const double reach = term.reach ? *term.reach : term.direction * (found++)->x + doubt;
      const double gap = term.weight * (reach - term.inner_reach);
      tile.slack += term.weight * doubt;
      if (term.is_of_the_outline)
        tile.direction += (std::abs(gap) + 1e-30) * term.direction;
      return gap;
    };
    std::vector<Tile> done;
    std::size_t next = 0;
    for (const std::size_t end : ends) {
      Tile &tile = done.emplace_back();
      for (; next < end; next += 2) {
        const double first = add(terms[next], tile);
        const double second = add(terms[next + 1], tile);
        tile.gap += first + second;
        tile.variance += (first - second) * (first - second);
      }
      tile.direction /= tile.direction.norm();
    }
    return done;
  }

private:
  /// How much farther the set reaches than the outline, or than the model.
  struct Term
  {
    Tensor<1, dim> direction;
    double weight;
    /// By the model. Without it there is a search.
    std::optional<double> reach;
    double inner_reach;
    bool is_of_the_outline;
  };

  typename DirectionGrid<dim>::Place random_place(const unsigned int cell,
                                                  const unsigned int across)
  {
    const auto steps = on_winding_path<dim - 1>(cell, across);
    typename DirectionGrid<dim>::Place place{};
    for (unsigned int axis = 0; axis + 1 < dim; ++axis)
      place[axis] = (steps[axis] + generator() / (generator.max() + 1.0)) / across;
    return place;
  }

  /// From an area on the cube to a solid angle, and from a reach there to that of a unit direction.
  static double density(const Tensor<1, dim> &direction)
  {
    return 1 / power_of(direction.norm(), dim + 1);
  }

  const Hull<dim> &hull;
  const ConvexSet<dim> &set;
  double slack;
  double largest_defect;
  std::mt19937 generator;
  unsigned int vertex = 0;
  std::vector<Term> terms;
  /// Of the terms of each tile.
  std::vector<std::size_t> ends;
};

template <int dim>
GapSample<dim>::GapSample(const Outline<dim> &outline, const double accuracy)
    : widest(outline.widest_gap), team(outline.team)
{
  const DirectionGrid<dim> grid(std::max(GapTuning::least_tiles, outline.resolution));
  const double slack = GapTuning::share_of_slack * accuracy;
  const std::vector<SupportPoint<dim>> at_corners = outline.support_points(
      grid.n_corners(), [&](const std::size_t corner) { return grid.direction_of(corner); }, slack);

  const double sphere = 2 * std::pow(M_PI, dim / 2.0) / std::tgamma(dim / 2.0);
  const Span all{0, grid.n_tiles()};
  const double largest_defect = GapTuning::largest_defect * accuracy * std::sqrt(all.size());
  double deviation = GapTuning::roughness * outline.widest_gap / std::sqrt(2.0 * all.size());
  double cells = 1;
  for (bool is_first = true;; is_first = false) {
    // The error falls with this power of the cells.
    constexpr double power = 0.5 + 1.0 / (dim - 1);
    cells = std::clamp(cells * std::pow(Sampled::deviations * deviation / accuracy, 1 / power),
                       GapTuning::least_cells_per_tile, GapTuning::most_cells_per_tile);
    const auto across = static_cast<unsigned int>(std::ceil(std::pow(cells, 1.0 / (dim - 1))));
    const std::size_t length = GapTuning::tiles_per_task * outline.set.bulk.task_factor;
    tiles =
        team.collect_from_all<Tile>(all.n_blocks(length), [&](const std::size_t task, auto &done) {
          Sampler sampler(outline, slack, largest_defect, all.size() + task);
          const Span part = all.block(task, length);
          for (std::size_t tile = part.first; tile < part.end; ++tile)
            sampler.draw({grid, tile, at_corners}, grid.area_of(tile), across);
          done = sampler.tiles();
        });
    double variance = 0;
    for (const Tile &tile : tiles)
      variance += tile.variance;
    deviation = std::sqrt(variance) / sphere;
    if (!(Sampled::deviations * deviation > 2 * accuracy) || !is_first)
      return;
  }
}

template <int dim>
Sampled GapSample<dim>::integral(const Weight &weight) const
{
  constexpr std::size_t length = 4 * GapTuning::tiles_per_task;
  const Span all{0, tiles.size()};
  const auto [gap, variance, slack] = team.sum_over_blocks<3>(all, length, [&](const Span part) {
    const Weight own_weight = weight;
    std::array<double, 3> sums{};
    for (std::size_t index = part.first; index < part.end; ++index) {
      const Tile &tile = tiles[index];
      const double factor = own_weight(tile.direction);
      sums = {sums[0] + factor * tile.gap, sums[1] + factor * factor * tile.variance,
              sums[2] + std::abs(factor) * tile.slack};
    }
    return sums;
  });
  return {gap, Sampled::deviations * std::sqrt(variance) + slack};
}

MAEIG_INSTANTIATE_TO_4D(class GapSample);
} // namespace maeig
