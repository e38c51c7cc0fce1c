#include <maeig/geometry/convex/detail_search.h>

#include <deque>
#include <numeric>
#include <queue>

namespace maeig
{
namespace
{
/// No cube is smaller, since rounding would blur it.
constexpr double least_cube = 1e-11;

/// A queue's item, of which the one with the largest urgency comes first.
template <typename Item>
struct Urgent : Item
{
  bool operator<(const Urgent &other) const { return urgency < other.urgency; }

  double urgency;
};
} // namespace

template <int dim>
class DetailSearch<dim>::Run
{
public:
  Run(const DetailSearch &search, const Query &query) : search(search), query(query)
  {
    std::vector<unsigned int> all(query.nodes.size());
    std::iota(all.begin(), all.end(), 0);
    if (!all.empty())
      descend(Cube<dim>::whole(), all);
    look_closer();
  }

  Findings findings;

private:
  using Id = Expression::Id;

  /// What the nodes around a cube know of its rough terms.
  struct Knowledge
  {
    std::vector<unsigned int> nodes;
    double spacing;
    double u;
    std::vector<Id> terms;
    /// By term; without ends for the others.
    std::vector<proof::Span> seen = {};
    /// Of the formula at those nodes.
    double largest = 0;
  };

  struct Suspect
  {
    Cube<dim> cube;
    const Knowledge *knowledge;
    /// As far as it can be told without splitting the cube.
    Spot spot;
  };

  const BoxedFormula<dim> &formula() const { return search.formula; }

  /// Splits the cube while its parts have enough nodes around them.
  void descend(const Cube<dim> &cube, const std::vector<unsigned int> &nodes)
  {
    const std::size_t enough =
        search.habitat == Habitat::inside ? 1U << 2 * dim : 1U << 2 * (dim - 1);
    double u = 0;
    for (std::size_t k = 0; k < nodes.size() && !query.u.empty(); ++k)
      u = std::abs(query.u[nodes[k]]) > std::abs(u) ? query.u[nodes[k]] : u;
    if (search.rough_terms(formula().spans(cube, u)).empty())
      return;
    const Knowledge *knowledge = nullptr;
    for (const Cube<dim> &part : cube.parts()) {
      const CubePlace<dim> place(part, search.project);
      if (!search.meets(place))
        continue;
      std::vector<unsigned int> around;
      std::copy_if(nodes.begin(), nodes.end(), std::back_inserter(around),
                   [&](const unsigned int node) { return part.holds(query.nodes[node], 0.5); });
      if (around.size() >= enough && part.size > least_cube) {
        descend(part, around);
        continue;
      }
      if (knowledge == nullptr)
        knowledge = &learn(
            {nodes, 2 * cube.size / std::pow(nodes.size(), 1.0 / dim), u, terms_to_watch(cube, u)});
      if (knowledge->terms.empty())
        continue;
      const std::vector<proof::Span> spans = formula().spans(part, u);
      note_jumps(part, place, spans, *knowledge);
      examine(part, place, spans, *knowledge);
    }
  }

  /// A singularity at the boundary has no width to be missed, and the cycles approach it. Intervals
  /// around it say nothing, as in x · (1 / x).
  std::vector<Id> terms_to_watch(const Cube<dim> &cube, const double u) const
  {
    const Cube<dim> wider{cube.centre, 3 * cube.size};
    return search.rough_terms(formula().spans(cube, u),
                              CubePlace<dim>(wider, search.project).is_inside
                                  ? std::vector<proof::Span>()
                                  : formula().spans(wider, u));
  }

  const Knowledge &learn(Knowledge fresh)
  {
    Knowledge &knowledge = library.emplace_back(std::move(fresh));
    std::vector<proof::Span> &seen = knowledge.seen;
    std::vector<proof::Span> at_nodes(knowledge.terms.size(), {HUGE_VAL, -HUGE_VAL});
    if (knowledge.terms.empty())
      return knowledge;
    for (const unsigned int node : knowledge.nodes) {
      const std::vector<double> &values = formula().values(query.nodes[node], knowledge.u);
      seen.resize(values.size(), {-HUGE_VAL, HUGE_VAL});
      for (std::size_t k = 0; k < at_nodes.size(); ++k)
        if (const double value = values[knowledge.terms[k]]; std::isfinite(value))
          at_nodes[k] = {std::min(at_nodes[k].low, value), std::max(at_nodes[k].high, value)};
      if (std::isfinite(values.back()))
        knowledge.largest = std::max(knowledge.largest, std::abs(values.back()));
    }
    for (std::size_t k = 0; k < at_nodes.size(); ++k)
      if (const auto [low, high] = at_nodes[k]; low <= high) {
        const double room = high - low + 1e-14 * std::abs(high);
        seen[knowledge.terms[k]] = {low - room, high + room};
      }
    return knowledge;
  }

