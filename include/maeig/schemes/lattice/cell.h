#pragma once

#include <maeig/base/cofactors.h>
#include <maeig/base/simd.h>

#include <cmath>
#include <cstdint>
#include <cstring>
#include <utility>
#include <vector>

namespace maeig
{
/// A polytope {p : normal·p ≥ level for each plane}, which is cut from a large simplex. Each corner
/// lies on d planes, and each plane has a bit for each corner on it. So a face of any dimension is
/// the AND of its planes, and a cut has no links to mend.
template <int dim>
class Cell
{
public:
  using Vector = std::array<double, dim>;
  using Planes = std::array<unsigned int, dim>;

  /// The first planes are those of the simplex.
  static constexpr unsigned int first_cut = dim + 1;

  /// Becomes a simplex around the cube from −size to size.
  void reset(const double size)
  {
    n_words = 1;
    n_planes = first_cut;
    Word &word = words[0];
    word.live = word.fresh = bit(first_cut) - 1;
    for (unsigned int v = 0; v <= dim; ++v) {
      word.on_plane[v] = word.live & ~bit(v);
      for (unsigned int k = 0; k < dim; ++k) {
        word.x[k][v] = k == v ? (2 * dim - 1) * size : -size;
        word.planes[v][k] = k < v ? k : k + 1;
      }
    }
  }

  enum class Effect { misses, cuts, empties };

  /// A plane has to cut deeper than the @p slack. Vectors have so many @p bytes.
  template <int bytes>
  [[gnu::always_inline]] Effect effect_of(const Vector &normal, const double level,
                                          const double slack)
  {
    Bits gone = 0;
    Bits kept = 0;
    for (unsigned int w = 0; w < n_words; ++w) {
      gone |= words[w].template mark_cut<bytes>(normal, level, slack);
      kept |= words[w].live & ~words[w].marked;
    }
    return gone == 0 ? Effect::misses : kept == 0 ? Effect::empties : Effect::cuts;
  }

  /// By the plane that has just been found to cut, which gets the next number.
  [[gnu::always_inline]] void cut()
  {
    if (n_words == 1)
      cut_marked<true>();
    else
      cut_marked<false>();
  }

  /// Whether it has far more corners than its planes allow. Cuts that rounding has made
  /// inconsistent multiply them.
  bool is_tangled() const
  {
    return n_words > 1 && n_words > 4 + power_of<double>(n_planes, dim / 2) / 16;
  }

  bool is_side(const unsigned int plane) const
  {
    Bits any = 0;
    for (unsigned int w = 0; w < n_words; ++w)
      any |= words[w].on_plane[plane];
    return any != 0;
  }

  /// Gives each new @p corner once.
  bool take_fresh(unsigned int &corner)
  {
    for (unsigned int w = 0; w < n_words; ++w)
      if (Bits &fresh = words[w].fresh; fresh != 0) {
        corner = width * w + lowest(fresh);
        fresh &= fresh - 1;
        return true;
      }
    return false;
  }

  void forget_fresh()
  {
    for (unsigned int w = 0; w < n_words; ++w)
      words[w].fresh = 0;
  }

  template <typename Visitor>
  void for_each_corner(const Visitor &visit) const
  {
    for (unsigned int w = 0; w < n_words; ++w)
      for (Bits rest = words[w].live; rest != 0; rest &= rest - 1)
        visit(width * w + lowest(rest));
  }

  /// Calls @p visit(from, to, its planes) once for each edge.
  template <typename Visitor>
  [[gnu::always_inline]] void for_each_edge(const Visitor &visit)
  {
    crossings.resize(std::max<std::size_t>(crossings.size(), dim * (width + 1) * n_words));
    Crossing *end = crossings.data();
    for (unsigned int w = 0; w < n_words; ++w)
      for (Bits rest = words[w].live; rest != 0; rest &= rest - 1)
        for (unsigned int other = w; other < n_words && end + dim <= &crossings.back(); ++other)
          end = list_edges(width * w + lowest(rest), other,
                           other == w ? rest & (rest - 1) : ~Bits{0}, end);
    for (const Crossing *edge = crossings.data(); edge != end; ++edge) {
      std::array<unsigned int, dim - 1> on;
      for (unsigned int k = 1; k < dim; ++k)
        on[k - 1] = planes_at(edge->from)[(edge->leaving + k) % dim];
      visit(edge->from, edge->to, on);
    }
  }

  Vector position(const unsigned int corner) const
  {
    Vector p;
    for (unsigned int k = 0; k < dim; ++k)
      p[k] = words[corner / width].x[k][corner % width];
    return p;
  }

  const Planes &planes_at(const unsigned int corner) const
  {
    return words[corner / width].planes[corner % width];
  }

  unsigned int any_corner() const { return first_on<false, 0>({}); }

