#include <maeig/base/simd.h>
#include <maeig/schemes/lattice/cell.h>
#include <maeig/schemes/lattice/cell_kernel.h>
#include <maeig/schemes/lattice/polygon_sum.h>

namespace maeig
{
namespace
{
/// The sums of the d steps at a corner, with these signs, that may lead to a node that cuts it off.
/// Left out are each step itself, and those that lead away from two or more and along none. In 4D
/// the rarer ones cost more than the check that they would spare.
template <int dim>
struct Trials
{
  constexpr Trials()
  {
    for (unsigned int pattern = 1; pattern < most; ++pattern) {
      int forward = 0;
      int backward = 0;
      for (unsigned int k = 0, rest = pattern; k < dim; ++k, rest /= 3) {
        signs[count][k] = rest % 3 == 2 ? -1 : static_cast<int>(rest % 3);
        forward += signs[count][k] > 0 ? 1 : 0;
        backward += signs[count][k] < 0 ? 1 : 0;
      }
      count += forward + backward <= (dim < 4 || backward == 1 ? 3 : 2) &&
                       (forward == 0) == (forward + backward == 1)
                   ? 1
                   : 0;
    }
  }

  static constexpr unsigned int most = power_of(3U, dim);
  int signs[most][dim] = {};
  unsigned int count = 0;
};

/// What a thread keeps from cell to cell.
template <int dim>
struct Bench
{
  struct Plane
  {
    std::array<double, dim> normal;
    double rise;
    /// From the place of the node to that of the point; 0 for a vertex.
    unsigned int step;
    unsigned int point;
  };

  Cell<dim> cell;
  std::vector<Plane> planes;
  PolygonSum polygons;
  /// Points that were tried, by their last digits.
  std::array<unsigned int, 128> tried;
};

/// Cuts one cell, with vectors of so many @p bytes.
template <int dim, int bytes>
class Cutter
{
public:
  [[gnu::always_inline]] static void run(Bench<dim> *bench, const Heights<dim> *heights,
                                         const unsigned int node,
                                         const std::vector<unsigned int> *candidates,
                                         NodeCell<dim> *result)
  {
    Cutter(*bench, *heights, node, result->height).finish(*candidates, *result);
  }

private:
  using Plane = typename Bench<dim>::Plane;
  static constexpr unsigned int none = Lattice<dim>::none;
  static constexpr Trials<dim> trials{};

  Cutter(Bench<dim> &bench, const Heights<dim> &heights, const unsigned int node,
         const double height)
      : bench(bench), cell(bench.cell), heights(heights), lattice(*heights.lattice), node(node),
        n_nodes(lattice.n_nodes()), place(lattice.place(lattice.nodes[node])),
        x(lattice.coordinates(node)), height(height), last_vertex(n_nodes)
  {}

  void finish(const std::vector<unsigned int> &candidates, NodeCell<dim> &result)
  {
    double steepest = 0;
    for (std::size_t k = 0; k < std::min<std::size_t>(candidates.size(), 2 * dim); ++k)
      steepest = std::max(steepest, heights[candidates[k]] - height);
    // Rounding grows with the first simplex, so that is as small as it may be.
    double size = 2 * height + 4 * steepest + 1e-9 * heights[heights.top];
    // A face with more than d vertices makes corners degenerate, so a cut has to pass rounding.
    double slack_per_size = 4e-15;
    for (unsigned int attempts_left = 8;; --attempts_left) {
      slack = slack_per_size * size;
      cut_from(size, candidates, result.n_closed);
      // No slope is steeper than the height over the margin.
      const bool is_too_small = !cell.is_tangled() && is_open() &&
                                (!is_empty || size * Lattice<dim>::margin < 2 * height);
      if (is_too_small && attempts_left > 0)
        size *= 32;
      else if ((describe(result) && !cell.is_tangled()) || attempts_left == 0)
        return;
      else
        slack_per_size *= 5;
    }
  }

  /// Whether the first simplex still bounds the cell.
  bool is_open() const
  {
    bool any = false;
    for (unsigned int plane = 0; plane < Cell<dim>::first_cut; ++plane)
      any |= cell.is_side(plane);
    return any;
  }

  Plane plane_of(const unsigned int point) const
  {
    Plane plane{{}, -height, 0, point};
    if (point < n_nodes) {
      const typename Lattice<dim>::Node &y = lattice.nodes[point];
      for (unsigned int k = 0; k < dim; ++k)
        plane.normal[k] = y[k] - x[k];
      const unsigned int at = lattice.place(y);
      plane.rise += heights.at_place[at];
      plane.step = at - place;
    } else {
      for (unsigned int k = 0; k < dim; ++k)
        plane.normal[k] = lattice.vertices[point - n_nodes][k] - x[k];
    }
    return plane;
  }