  /// Inside, it keeps away from the boundary, where the formula may be singular.
  Spot spot_for(const Cube<dim> &cube, const CubePlace<dim> &place,
                const Knowledge &knowledge) const
  {
    const double depth =
        search.habitat == Habitat::inside ? std::max(place.depth, cube.size / 4) : 0;
    const Point<dim> x = (1 - depth) * place.boundary_point;
    const auto is_nearer = [&](const unsigned int a, const unsigned int b) {
      return x.distance_square(query.nodes[a]) < x.distance_square(query.nodes[b]);
    };
    return {x, cube.size, depth, 0,
            *std::min_element(knowledge.nodes.begin(), knowledge.nodes.end(), is_nearer)};
  }

  /// How much the formula changes at @p x if one term goes from one value to another.
  double effect_of(const Id term, const double from, const double to, const Point<dim> &x,
                   const double u) const
  {
    const auto with = [&](const double forced) {
      return formula()
          .values(x, u,
                  [&](const Id id, const double value) { return id == term ? forced : value; })
          .back();
    };
    const double change = std::abs(with(to) - with(from));
    return std::isnan(change) ? 0 : change;
  }

  /// Each node next to a jump is on the wrong side for a random part of its volume.
  void note_jumps(const Cube<dim> &cube, const CubePlace<dim> &place,
                  const std::vector<proof::Span> &spans, const Knowledge &knowledge)
  {
    constexpr double variance_per_node = 1.0 / 8;
    if (search.habitat != Habitat::inside || place.depth <= 0)
      return;
    Spot spot = spot_for(cube, place, knowledge);
    for (const Id term : knowledge.terms)
      if (const proof::Span &span = spans[term];
          formula().jumps(term) && span.width() > 0 && knowledge.seen[term].width() > 1)
        spot.effect =
            std::max(spot.effect, effect_of(term, span.low, span.high, spot.x, knowledge.u));
    spot.effect *= std::sqrt(variance_per_node * std::pow(knowledge.spacing / cube.size, dim + 1));
    if (spot.effect > 0 && std::isfinite(spot.effect))
      findings.jumps.push_back(spot);
  }

  void examine(const Cube<dim> &cube, const CubePlace<dim> &place,
               const std::vector<proof::Span> &spans, const Knowledge &knowledge)
  {
    const auto as_seen = [&](const Id id, const double value) {
      return std::clamp(value, knowledge.seen[id].low, knowledge.seen[id].high);
    };
    std::vector<std::pair<Id, double>> unseen;
    for (const Id term : knowledge.terms)
      for (const double end : {spans[term].low, spans[term].high})
        if (end < knowledge.seen[term].low || end > knowledge.seen[term].high)
          unseen.emplace_back(term, end);
    if (unseen.empty())
      return;

    Spot spot = spot_for(cube, place, knowledge);
    const std::vector<double> values = formula().values(spot.x, knowledge.u);
    double found = std::abs(values.back() - formula().values(spot.x, knowledge.u, as_seen).back());
    // On its own boundary a level set is zero, as the nodes have seen, whatever its terms do.
    for (const Id term : knowledge.terms)
      if (const double usual = as_seen(term, values[term]);
          search.habitat == Habitat::boundary_of_its_set && usual != values[term])
        found = std::max(found, effect_of(term, usual, values[term], spot.x, knowledge.u));
    const bool counts =
        std::isfinite(found) && (place.depth > 0 || search.habitat != Habitat::inside);
    spot.effect = counts ? found : 0;
    if (cube.size < least_cube || search.rough_terms(spans).empty())
      return keep(spot);

    // Near a pole the intervals have no bound, and say only that it is worth looking.
    const double ceiling = 1e3 * std::max({knowledge.largest, spot.effect, 1e-3});
    constexpr std::size_t most_terms = 8;
    Spot feared = spot;
    for (std::size_t k = 0; k < unseen.size(); k += 1 + unseen.size() / most_terms) {
      const auto [term, end] = unseen[unseen.size() - 1 - k];
      const double effect = effect_of(term, as_seen(term, end), end, spot.x, knowledge.u);
      feared.effect = std::max(feared.effect, std::min(effect, ceiling));
    }
    // Beyond the boundary the formula may do anything, so there only what is found counts.
    suspects.push(
        {{cube, &knowledge, place.is_inside && search.habitat == Habitat::inside ? feared : spot},
         query.cost(feared)});
    doubt += query.cost(feared);
  }