  /// The area of the side in a @p plane, over the length of its @p normal.
  [[gnu::always_inline]] double weight(const unsigned int plane, const Vector &normal) const
  {
    unsigned int steepest = 0;
    for (unsigned int k = 1; k < dim; ++k)
      steepest = std::abs(normal[k]) > std::abs(normal[steepest]) ? k : steepest;
    return (n_words == 1 ? shadow<true>(plane, steepest) : shadow<false>(plane, steepest)) /
           (factorial_of(dim - 1) * std::abs(normal[steepest]));
  }

  unsigned int n_planes = 0;

private:
  using Bits = std::uint64_t;
  static constexpr unsigned int width = 64;

  static Bits bit(const unsigned int place) { return Bits{1} << place; }

  static unsigned int lowest(const Bits bits) { return __builtin_ctzll(bits); }

  /// The corners that share a word of bits. Most cells need only one.
  struct Word
  {
    template <int bytes>
    Bits mark_cut(const Vector &normal, const double level, const double slack)
    {
      using Pack = typename simd::Register<double, bytes>::Pack;
      using BitPack = typename simd::Register<Bits, bytes>::Pack;
      constexpr unsigned int lanes = bytes / sizeof(double);
      constexpr unsigned int group = 16;
      BitPack places{};
      for (unsigned int lane = 0; lane < lanes; ++lane)
        places[lane] = bit(lane);
      BitPack found{};
      for (unsigned int first = 0; first < width && live >> first != 0; first += group)
#pragma GCC unroll 8
        for (unsigned int v = first; v < first + group; v += lanes, places <<= lanes) {
          Pack sum = Pack{} - level;
          for (unsigned int k = 0; k < dim; ++k) {
            Pack coordinate;
            std::memcpy(&coordinate, &x[k][v], bytes);
            sum += normal[k] * coordinate;
          }
          std::memcpy(&room[v], &sum, bytes);
          found |= reinterpret_cast<BitPack>(sum < -slack) & places;
        }
      Bits all = 0;
      for (unsigned int lane = 0; lane < lanes; ++lane)
        all |= found[lane];
      return marked = all & live;
    }

    alignas(64) double x[dim][width] = {};
    /// Between each corner and the last plane that was tried.
    alignas(64) double room[width] = {};
    Planes planes[width] = {};
    Bits live = 0;
    Bits fresh = 0;
    Bits marked = 0;
    std::vector<Bits> on_plane = std::vector<Bits>(width);
  };

  /// An edge, as from a corner that is cut off to one that stays. It leaves that plane of the
  /// first.
  struct Crossing
  {
    unsigned int from;
    unsigned int to;
    unsigned int leaving;
  };

  /// Writes those from a @p corner to the @p wanted ones of word @p w, and returns where they @p
  /// end.
  [[gnu::always_inline]] Crossing *list_edges(const unsigned int corner, const unsigned int w,
                                              const Bits wanted, Crossing *end) const
  {
    const Planes planes = planes_at(corner);
    std::array<Bits, dim> on;
    for (unsigned int k = 0; k < dim; ++k)
      on[k] = words[w].on_plane[planes[k]];
#pragma GCC unroll 4
    for (unsigned int k = 0; k < dim; ++k) {
      Bits ends = wanted;
      for (unsigned int j = 1; j < dim; ++j)
        ends &= on[(k + j) % dim];
      // A branch here would be mispredicted half of the time.
      *end = {corner, width * w + lowest(ends | bit(width - 1)), k};
      end += ends != 0 ? 1 : 0;
    }
    return end;
  }

  /// With @p is_small the compiler knows that there is one word.
  template <bool is_small>
  [[gnu::always_inline]] void cut_marked()
  {
    const unsigned int count = is_small ? 1 : n_words;
    if (crossings.size() <= dim * width * count)
      crossings.resize(2 * dim * width * count);
    const unsigned int plane = n_planes++;
    for (unsigned int w = 0; w < count; ++w) {
      if (words[w].on_plane.size() <= plane)
        words[w].on_plane.resize(2 * plane);
      words[w].on_plane[plane] = 0;
    }

    Crossing *end = crossings.data();
    for (unsigned int w = 0; w < count; ++w) {
      Word &word = words[w];
      for (Bits rest = word.marked; rest != 0; rest &= rest - 1) {
        const Planes planes = word.planes[lowest(rest)];
        for (unsigned int k = 0; k < dim; ++k)
          word.on_plane[planes[k]] &= ~word.marked;
        for (unsigned int other = 0; other < count; ++other)
          end = list_edges(width * w + lowest(rest), other, ~words[other].marked, end);
        if (!is_small && end + dim * count >= crossings.data() + crossings.size()) {
          const std::size_t used = end - crossings.data();
          crossings.resize(2 * crossings.size());
          end = crossings.data() + used;
        }
      }
    }

    const Crossing *edge = crossings.data();
    for (unsigned int w = 0; edge != end; ++w) {
      if (w == n_words)
        add_word();
      Word &word = words[w];
      Bits unused = ~word.live;
      for (; unused != 0 && edge != end; unused &= unused - 1, ++edge)
        set_corner(word, lowest(unused), words[is_small ? 0 : edge->from / width],
                   words[is_small ? 0 : edge->to / width], *edge, plane);
      word.fresh |= ~(unused | word.live);
      word.live = ~unused;
    }
    for (unsigned int w = 0; w < count; ++w) {
      words[w].live &= ~words[w].marked;
      words[w].fresh &= ~words[w].marked;
    }
  }

