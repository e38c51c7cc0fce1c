#include <maeig/base/activity.h>
#include <maeig/base/collective.h>
#include <maeig/base/text.h>
#include <maeig/geometry/convex/hull.h>
#include <maeig/input/formulas/level_sets.h>
#include <maeig/problem/missed_data.h>

namespace maeig
{
namespace
{
/// Fitted so that the random bumps and patches of tests/program/test_fine_data.py lie within their
/// estimates.
struct FeatureEstimate
{
  /// What a feature does to the answer is known to first order only, and is taken so many times.
  static constexpr double caution = 3;
  /// The error from the place of a jump counts with so many standard deviations.
  static constexpr double deviations_for_jumps = 4;
  /// Less than this share of the target is not looked into.
  static constexpr double negligible_share = 0.03;
};

template <int dim>
struct NodeRecord
{
  Point<dim> x;
  double u;
  NodeKind kind;
};

template <int dim>
std::vector<Point<dim>> boundary_among(const std::vector<NodeRecord<dim>> &records)
{
  std::vector<Point<dim>> points;
  for (const NodeRecord<dim> &record : records)
    if (record.kind == NodeKind::boundary)
      points.push_back(record.x);
  return points;
}

/// The sizes of a solution, in the solver's coordinates.
struct SolutionSizes
{
  SolutionSizes(const NodalHessian &nodes, const Iterate &iterate)
      : volume(nodes.mass().l1_norm()), largest(iterate.u.linfty_norm()),
        typical(nodes.norm(iterate.u) / std::sqrt(volume)),
        load(std::abs(nodes.inner_product(iterate.u, iterate.source) / iterate.eigenvalue))
  {
    Vector weighted = iterate.source;
    weighted.scale(nodes.mass());
    mean_source = weighted.l1_norm() / volume;
  }

  double volume;
  /// Of |u|: its largest value, and its root mean square.
  double largest;
  double typical;
  /// ∫ |u| G, in an eigenproblem.
  double load;
  double mean_source;
};
} // namespace

/// One formula against the nodes of one cycle, on the first rank.
template <int dim>
class MissedData<dim>::Survey
{
public:
  using Spot = typename DetailSearch<dim>::Spot;

  Survey(const MissedData &owner, const Datum &datum, const std::vector<NodeRecord<dim>> &records,
         const SolutionSizes &sizes)
      : problem(owner.problem), datum(datum), sizes(sizes), to_solver(*owner.to_solver),
        to_user(problem.to_user.after(to_solver)), volume(sizes.volume / to_solver.determinant())
  {
    // Flag cells have no nodes on the boundary, and follow it at the feet of the nearest.
    const bool needs_feet =
        datum.habitat == Habitat::boundary_of_its_set && boundary_among(records).empty();
    const NodeKind kind =
        datum.habitat == Habitat::inside || needs_feet ? NodeKind::free : NodeKind::boundary;
    for (unsigned int k = 0; k < records.size(); ++k)
      if (records[k].kind == kind &&
          (!needs_feet || std::abs(records[k].u) < 0.02 * sizes.largest)) {
        numbers.push_back(k);
        nodes.push_back(records[k].x);
        u.push_back(problem.is_eigenproblem() ? -std::abs(records[k].u) : records[k].u);
      }
    nodes = to_solver.preimages(nodes);
    if (needs_feet)
      std::transform(nodes.begin(), nodes.end(), nodes.begin(), owner.domain.shape->set.project);
  }

  /// Adds to the @p assessment, whose shares are those of all records.
  void add_to(Assessment &assessment, const double target) const
  {
    const auto costs = [&](const Spot &spot) { return cost(spot); };
    double negligible = 1e100;
    while (negligible > 1e-200 &&
           error_for(negligible) > FeatureEstimate::negligible_share * target)
      negligible /= 2;
    const auto findings = datum.search->run({nodes, u, costs, negligible});

    std::vector<std::pair<const Spot *, double>> parts;
    double variance = 0;
    for (const Spot &spot : findings.jumps)
      variance += cost(spot) * cost(spot);
    for (const Spot &spot : findings.jumps)
      if (variance > 0)
        parts.emplace_back(&spot, FeatureEstimate::deviations_for_jumps / FeatureEstimate::caution *
                                      cost(spot) * cost(spot) / std::sqrt(variance));
    for (const Spot &spot : findings.unseen)
      parts.emplace_back(&spot, cost(spot));
    double sum = 0;
    const std::pair<const Spot *, double> *worst = parts.data();
    for (const auto &part : parts) {
      sum += part.second;
      worst = part.second > worst->second ? &part : worst;
    }
    if (!(sum > 0))
      return;

    // Boundary values act by the maximum principle, so their spots do not add up.
    const double error = error_for(datum.habitat == Habitat::boundary ? worst->second : sum);
    for (const auto &[spot, part] : parts)
      assessment.shares[numbers[spot->nearest_node]] += error * part / sum;
    if (error > assessment.error)
      assessment.worst = format("%s near %s", datum.entry, point_text(to_user(worst->first->x)));
    assessment.error += error;
  }

private:
  double cost(const Spot &spot) const
  {
    if (datum.habitat == Habitat::boundary)
      return spot.effect;
    if (datum.habitat == Habitat::boundary_of_its_set)
      return std::min(spot.effect / slope_of_level_set(spot.x), 0.1) * std::pow(spot.size, dim - 1);
    // By concavity |u| is no less than the cone, and the Green's function is like that.
    const double weight = problem.is_eigenproblem()
                              ? std::max(-u[spot.nearest_node], spot.depth * sizes.largest)
                              : spot.depth;
    return weight * spot.effect * std::pow(spot.size, dim);
  }