  void keep(const Spot &spot)
  {
    if (!(spot.effect > 0))
      return;
    findings.unseen.push_back(spot);
    certain += query.cost(spot);
  }

  void look_closer()
  {
    // Some hundredths of a second, which follow a point through all scales many times over.
    constexpr unsigned int most_cubes = 8000;
    for (unsigned int cubes = 0;
         !suspects.empty() && cubes < most_cubes && doubt > query.negligible + certain / 2;
         cubes += 1U << dim) {
      const Urgent<Suspect> suspect = suspects.top();
      suspects.pop();
      doubt -= suspect.urgency;
      for (const Cube<dim> &part : suspect.cube.parts())
        if (const CubePlace<dim> place(part, search.project); search.meets(place))
          examine(part, place, formula().spans(part, suspect.knowledge->u), *suspect.knowledge);
    }
    for (; !suspects.empty(); suspects.pop())
      keep(suspects.top().spot);
  }

  const DetailSearch &search;
  const Query &query;
  std::deque<Knowledge> library;
  std::priority_queue<Urgent<Suspect>> suspects;
  /// The costs of the suspects at worst, and of the spots that are settled.
  double doubt = 0;
  double certain = 0;
};

template <int dim>
DetailSearch<dim>::DetailSearch(const Expression &formula, const AffineMap<dim> &to_user,
                                Projection<dim> project, const Habitat habitat)
    : formula(formula, to_user), project(std::move(project)), habitat(habitat)
{
  ignore_poles_at_the_boundary(Cube<dim>::whole());
}

/// Such terms are steep far into the domain, even where they cancel each other.
template <int dim>
void DetailSearch<dim>::ignore_poles_at_the_boundary(const Cube<dim> &cube)
{
  // Smaller cubes would be too many.
  constexpr double near = PerDimension(0.02, 0.02, 0.15)(dim);
  const std::vector<Expression::Id> poles = formula.poles(formula.spans(cube, -1));
  if (poles.empty())
    return;
  if (const CubePlace<dim> place(cube, project); place.is_inside || place.is_outside)
    return;
  if (cube.size < near)
    for (const Expression::Id id : poles)
      formula.ignore(id);
  else
    for (const Cube<dim> &part : cube.parts())
      ignore_poles_at_the_boundary(part);
}

template <int dim>
auto DetailSearch<dim>::run(const Query &query) const -> Findings
{
  return Run(*this, query).findings;
}

template <int dim>
bool DetailSearch<dim>::meets(const CubePlace<dim> &place) const
{
  return !place.is_outside && (habitat == Habitat::inside || !place.is_inside);
}

/// The remaining kinks of a level set are its edges and tips, which the search for faces looks for.
template <int dim>
std::vector<Expression::Id>
DetailSearch<dim>::rough_terms(const std::vector<proof::Span> &spans,
                               const std::vector<proof::Span> &wider) const
{
  return formula.rough_terms(spans, habitat != Habitat::boundary_of_its_set, wider);
}

template <int dim>
bool DetailSearch<dim>::is_smooth_on(const Cube<dim> &cube) const
{
  // About the spacing of the coarsest nodes.
  constexpr double coarsest = 0.25;
  if (rough_terms(formula.spans(cube, -1)).empty() || !meets({cube, project}))
    return true;
  const auto parts = cube.parts();
  return cube.size > coarsest && std::all_of(parts.begin(), parts.end(),
                                             [&](const auto &part) { return is_smooth_on(part); });
}

MAEIG_INSTANTIATE_TO_4D(class DetailSearch);
} // namespace maeig
