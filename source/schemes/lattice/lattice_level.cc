#include <maeig/base/activity.h>
#include <maeig/schemes/lattice/lattice_level.h>

namespace maeig
{
namespace
{
/// Fitted to seeds below 100 of tests/benchmark/lattice_estimates.py.
struct LevelEstimate
{
  /// Of the noise of a source. Fitted to G = 1 and exp(−u) on round and pointed domains.
  static constexpr double of_outer_nodes = 0.07;
  /// The outline of a Dirichlet problem is made for this share of the target, since min u is to be
  /// far better than u in L². No lattice needs a finer one than for the second number.
  static constexpr double dirichlet_outline = 3e-3;
  static constexpr PerMeshDimension<double> finest_dirichlet_outline{1e-9, 2e-6};
  /// Where each lattice has its own outline, that may be so much less accurate than the remainder.
  static constexpr PerDimension<double> rougher_if_its_own{1, 1, 10};
  /// Of the step that is not taken, this share is taken as the error of u at a point.
  static constexpr double pointwise_share_of_step = 0.3;
  /// In the Dirichlet problem, so is this share of the distance from the lattice before.
  static constexpr double pointwise_share_of_distance = 0.01;
};
} // namespace

template <int dim>
LatticeLevel<dim>::LatticeLevel(const LatticeSetting<dim> &setting, const unsigned int level,
                                const LatticeLevel *coarser)
    : size{dim, level}, setting(setting), is_first(coarser == nullptr)
{
  const Activity activity("building a lattice");
  choose_outline(coarser);
  operators = std::make_unique<LatticeOperators<dim>>(
      std::make_shared<Lattice<dim>>(outline->hull, (*placement)(size.nodes()), context.team),
      context.domain.to_solver, context.team);
  iterate.u = operators->layout().new_vector();
  if (coarser != nullptr)
    follow(*coarser);
}

template <int dim>
double LatticeLevel<dim>::accuracy_of_outline(const LatticeSize &stage) const
{
  const EquationKind &kind = context.problem.kind;
  if (kind.is_standard())
    return stage.accuracy_of_outline(setting.plan.target);
  // With a source the shape derivative misses a part of the gap. If that falls like h², the fit
  // removes it. In 4D no outline is fine enough to serve several lattices of a Dirichlet problem.
  if (kind.is_eigenproblem() || dim == 4)
    return LevelEstimate::rougher_if_its_own(dim) * stage.accuracy_of_outline(0);
  const double finest = std::max(LevelEstimate::dirichlet_outline * setting.plan.target,
                                 LevelEstimate::finest_dirichlet_outline(dim));
  return stage.accuracy_of_outline(finest);
}

template <int dim>
double LatticeLevel<dim>::new_vertices_for(const LatticeSize &next) const
{
  const double accuracy = accuracy_of_outline(next);
  return accuracy < outline->accuracy ? outline->vertices_for(accuracy) : 0;
}

/// It grows through those of all coarser levels, and so is the same after a restart.
template <int dim>
void LatticeLevel<dim>::choose_outline(const LatticeLevel *coarser)
{
  if (coarser != nullptr) {
    outline = coarser->outline;
    placement = coarser->placement;
  }
  for (LatticeSize stage{dim, coarser != nullptr ? size.level : 0}; stage.level <= size.level;
       ++stage.level) {
    const double accuracy = accuracy_of_outline(stage);
    if (!outline) {
      outline = std::make_shared<SurveyedOutline<dim>>(
          Outline<dim>(context.domain.shape->set, context.team), accuracy);
      placement.emplace(*outline->hull);
    } else if (accuracy < outline->accuracy) {
      outline = std::make_shared<SurveyedOutline<dim>>(*outline, accuracy);
    }
  }
}

template <int dim>
void LatticeLevel<dim>::follow(const LatticeLevel &coarser)
{
  if (!(coarser.iterate.eigenvalue > 0) ||
      (!coarser.is_solved && context.problem.may_lack_solution()))
    return;
  const std::shared_ptr<const LatticeFunction<dim>> earlier = coarser.function();
  coarser_function = coarser.is_solved ? earlier : nullptr;
  if (!has_start && earlier->scale > 0)
    start_from(earlier->smooth, earlier->scale, coarser.iterate.eigenvalue);
}

template <int dim>
void LatticeLevel<dim>::start_from(const SmoothRoof<dim> &other, const double scale,
                                   const double eigenvalue)
{
  iterate.u = operators->start_from(other);
  if (!context.problem.is_eigenproblem())
    multiply(iterate.u, scale);
  iterate.eigenvalue = eigenvalue;
  has_start = true;
}

template <int dim>
void LatticeLevel<dim>::solve_coarser(const unsigned int first, std::vector<LatticeValue> *values)
{
  std::unique_ptr<LatticeLevel> coarser;
  for (unsigned int level = first; level < size.level; ++level) {
    coarser = std::make_unique<LatticeLevel>(setting, level, coarser.get());
    if (coarser->solve([](auto &&.../*step*/) { return true; }).ending == Ending::converged &&
        values != nullptr)
      values->push_back(coarser->value());
  }
  if (coarser)
    follow(*coarser);
}

template <int dim>
PlacedNodes<dim> LatticeLevel<dim>::placed_nodes() const
{
  return {*operators, [this](const unsigned int node) { return operators->position(node); },
          setting.lift};
}

template <int dim>
SolveReport LatticeLevel<dim>::solve(const WorkObserver &observer)
{
  // The start function is poor near a curved boundary, and costs a pass over the faces per node.
  if (!has_start && is_first)
    solve_coarser(0, nullptr);
  LevelIteration<dim> iteration(context, setting.plan, size, *operators, placed_nodes(), iterate);
  if (std::exchange(has_start, true))
    iteration.start_warm();
  else
    iteration.start_cold();
  SolveReport report = iteration.run(observer);
  is_solved = report.ending == Ending::converged;
  if (is_solved && !iteration.is_flat())
    take_the_rest(iteration);
  if (is_solved && !context.problem.is_eigenproblem())
    distance = distance_to_coarser();
  report.work = {iteration.newton.count.solves, iteration.newton.count.cg_iterations};
  return report;
}

template <int dim>
void LatticeLevel<dim>::take_the_rest(LevelIteration<dim> &iteration)
{
  gain = iteration.rest.gain;
  correction = std::move(iteration.rest.change);
  iteration_error = iteration.error;
  error_of_faint_nodes = iteration.error_of_faint_nodes();
  if (outline->is_whole())
    return;
  if (context.problem.is_eigenproblem())
    influence = iteration.newton.influence(iterate);
  else
    correction = Linearization<dim>::combined(
        correction, 1,
        iteration.newton.response_to(masses_lost_to(outline->gap(), roof()), iterate));
}

template <int dim>
std::shared_ptr<const LatticeFunction<dim>> LatticeLevel<dim>::function() const
{
  if (own_function)
    return own_function;
  const double depth_per_height = operators->depth_per_height(iterate.u);
  Vector corrected = iterate.u;
  for (std::size_t i = 0; i < correction.size(); ++i)
    corrected.local_element(i) -= depth_per_height * correction[i];
  const auto made = std::make_shared<const LatticeFunction<dim>>(
      roof(), correction, context.problem.user_scale(*operators, corrected) * depth_per_height);
  return is_solved ? own_function = made : made;
}

template <int dim>
LocalFunction<dim> LatticeLevel<dim>::local_function() const
{

  const UnseenErrors unseen{
      outline->is_whole() ? 0 : outline->widest_gap,
      is_solved && !correction.empty() ? LevelEstimate::pointwise_share_of_step * gain.heights
                                       : iterate.residual.weighted,
      context.problem.is_eigenproblem() ? noise_of_the_source()
                                        : LevelEstimate::pointwise_share_of_distance * distance};
  return [in_frame = from_two_lattices(function(), coarser_function, unseen), lift = setting.lift,
          to_frame = invert(context.domain.to_solver.matrix)](const Point<dim> &x,
                                                              const Demand demand) {
    Evaluation<dim> found = mapped(in_frame(Point<dim>(to_frame * x), demand).sample, to_frame);
    found.u += lift(x);
    found.gradient += lift.slope;
    return NearSample<dim>{found, 0};
  };
}

/// The nodes next to the boundary lie as good as at random. They hold nothing of Σ |u| G for |u|^d,
/// but a noticeable part for a source that is positive there.
template <int dim>
double LatticeLevel<dim>::noise_of_the_source() const
{
  if (context.problem.kind.is_standard())
    return 0;
  const auto [squares, sum] =
      context.team.template sum<2>(roof().n_blocks(), [&](const auto block) {
        std::array<double, 2> sums{};
        const Span nodes = roof().nodes_of(block);
        for (unsigned int node = nodes.first; node < nodes.end; ++node) {
          const double height = roof().heights[node];
          const std::array<double, dim> slope = roof().slope(node);
          const double term = height * roof().mass(node);
          sums[0] += height * height < dot(slope, slope) ? term * term : 0;
          sums[1] += term;
        }
        return sums;
      });
  return LevelEstimate::of_outer_nodes * std::sqrt(squares) / sum;
}

template <int dim>
LatticeValue LatticeLevel<dim>::value() const
{
  const Sampled excess = outline->excess_of(roof(), influence);
  const auto vertices = static_cast<unsigned int>(outline->hull->vertices.size());
  if (!context.problem.is_eigenproblem())
    return {size,
            1,
            distance,
            -minimum().value,
            iteration_error + error_of_faint_nodes + excess.error / dim,
            vertices};
  const double scale =
      context.problem.user_scale(*operators, iterate.u) * operators->depth_per_height(iterate.u);
  return {size,
          iterate.eigenvalue * std::exp(gain.eigenvalue - excess.value),
          iteration_error + noise_of_the_source(),
          roof().summit() * scale * (1 + gain.depth),
          excess.error + error_of_faint_nodes,
          vertices};
}

/// In L², and relative. Without a coarser lattice it is 1.
template <int dim>
double LatticeLevel<dim>::distance_to_coarser() const
{
  if (!coarser_function)
    return 1;
  const std::shared_ptr<const LatticeFunction<dim>> own = function();
  const auto [distance, norm] =
      context.team.template sum<2>(roof().n_blocks(), [&](const auto block) {
        typename LatticeFunction<dim>::Reader coarser(*coarser_function);
        std::array<double, 2> sums{};
        const Span nodes = roof().nodes_of(block);
        for (unsigned int node = nodes.first; node < nodes.end; ++node) {
          const double u = own->at_node(node);
          const Point<dim> x = own->lattice().to_frame(own->lattice().point(node));
          sums = {sums[0] + power_of(u - coarser(x, Detail::rough).u, 2), sums[1] + u * u};
        }
        return sums;
      });
  return distance == 0 ? 0 : std::min(std::sqrt(distance / norm), 1.0);
}

template <int dim>
Lowest<dim> LatticeLevel<dim>::minimum() const
{
  const AffineMap<dim> &to_solver = context.domain.to_solver;
  const Lowest<dim> lowest = lowest_point(
      *function(), {setting.lift.constant, setting.lift.slope * to_solver.matrix}, outline->set);
  return {lowest.value, to_solver(lowest.x)};
}

template <int dim>
std::string LatticeLevel<dim>::save(const std::vector<LatticeValue> &history) const
{
  const Lattice<dim> &lattice = operators->lattice();
  const LatticeRecords<dim> records{
      size.level,
      placement->volume,
      iterate.eigenvalue,
      history,
      outline->hull->vertices,
      lattice.to_frame,
      {lattice.nodes.begin() + roof().own.first, lattice.nodes.begin() + roof().own.end},
      heights_of(iterate.u)};
  return (context.team.rank == 0 ? records.head(lattice.n_nodes()) : "") +
         records.nodes_with_heights();
}

template <int dim>
bool LatticeLevel<dim>::restore(LatticeRecords<dim> records)
{
  const auto own_heights = [&](const Roof<dim> &roof) {
    return std::vector<double>(records.heights.begin() + roof.own.first,
                               records.heights.begin() + roof.own.end);
  };
  const Lattice<dim> &lattice = operators->lattice();
  const bool is_same = records.vertices == outline->hull->vertices &&
                       records.to_frame.matrix == lattice.to_frame.matrix &&
                       records.nodes == lattice.nodes;
  const bool is_flat = std::all_of(records.heights.begin(), records.heights.end(),
                                   [](const double z) { return z == 0; });
  if (!(records.eigenvalue > 0) || is_flat)
    return is_same;
  if (is_same) {
    const std::vector<double> heights = own_heights(roof());
    std::transform(heights.begin(), heights.end(), iterate.u.begin(), std::negate<>());
    iterate.eigenvalue = records.eigenvalue;
    return has_start = true;
  }
  Roof<dim> stored(std::make_shared<Lattice<dim>>(std::make_shared<Hull<dim>>(records.vertices),
                                                  records.to_frame, std::move(records.nodes)),
                   context.team);
  stored.sweep(own_heights(stored));
  start_from(SmoothRoof<dim>(stored), 1, records.eigenvalue);
  return false;
}

MAEIG_INSTANTIATE_TO_4D(class LatticeLevel);
} // namespace maeig
