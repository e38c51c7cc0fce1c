// A cell that misses a cut is too large, and disagrees with some neighbour about the area of their
// common side. So cells are cut again, in rounds, until L is symmetric. Within a round each cell
// sees only what was there before it, and the result does not depend on who cuts which.

#include <maeig/base/collective.h>
#include <maeig/base/stopwatch.h>
#include <maeig/errors.h>
#include <maeig/schemes/lattice/roof.h>

#include <map>

namespace maeig
{
namespace
{
/// Rules of thumb, which the unit tests try against an exact triangulation.
struct SweepTuning
{
  /// Two weights agree to this share of the larger, and to that of the heaviest at the node.
  static constexpr float agreement = 1e-6F;
  static constexpr float sliver = 1e-8F;
  /// A new side that takes less of the mass than this is rounding.
  static constexpr double least_loss = 1e-12;
  /// Rounding swamps the edges of a node with less than this share of the mass that it wants.
  static constexpr double faint_share = 1e-4;
  /// A lift takes its mass from the neighbours, and may hide them. So each round asks for less.
  static constexpr double share_per_round = 0.7;
  static constexpr unsigned int rounds_with_lifts = 40;
  static constexpr unsigned int most_rounds = 2000;
};

template <int dim>
SystemError failure(const std::string &cause)
{
  return SystemError(
      cause + (has_meshes(dim) ? ". Try Cells = hypercube." : ". Try other Initial refinements."));
}

/// The cell of `from` has tried the node `to`, and their side has this weight or none.
struct Claim
{
  unsigned int from;
  unsigned int to;
  float weight;
};

/// The cell of `node` is to try the `informant` and its neighbours.
struct Doubt
{
  bool operator<(const Doubt &other) const
  {
    return std::pair(node, informant) < std::pair(other.node, other.informant);
  }

  bool operator==(const Doubt &other) const
  {
    return node == other.node && informant == other.informant;
  }

  unsigned int node;
  unsigned int informant;
};

struct Lift
{
  unsigned int node;
  double height;
};

template <int dim>
class Sweep
{
public:
  Sweep(Roof<dim> &roof, const std::vector<double> &wanted_masses)
      : roof(roof), team(roof.team), lattice(roof.lattice()), wanted_masses(wanted_masses),
        errands(roof.n_blocks()), is_lifted(lattice.n_nodes())
  {}

  void run()
  {
    team.for_each(errands.size(), [&](const std::size_t block) { cut_all(block); });
    for (round = 1;; ++round) {
      const std::vector<Doubt> doubts = find_doubts();
      if (!roof.checks_symmetry || !on_any_rank(team.communicator, !doubts.empty()))
        return;
      if (round == SweepTuning::most_rounds)
        throw failure<dim>("the cells of the lattice do not settle");
      hand_out(doubts);
      team.for_each(busy.size(), [&](const std::size_t k) { cut_again(busy[k]); });
    }
  }

private:
  /// What a block has to do in a round, and what comes of it.
  struct Errand
  {
    std::vector<Doubt> doubts;
    /// The points that the doubts suggest, and where those of each end.
    std::vector<unsigned int> hints;
    std::vector<unsigned int> hint_ends;
    /// Nodes that claim all their edges, and claims beside those.
    std::vector<unsigned int> changed;
    std::vector<Claim> denials;
    /// For other ranks to judge.
    std::vector<Claim> abroad;
    std::vector<Lift> lifts;
    std::size_t cuts = 0;
  };

  /// Cuts cells of one block, and writes its rows anew.
  class Writer
  {
  public:
    Writer(Sweep &sweep, const std::size_t block)
        : sweep(sweep), roof(sweep.roof), errand(sweep.errands[block]), old(roof.blocks[block]),
          next(roof.nodes_of(block).first)
    {
      rows.starts.assign(1, 0);
      rows.edges.clear();
    }