  void cut_from(const double size, const std::vector<unsigned int> &candidates,
                const std::size_t n_closed)
  {
    cell.reset(size);
    bench.tried.fill(none);
    bench.planes.assign(Cell<dim>::first_cut, {{}, 0, 0, none});
    is_empty = false;
    n_suspects = 0;
    // One call of clip() keeps the code small enough for the processor's cache.
    for (std::size_t next = 0; !is_empty && !cell.is_tangled(); ++next) {
      if (next == n_closed && next > 0 && !is_open())
        cell.forget_fresh();
      // Cells that agree cover the slopes a whole number of times. With the highest node, only one
      // cell holds the slope 0, and so they cover them once.
      const unsigned int point = next < candidates.size()    ? candidates[next]
                                 : next == candidates.size() ? heights.top
                                                             : next_suspect();
      if (point == none)
        return;
      clip(point);
    }
  }

  void clip(const unsigned int point)
  {
    const unsigned int earlier = std::exchange(bench.tried[point % bench.tried.size()], point);
    if (earlier == point || point == node)
      return;
    const Plane plane = plane_of(point);
    double length = 0;
    for (unsigned int k = 0; k < dim; ++k)
      length += std::abs(plane.normal[k]);
    const auto effect = cell.template effect_of<bytes>(plane.normal, plane.rise, slack * length);
    if (effect == Cell<dim>::Effect::misses ||
        (earlier != none && std::any_of(bench.planes.begin(), bench.planes.end(),
                                        [&](const Plane &other) { return other.point == point; })))
      return;
    // Member by member, since a copy of the whole would wait for the stores of its parts.
    Plane &kept = bench.planes.emplace_back();
    for (unsigned int k = 0; k < dim; ++k)
      kept.normal[k] = plane.normal[k];
    kept.rise = plane.rise;
    kept.step = plane.step;
    kept.point = point;
    is_empty = effect == Cell<dim>::Effect::empties;
    if (!is_empty)
      cell.cut();
  }

  /// A point that seems to cut off a corner which has not been looked at.
  unsigned int next_suspect()
  {
    for (unsigned int corner = 0; n_suspects == 0;)
      if (cell.take_fresh(corner))
        look_at(corner);
      else
        return none;
    return suspects[--n_suspects];
  }

  /// Each trial compares heights, and needs no geometry.
  void look_at(const unsigned int corner)
  {
    std::array<unsigned int, dim> steps;
    std::array<double, dim> rises;
    bool has_only_nodes = true;
    for (unsigned int k = 0; k < dim; ++k) {
      const Plane &plane = bench.planes[cell.planes_at(corner)[k]];
      steps[k] = plane.step;
      rises[k] = plane.rise;
      if (plane.step == 0) {
        has_only_nodes = false;
        rises[k] = 0;
        last_vertex = plane.point != none ? plane.point : last_vertex;
      }
    }
    const auto place_of = [&](const unsigned int trial) {
      unsigned int at = place;
      for (unsigned int k = 0; k < dim; ++k)
        at += trials.signs[trial][k] * steps[k];
      return lattice.within_box(at);
    };
    const auto lead_of = [&](const unsigned int trial) {
      double level = 0;
      for (unsigned int k = 0, terms = 0; k < dim; ++k)
        if (const int sign = trials.signs[trial][k]; sign != 0)
          level = terms++ == 0 ? sign * rises[k] : level + sign * rises[k];
      return heights.at_place[place_of(trial)] - level;
    };
    std::array<double, trials.count> leads;
    // Several maxima at once, since each waits for the one before.
    std::array<double, 3> most{};
#pragma GCC unroll 64
    for (unsigned int trial = 0; trial < trials.count; ++trial) {
      leads[trial] = lead_of(trial);
      most[trial % 3] = std::max(leads[trial], most[trial % 3]);
    }
    if (const double best = std::max({most[0], most[1], most[2]}); best > height + slack) {
      unsigned int likeliest = 0;
      for (unsigned int trial = 0; trial < trials.count; ++trial)
        likeliest = leads[trial] == best ? trial : likeliest;
      suspects[n_suspects++] = lattice.node_at[place_of(likeliest)];
    }
    if (!has_only_nodes)
      suspects[n_suspects++] = last_vertex =
          lattice.lowest_vertex(cell.position(corner), last_vertex);
  }