  [[gnu::always_inline]] static void set_corner(Word &word, const unsigned int v,
                                                const Word &of_from, const Word &of_to,
                                                const Crossing &edge, const unsigned int plane)
  {
    const unsigned int from = edge.from % width;
    const unsigned int to = edge.to % width;
    const double room = of_to.room[to] > 0 ? of_to.room[to] : 0;
    const double share = room / (room - of_from.room[from]);
    for (unsigned int k = 0; k < dim; ++k) {
      word.x[k][v] = of_to.x[k][to] + share * (of_from.x[k][from] - of_to.x[k][to]);
      const unsigned int kept = of_from.planes[from][k];
      const unsigned int on = k == edge.leaving ? plane : kept;
      word.planes[v][k] = on;
      word.on_plane[on] |= bit(v);
    }
  }

  [[gnu::noinline]] void add_word()
  {
    if (words.size() == n_words)
      words.emplace_back();
    Word &word = words[n_words++];
    word.live = word.fresh = word.marked = 0;
    word.on_plane.assign(2 * n_planes, 0);
  }

  /// The lowest corner of the face in the first @p count @p planes, which must have one.
  template <bool is_small, unsigned int count>
  [[gnu::always_inline]] unsigned int first_on(const Planes &planes) const
  {
    for (unsigned int w = 0;; ++w) {
      Bits corners = count == 0 ? words[w].live : words[w].on_plane[planes[0]];
      for (unsigned int k = 1; k < count; ++k)
        corners &= words[w].on_plane[planes[k]];
      if (is_small || corners != 0)
        return width * w + lowest(corners);
    }
  }

  /// Gives the coordinates of a corner, all but one.
  template <bool is_small>
  struct Projector
  {
    std::array<double, dim - 1> operator()(const unsigned int corner) const
    {
      std::array<double, dim - 1> y;
      for (unsigned int k = 0; k + 1 < dim; ++k)
        y[k] = (is_small ? words->x[axes[k]][corner]
                         : words[corner / width].x[axes[k]][corner % width]) -
               origin[k];
      return y;
    }

    const Word *words;
    std::array<unsigned int, dim - 1> axes{};
    std::array<double, dim - 1> origin{};
  };

  /// (d − 1)! times the area of a side, seen along an @p axis. A chain of faces from the side down
  /// to a corner gives the simplex of their lowest corners, and these simplices tile the side.
  template <bool is_small>
  [[gnu::always_inline]] double shadow(const unsigned int plane, const unsigned int axis) const
  {
    Projector<is_small> project{words.data()};
    for (unsigned int k = 0; k + 1 < dim; ++k)
      project.axes[k] = k < axis ? k : k + 1;
    project.origin = project(first_on<is_small, 1>({plane}));
    double sum = 0;
    bool is_origin = true;
    for (unsigned int w = 0; w < (is_small ? 1 : n_words); ++w)
      for (Bits rest = words[w].on_plane[plane]; rest != 0; rest &= rest - 1) {
        if (std::exchange(is_origin, false))
          continue;
        const Planes &planes = words[w].planes[lowest(rest)];
        Planes chain{plane};
        for (unsigned int k = 1; k < dim; ++k)
          chain[k] = planes[k] == plane ? planes[0] : planes[k];
        Square<dim - 1> edges{project(width * w + lowest(rest))};
        sum += over_chains<1>(chain, edges, project);
      }
    return sum;
  }

  /// Those that begin with the first @p depth planes of the @p chain.
  template <unsigned int depth, bool is_small>
  [[gnu::always_inline]] double over_chains(const Planes &chain, Square<dim - 1> &edges,
                                            const Projector<is_small> &project) const
  {
    if constexpr (depth + 1 == dim) {
      return std::abs(determinant_of(edges));
    } else {
      double sum = 0;
#pragma GCC unroll 4
      for (unsigned int k = depth; k < dim; ++k) {
        Planes next = chain;
        std::swap(next[depth], next[k]);
        edges[depth] = project(first_on<is_small, depth + 1>(next));
        sum += over_chains<depth + 1>(next, edges, project);
      }
      return sum;
    }
  }

  std::vector<Word> words = std::vector<Word>(1);
  unsigned int n_words = 1;
  std::vector<Crossing> crossings;
};
} // namespace maeig