  /// The relative error of the answer, for a sum of costs.
  double error_for(const double sum) const
  {
    if (datum.habitat == Habitat::boundary)
      return sum / sizes.typical;
    // λ goes with the inverse square of the volume.
    if (datum.habitat == Habitat::boundary_of_its_set)
      return FeatureEstimate::caution * 2 * sum / volume;
    if (problem.is_eigenproblem())
      return FeatureEstimate::caution * sum * to_solver.determinant() / sizes.load;
    // On a ball of radius r, a constant f gives u the root mean square r² f^(1/k) / 3 or less.
    const double more = (dim + 1) * problem.invariant_scale * sum / volume;
    const auto root = [&](const double f) { return std::pow(f, 1.0 / problem.kind.order.value()); };
    return FeatureEstimate::caution * std::pow(to_solver.determinant(), 2.0 / dim) / 3 *
           (root(sizes.mean_source + more) - root(sizes.mean_source)) / sizes.typical;
  }

  double slope_of_level_set(const Point<dim> &x) const
  {
    std::array<double, dim> place{};
    std::array<double, dim> slopes{};
    to_user(x).unroll(place.begin(), place.end());
    datum.formula.differentiate(place.data(), slopes.data());
    const double slope = (to_point<dim>({slopes.begin(), slopes.end()}) * to_user.matrix).norm();
    return std::isnormal(slope) ? slope : 1;
  }