  /// Returns false if rounding has left the cell with sides that do not close.
  bool describe(NodeCell<dim> &result) const
  {
    result.sides.clear();
    result.corners.clear();
    result.mass = 0;
    std::array<double, dim> opening{};
    double surface = 0;
    const std::array<double, dim> apex = cell.position(cell.any_corner());
    if constexpr (dim == 4)
      if (!is_empty)
        bench.polygons.measure(cell, bench.planes);
    for (unsigned int number = Cell<dim>::first_cut; number < cell.n_planes && !is_empty;
         ++number) {
      if (!cell.is_side(number))
        continue;
      const Plane &plane = bench.planes[number];
      double weight = 0;
      if constexpr (dim == 4)
        weight = bench.polygons.weights[number];
      else
        weight = cell.weight(number, plane.normal);
      result.mass += weight * std::max(dot(plane.normal, apex) - plane.rise, 0.0) / dim;
      for (unsigned int k = 0; k < dim; ++k) {
        opening[k] += weight * plane.normal[k];
        surface += weight * std::abs(plane.normal[k]);
      }
      // They come in the order of their last weights, which is nearly right.
      std::size_t rank = result.sides.size();
      result.sides.emplace_back();
      for (; rank > 0 && result.sides[rank - 1].weight < weight; --rank)
        result.sides[rank] = result.sides[rank - 1];
      result.sides[rank] = {plane.point, weight};
    }
    if (result.mass == 0) {
      result.sides.clear();
      for (std::size_t number = bench.planes.size(); number-- > Cell<dim>::first_cut;)
        result.sides.push_back({bench.planes[number].point, 0});
      return true;
    }
    if (result.lists_corners)
      cell.for_each_corner([&](const unsigned int corner) {
        auto &points = result.corners.emplace_back();
        for (unsigned int k = 0; k < dim; ++k)
          points[k] = bench.planes[cell.planes_at(corner)[k]].point;
      });
    return dot(opening, opening) <= 1e-8 * surface * surface;
  }

  Bench<dim> &bench;
  Cell<dim> &cell;
  const Heights<dim> &heights;
  const Lattice<dim> &lattice;
  const unsigned int node;
  const unsigned int n_nodes;
  const unsigned int place;
  const std::array<double, dim> x;
  const double height;
  double slack = 0;
  /// If so, the cell is left as it was before the last plane.
  bool is_empty = false;
  unsigned int last_vertex;
  /// Of the last corner: a node, and a vertex.
  std::array<unsigned int, 2> suspects{};
  unsigned int n_suspects = 0;
};

template <int dim>
struct CutterIn
{
  template <int bytes>
  using Type = Cutter<dim, bytes>;
};
} // namespace

template <int dim>
void NodeCell<dim>::cut(const Heights<dim> &heights, const unsigned int node,
                        const std::vector<unsigned int> &candidates, const std::size_t closed)
{
  height = heights[node];
  n_closed = closed;
  cut_at_height(heights, node, candidates);
}

template <int dim>
void NodeCell<dim>::cut_at_height(const Heights<dim> &heights, const unsigned int node,
                                  const std::vector<unsigned int> &candidates)
{
  thread_local Bench<dim> bench;
  simd::run_fastest<CutterIn<dim>::template Type>(&bench, &heights, node, &candidates, this);
}

/// Newton's method for the root of the mass, which is concave in the height, within a bracket.
template <int dim>
void NodeCell<dim>::lift(const Heights<dim> &heights, const unsigned int node,
                         std::vector<unsigned int> &candidates, const double goal)
{
  constexpr unsigned int most_trials = 60;
  n_closed = 0;
  double low = height;
  double high = HUGE_VAL;
  double step = 0.1 * std::pow(goal, 1.0 / dim);
  double next = height + step;
  for (unsigned int trial = 0; trial < most_trials; ++trial) {
    // Without a plane that once has cut, the mass would not grow with the height.
    for (const Side &side : sides)
      if (std::find(candidates.begin(), candidates.end(), side.point) == candidates.end()) {
        candidates.push_back(side.point);
        high = mass > goal ? high : HUGE_VAL;
      }
    height = next;
    cut_at_height(heights, node, candidates);
    if (mass > 0.05 * goal && mass < 2 * goal)
      return;
    double growth = 0;
    for (const Side &side : sides)
      growth += side.weight;
    (mass < goal ? low : high) = height;
    next = mass > 0 ? height + dim * mass / growth * (std::pow(goal / mass, 1.0 / dim) - 1) : low;
    if (!(next > low && next < high))
      next = high < HUGE_VAL ? (low + high) / 2 : low + (step *= 3);
  }
}

MAEIG_INSTANTIATE_TO_4D(struct NodeCell);
} // namespace maeig