    /// By the `candidates`.
    void cut(const unsigned int node, const std::size_t n_closed = 0)
    {
      keep_rows_before(node);
      cell.cut(roof.heights, node, candidates, n_closed);
      const double goal = sweep.goal_for(node);
      if (goal > 0 && cell.mass <= SweepTuning::faint_share * goal) {
        cell.lift(roof.heights, node, candidates, goal);
        errand.lifts.push_back({node, cell.height});
      }
      roof.masses[node - roof.own.first] = cell.mass;
      const double per_unit = 1 / roof.weight_unit;
      for (const auto &[point, weight] : cell.sides)
        rows.edges.push_back({point, static_cast<float>(weight * per_unit)});
      rows.starts.push_back(rows.edges.size());
      ++next;
      ++errand.cuts;
    }

    bool has_side(const unsigned int point) const
    {
      return cell.mass > 0 && std::any_of(cell.sides.begin(), cell.sides.end(),
                                          [&](const auto &side) { return side.point == point; });
    }

    void finish(const unsigned int end)
    {
      keep_rows_before(end);
      old.starts = rows.starts;
      old.edges = rows.edges;
    }

    static inline thread_local NodeCell<dim> cell;
    static inline thread_local std::vector<unsigned int> candidates;

  private:
    void keep_rows_before(const unsigned int end)
    {
      for (; next < end; ++next) {
        const EdgeRow row = roof.edges_of(next);
        rows.edges.insert(rows.edges.end(), row.begin(), row.end());
        rows.starts.push_back(rows.edges.size());
      }
    }

    static inline thread_local EdgeRows rows;
    Sweep &sweep;
    Roof<dim> &roof;
    Errand &errand;
    EdgeRows &old;
    unsigned int next;
  };

  double goal_for(const unsigned int node) const
  {
    return wanted_masses.empty() ? 0 : share * wanted_masses[node - roof.own.first];
  }

  /// Each cell starts from its own last neighbours, or from the steps of the node before it.
  void cut_all(const std::size_t block)
  {
    const Span nodes = roof.nodes_of(block);
    const bool is_new = roof.blocks[block].starts.empty();
    Writer writer(*this, block);
    std::vector<unsigned int> &candidates = Writer::candidates;
    for (unsigned int node = nodes.first; node < nodes.end; ++node) {
      candidates.clear();
      if (!is_new) {
        for (const Edge &edge : roof.edges_of(node))
          candidates.push_back(edge.to);
      } else if (node > nodes.first) {
        const unsigned int shift =
            lattice.place(lattice.nodes[node]) - lattice.place(lattice.nodes[node - 1]);
        for (const auto &side : Writer::cell.sides)
          if (side.point < lattice.n_nodes())
            if (const unsigned int moved = lattice.node_at[lattice.within_box(
                    lattice.place(lattice.nodes[side.point]) + shift)];
                moved != Lattice<dim>::none)
              candidates.push_back(moved);
      }
      if (candidates.size() <= dim)
        lattice.add_nodes_around(lattice.nodes[node], candidates);
      writer.cut(node);
      errands[block].changed.push_back(node);
    }
    writer.finish(nodes.end);
  }

  void cut_again(const std::size_t block)
  {
    Errand &errand = errands[block];
    Writer writer(*this, block);
    std::vector<unsigned int> &candidates = Writer::candidates;
    for (std::size_t first = 0, end = 0; first < errand.doubts.size(); first = end) {
      const unsigned int node = errand.doubts[first].node;
      bool is_news = false;
      for (; end < errand.doubts.size() && errand.doubts[end].node == node; ++end)
        is_news = is_news || is_lifted[errand.doubts[end].informant];
      const EdgeRow before = roof.edges_of(node);
      candidates.clear();
      for (const Edge &edge : before)
        candidates.push_back(edge.to);
      candidates.insert(candidates.end(),
                        errand.hints.begin() + (first == 0 ? 0 : errand.hint_ends[first - 1]),
                        errand.hints.begin() + errand.hint_ends[end - 1]);
      const double mass_before = roof.mass(node);
      const std::size_t lifts_before = errand.lifts.size();
      writer.cut(node, is_news ? 0 : before.end() - before.begin());

      const auto is_new = [&](const auto &side) { return find(before, side.point) == nullptr; };
      if (is_news || errand.lifts.size() > lifts_before ||
          (roof.mass(node) < (1 - SweepTuning::least_loss) * mass_before &&
           (roof.mass(node) == 0 ||
            std::any_of(Writer::cell.sides.begin(), Writer::cell.sides.end(), is_new)))) {
        errand.changed.push_back(node);
        for (const Edge &edge : before)
          if (edge.to < lattice.n_nodes() && edge.weight > 0 && !writer.has_side(edge.to))
            errand.denials.push_back({node, edge.to, 0});
      }
      for (std::size_t k = first; k < end; ++k)
        if (const unsigned int informant = errand.doubts[k].informant;
            informant != node && !writer.has_side(informant))
          errand.denials.push_back({node, informant, 0});
    }
    writer.finish(roof.nodes_of(block).end);
    errand.doubts = {};
    errand.hints = {};
    errand.hint_ends = {};
  }