  const PosedProblem<dim> &problem;
  const Datum &datum;
  const SolutionSizes &sizes;
  const AffineMap<dim> to_solver;
  const AffineMap<dim> to_user;
  /// In the frame, as the nodes are.
  const double volume;
  std::vector<Point<dim>> nodes;
  std::vector<double> u;
  /// Of those nodes among the records.
  std::vector<unsigned int> numbers;
};

template <int dim>
MissedData<dim>::MissedData(const Parameters &parameters, const PlacedDomain<dim> &domain,
                            const PosedProblem<dim> &problem)
    : domain(domain), problem(problem)
{
  const auto add = [&](const char *entry, const Habitat habitat, const std::string &text) {
    if (const Formula formula(entry, text, dim); formula.uses_position)
      data.push_back({entry, habitat, formula.expression});
  };
  // A polytope is known exactly. Other kinks are known edges, unless the domain counts as smooth.
  if (domain.shape && parameters.domain.shape == Shape::level_set && !domain.shape->set.polytope) {
    constexpr const char *entry = "Domain/Level set";
    const Expression formula =
        signed_form(Formula(entry, parameters.domain.level_set, dim).expression);
    data.push_back({entry, Habitat::boundary_of_its_set,
                    domain.shape->is_smooth() ? with_visible_switches(formula) : formula});
  }
  if (!problem.is_eigenproblem()) {
    add("Dirichlet data/Right hand side", Habitat::inside, parameters.dirichlet.right_hand_side);
    add("Dirichlet data/Boundary values", Habitat::boundary, parameters.dirichlet.boundary_values);
  } else if (problem.source) {
    add("Eigenproblem/Source", Habitat::inside, parameters.eigenproblem.source);
  }
}

template <int dim>
void MissedData<dim>::trust_the_boundary()
{
  const auto is_level_set = [](const Datum &datum) {
    return datum.habitat == Habitat::boundary_of_its_set;
  };
  data.erase(std::remove_if(data.begin(), data.end(), is_level_set), data.end());
}

template <int dim>
void MissedData<dim>::prepare(const std::vector<Point<dim>> &boundary)
{
  if (to_solver)
    return;
  Projection<dim> project = domain.shape ? domain.shape->set.project : nullptr;
  to_solver = project ? domain.to_solver : round_frame(boundary).value();
  if (!project)
    project =
        ConvexSet<dim>::of(std::make_shared<Hull<dim>>(to_solver->preimages(boundary))).project;
  for (Datum &datum : data)
    datum.search.emplace(datum.formula, problem.to_user.after(*to_solver), project, datum.habitat);
  data.erase(std::remove_if(data.begin(), data.end(),
                            [](const Datum &datum) { return datum.search->is_plain(); }),
             data.end());
}

template <int dim>
auto MissedData<dim>::assess(const PlacedNodes<dim> &nodes, const Iterate &iterate,
                             const double target) -> Assessment
{
  const NodeLayout &layout = nodes.operators.layout();
  MPI_Comm communicator = layout.communicator();
  if (domain.shape && domain.shape->set.project)
    prepare({});
  // Without a shape, only the first rank learns that the formulas are plain.
  if (on_any_rank(communicator, data.empty()))
    return {};

  const Activity activity("examining the formulas between the nodes");
  std::vector<NodeRecord<dim>> own(layout.n_owned());
  for (unsigned int i = 0; i < own.size(); ++i) {
    const Point<dim> x = nodes.position(i);
    own[i] = {x, iterate.u.local_element(i) + nodes.lift(x), layout.kinds[i]};
  }
  const std::vector<NodeRecord<dim>> records = gathered_on_first_rank(communicator, own);
  SolutionSizes sizes(nodes.operators, iterate);
  sizes.typical += std::abs(nodes.lift.constant);
  Assessment assessment{0, std::vector<double>(records.size()), {}};
  on_first_rank(communicator, [&] {
    prepare(boundary_among(records));
    for (const Datum &datum : data)
      Survey(*this, datum, records, sizes).add_to(assessment, target);
  });
  assessment.error = dealii::Utilities::MPI::max(std::min(assessment.error, 1e3), communicator);
  assessment.shares = scattered_from_first_rank(communicator, assessment.shares, own.size());
  return assessment;
}

template <int dim>
std::optional<Vector> MissedData<dim>::add_to(std::optional<Estimate> &estimate,
                                              const PlacedNodes<dim> &nodes, const Iterate &iterate,
                                              const Plan &plan, Notes &notes)
{
  // Where no accuracy is claimed, only so large an error is worth a warning.
  constexpr double gross_error = 1e-3;
  const double known = estimate ? estimate->total() : 0;
  Assessment assessment = assess(nodes, iterate,
                                 plan.target > 0 ? plan.target
                                 : estimate      ? known
                                                 : gross_error);
  if (estimate)
    estimate->discretization += assessment.error;
  if (!plan.estimates && assessment.error > gross_error) {
    broadcast(assessment.worst, 0, nodes.operators.layout().communicator());
    notes.warn(format("%s is finer than the mesh, which may cost %.0e of the answer. Refine, or "
                      "set a Target accuracy with Strategy = auto.",
                      assessment.worst, assessment.error));
  }
  if (!(assessment.error > std::max(known, plan.target / 2)))
    return std::nullopt;
  Vector shares = nodes.operators.layout().new_vector();
  std::copy(assessment.shares.begin(), assessment.shares.end(), shares.begin());
  return shares;
}

template <int dim>
bool MissedData<dim>::hides_boundary_values_from(const std::vector<Point<dim>> &points)
{
  prepare(points);
  const std::vector<Point<dim>> nodes = to_solver->preimages(points);
  const auto effect = [](const auto &spot) { return spot.effect; };
  for (const Datum &datum : data)
    if (datum.habitat == Habitat::boundary)
      for (const auto &spot : datum.search->run({nodes, {}, effect, 0}).unseen)
        if (std::abs(problem.boundary_values((*to_solver)(spot.x))) * 1e-12 + 1e-14 < spot.effect)
          return true;
  return false;
}

template <int dim>
std::optional<AffineFunction<dim>>
affine_boundary_values(const Parameters &parameters, const PlacedDomain<dim> &domain,
                       const PosedProblem<dim> &problem, const DomainSamples<dim> &samples)
{
  const std::optional<AffineFunction<dim>> lift =
      samples.affine_on_boundary(problem.boundary_values);
  return lift && !MissedData<dim>(parameters, domain, problem)
                      .hides_boundary_values_from(samples.boundary)
             ? lift
             : std::nullopt;
}

MAEIG_INSTANTIATE_TO_4D(class MissedData);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(affine_boundary_values);
} // namespace maeig