  static const Edge *find(const EdgeRow &row, const unsigned int point)
  {
    // With no early exit to mispredict, the loads of several rows overlap.
    const Edge *found = nullptr;
    for (const Edge &edge : row)
      found = edge.to == point ? &edge : found;
    return found;
  }

  /// Of two areas of one side, the larger is certainly wrong.
  void judge(const Claim &claim, std::vector<Doubt> &doubts) const
  {
    if (is_lifted[claim.from] || is_lifted[claim.to]) {
      doubts.insert(doubts.end(), {{claim.to, claim.from}, {claim.from, claim.to}});
      return;
    }
    const EdgeRow row = roof.edges_of(claim.to);
    const Edge *back = find(row, claim.from);
    const float weight = back != nullptr ? back->weight : 0;
    if (std::abs(weight - claim.weight) >
        SweepTuning::agreement * weight + SweepTuning::sliver * row.first->weight)
      doubts.push_back(back == nullptr || weight > claim.weight ? Doubt{claim.to, claim.from}
                                                                : Doubt{claim.from, claim.to});
  }

  /// Gives the nodes their new heights, and returns the doubts that follow from that alone.
  std::vector<Doubt> apply_lifts()
  {
    for (const Lift &lift : lifts)
      is_lifted[lift.node] = false;
    lifts.clear();
    for (Errand &errand : errands) {
      lifts.insert(lifts.end(), errand.lifts.begin(), errand.lifts.end());
      errand.lifts.clear();
      roof.effort.cuts += std::exchange(errand.cuts, 0);
    }
    lifts = team.joined(std::move(lifts));
    std::vector<Doubt> doubts;
    Heights<dim> &heights = roof.heights;
    for (const auto &[node, height] : lifts) {
      is_lifted[node] = true;
      const bool is_top = height > heights[heights.top];
      heights.set(node, height);
      const unsigned int stale = is_top ? std::exchange(heights.top, node) : node;
      if (roof.own.contains(stale))
        doubts.push_back({stale, node});
    }
    share = round < SweepTuning::rounds_with_lifts ? share * SweepTuning::share_per_round : 0;
    return doubts;
  }

  /// Those of this rank's nodes.
  std::vector<Doubt> find_doubts()
  {
    std::vector<Doubt> doubts = apply_lifts();
    busy.clear();
    for (std::size_t block = 0; block < errands.size(); ++block)
      if (!errands[block].changed.empty() || !errands[block].denials.empty())
        busy.push_back(block);
    const std::vector<Doubt> found =
        team.collect<Doubt>(busy.size(), [&](const std::size_t k, std::vector<Doubt> &part) {
          Errand &errand = errands[busy[k]];
          const auto file = [&](const Claim &claim) {
            if (roof.own.contains(claim.to))
              judge(claim, part);
            else
              errand.abroad.push_back(claim);
          };
          for (const Claim &claim : std::exchange(errand.denials, {}))
            file(claim);
          for (const unsigned int node : std::exchange(errand.changed, {}))
            for (const Edge &edge : roof.edges_of(node))
              if (edge.to < lattice.n_nodes() && edge.weight > 0)
                file({node, edge.to, edge.weight});
        });
    doubts.insert(doubts.end(), found.begin(), found.end());

    std::vector<Claim> abroad;
    for (const std::size_t block : busy)
      for (const Claim &claim : std::exchange(errands[block].abroad, {}))
        abroad.push_back(claim);
    for (const Claim &claim :
         team.delivered(std::move(abroad), [&](const Claim &c) { return roof.owner_of(c.to); }))
      judge(claim, doubts);
    return team.delivered(std::move(doubts),
                          [&](const Doubt &doubt) { return roof.owner_of(doubt.node); });
  }

  /// The neighbours of those informants that other ranks have.
  std::map<unsigned int, std::vector<unsigned int>> foreign_rows(const std::vector<Doubt> &doubts)
  {
    struct Letter
    {
      unsigned int rank;
      unsigned int node;
      unsigned int neighbour;
    };

    std::map<unsigned int, std::vector<unsigned int>> rows;
    std::vector<Letter> questions;
    for (const Doubt &doubt : doubts)
      if (!roof.own.contains(doubt.informant) && rows.try_emplace(doubt.informant).second)
        questions.push_back({team.rank, doubt.informant, 0});
    std::vector<Letter> answers;
    for (const Letter &question : team.delivered(std::move(questions), [&](const Letter &letter) {
           return roof.owner_of(letter.node);
         }))
      for (const Edge &edge : roof.edges_of(question.node))
        answers.push_back({question.rank, question.node, edge.to});
    for (const Letter &answer :
         team.delivered(std::move(answers), [](const Letter &letter) { return letter.rank; }))
      rows[answer.node].push_back(answer.neighbour);
    return rows;
  }

  void hand_out(const std::vector<Doubt> &doubts)
  {
    busy.clear();
    for (const Doubt &doubt : doubts) {
      const std::size_t block = (doubt.node - roof.own.first) / Roof<dim>::block_length;
      if (errands[block].doubts.empty())
        busy.push_back(block);
      errands[block].doubts.push_back(doubt);
    }
    const auto foreign = foreign_rows(doubts);
    team.for_each(busy.size(), [&](const std::size_t k) {
      Errand &errand = errands[busy[k]];
      std::sort(errand.doubts.begin(), errand.doubts.end());
      errand.doubts.erase(std::unique(errand.doubts.begin(), errand.doubts.end()),
                          errand.doubts.end());
      for (const auto &[node, informant] : errand.doubts) {
        errand.hints.push_back(informant);
        if (roof.own.contains(informant))
          for (const Edge &edge : roof.edges_of(informant))
            errand.hints.push_back(edge.to);
        else
          for (const unsigned int point : foreign.at(informant))
            errand.hints.push_back(point);
        errand.hint_ends.push_back(errand.hints.size());
      }
    });
  }

  Roof<dim> &roof;
  const Team &team;
  const Lattice<dim> &lattice;
  const std::vector<double> &wanted_masses;
  std::vector<Errand> errands;
  /// The blocks that have work.
  std::vector<std::size_t> busy;
  /// Of the last round.
  std::vector<Lift> lifts;
  std::vector<bool> is_lifted;
  unsigned int round = 0;
  /// Of its wanted mass, what a lift aims at.
  double share = 1;
};
} // namespace

template <int dim>
void Roof<dim>::sweep(std::vector<double> own_heights, const std::vector<double> &wanted_masses)
{
  const Stopwatch clock;
  {
    const std::vector<double> all = team.joined(std::move(own_heights));
    for (unsigned int node = 0; node < all.size(); ++node) {
      if (!std::isfinite(all[node]))
        throw failure<dim>("a height on the lattice is not finite");
      heights.set(node, all[node]);
    }
    heights.top = std::max_element(all.begin(), all.end()) - all.begin();
  }
  weight_unit = heights[heights.top] > 0 ? std::pow(heights[heights.top], dim - 1) : 1;
  Sweep<dim>(*this, wanted_masses).run();
  ++effort.sweeps;
  effort.seconds += clock.seconds();
}

template void Roof<2>::sweep(std::vector<double>, const std::vector<double> &);
template void Roof<3>::sweep(std::vector<double>, const std::vector<double> &);
template void Roof<4>::sweep(std::vector<double>, const std::vector<double> &);
} // namespace maeig
