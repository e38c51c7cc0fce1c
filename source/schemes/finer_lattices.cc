#include <maeig/geometry/directions.h>
#include <maeig/geometry/fingerprint.h>
#include <maeig/lattice/lattice_export.h>
#include <maeig/lattice/smooth_roof.h>
#include <maeig/schemes/lattice_level.h>
#include <maeig/schemes/schemes.h>

namespace maeig::schemes
{
namespace
{
/// Fitted to the random solids of tests/program/test_lattice.py.
struct LatticeStopping
{
  /// Later fits use a lattice too, so it is solved to this share of its noise whatever the target.
  static constexpr double share_of_noise = 0.1;
  /// A stalled iteration is kept if it leaves less error than this, which the estimate then counts.
  static constexpr double useful_error = 1e-3;
};

/// Each cycle solves a finer lattice, and the answer is extrapolated from them.
template <int dim>
class LatticeScheme : public Scheme<dim>
{
public:
  LatticeScheme(const RunContext<dim> &context, Plan plan)
      : context(context), the_plan(std::move(plan))
  {
    context.check_first_size(context.entry_for_a_smaller_mesh(),
                             LatticeSize{dim, the_plan.initial_refinements}.nodes(),
                             Lattice<dim>::bytes_per_node);
    level = std::make_unique<LatticeLevel<dim>>(context, the_plan.initial_refinements, nullptr);
  }

  const Plan &plan() const override { return the_plan; }

  const NodalHessian &nodes() const override { return *level->operators; }

  PlacedNodes<dim> placed_nodes() const override { return level->placed_nodes(); }

  const Iterate &iterate() const override { return level->iterate; }

  double eigenvalue() const override { return value ? fit().eigenvalue : iterate().eigenvalue; }

  Cycle new_cycle(const Progress & /*progress*/) const override
  {
    Cycle cycle;
    cycle.degree = 1;
    cycle.cells = cycle.unknowns = iterate().u.size();
    return cycle;
  }

  Ending solve(Progress &progress, const StepObserver &observer) override
  {
    Cycle &cycle = progress.cycles.back();
    Ending ending = level->solve(tolerances(), cycle, observer);
    if (ending == Ending::stalled && the_plan.target > 0 &&
        level->iteration_error(iterate().residual.weighted) < LatticeStopping::useful_error)
      ending = Ending::converged;
    cycle.convex = std::isfinite(iterate().residual.relative);
    if (ending == Ending::converged) {
      value = level->value();
      if (!context.domain.volume)
        volume = level->volume();
    }
    return ending;
  }

  std::optional<Estimate> estimate_error(const Progress & /*progress*/,
                                         const StepObserver & /*may_go_on*/) override
  {
    const std::optional<double> error = value ? fit().error : std::nullopt;
    if (!error)
      return std::nullopt;
    // λ|Ω|² is to be as accurate as λ.
    const double of_volume = volume ? 2 * volume->error / volume->value : 0;
    return Estimate::with_floor(*error + of_volume, 0, dim, frame().rounding_error());
  }

  void measure(Cycle &cycle) const override
  {
    const double in_frame = volume ? volume->value : level->nominal_volume;
    cycle.volume = context.domain.volume.value_or(in_frame * frame().determinant());
    const Vector u = context.problem.user_solution(nodes(), iterate().u);
    cycle.minimum = value ? -fit().depth : -u.linfty_norm();
    if (context.problem.exact)
      cycle.errors = errors();
  }

  VertexForces<dim> vertex_forces() const override { return level->vertex_forces(); }

  std::optional<std::string> improve(Progress & /*progress*/,
                                     const std::optional<Vector> & /*missed*/) override
  {
    const LatticeSize next{dim, level->size.level + 1};
    if (auto objection = context.objection_to(next.nodes(), Lattice<dim>::bytes_per_node))
      return objection;
    if (value)
      history.push_back(*std::exchange(value, std::nullopt));
    level = std::make_unique<LatticeLevel<dim>>(context, next.level, level.get());
    return std::nullopt;
  }

  SavedScheme save() const override { return {fingerprint(), level->save(history)}; }

  bool restore(const Progress & /*progress*/, const double stored_fingerprint,
               std::istream &records) override
  {
    if (!fingerprints_match(fingerprint(), stored_fingerprint))
      return false;
    level = LatticeLevel<dim>::restore(context, records, history);
    return level != nullptr;
  }

  DomainSamples<dim> samples() const override { return {set().project, context.domain.to_solver}; }

  NodeGrid<dim> node_grid() const override { return grid_of(*level->roof, *level->operators); }

  std::vector<double> indicators() const override { return {0}; }

  LocalFunction<dim> local_solution() const override
  {
    return [smooth = std::make_shared<SmoothRoof<dim>>(level->roof), scale = -user_scale(),
            to_frame = invert(context.domain.to_solver.matrix),
            is_empty = level->roof->simplices.empty()](const Point<dim> &x, bool /*must_find*/) {
      if (is_empty)
        return NearSample<dim>();
      const Sample<dim> sample = (*smooth)(Point<dim>(to_frame * x));
      return NearSample<dim>{{scale * sample.u, scale * sample.gradient * to_frame}, 0};
    };
  }

  Field<dim> release() override
  {
    const SmoothRoof<dim> smooth(level->roof);
    return as_hypercube_field<dim>(
        [&, scale = -user_scale()](const Point<dim> &x) { return scale * smooth(x).u; },
        level->size.nodes(), set().project, frame(), context.communicator);
  }

private:
  const ConvexSet<dim> &set() const { return context.domain.shape->set; }

  const AffineMap<dim> &frame() const { return context.domain.shape->frame; }

  LatticeFit fit() const
  {
    std::vector<LatticeValue> values = history;
    values.push_back(*value);
    return {values, context.problem.kind.is_standard()};
  }

  Tolerances tolerances() const
  {
    const SolverParameters &solver = context.parameters.solver;
    Tolerances tolerances = level->tolerances(LatticeStopping::share_of_noise);
    if (the_plan.target == 0 || solver.tolerance < SolverParameters().tolerance)
      tolerances.weighted = std::min(tolerances.weighted, solver.tolerance);
    tolerances.maximum_iterations = solver.maximum_iterations;
    return tolerances;
  }

  /// From the heights of the roof to those of the user's u.
  double user_scale() const
  {
    return context.problem.user_scale(nodes(), iterate().u) * level->depth_per_height();
  }

  /// The nodes are the points of the quadrature.
  Errors errors() const
  {
    const LatticeOperators<dim> &operators = *level->operators;
    const Roof<dim> &roof = *level->roof;
    const double scale = -user_scale();
    ErrorSum<dim> sum(*context.problem.exact, context.problem.to_user);
    for (unsigned int node = 0; node < operators.lattice->n_nodes; ++node)
      sum.add_gauss_point(operators.position(node), operators.to_solver.matrix,
                          Lattice<dim>::node_volume, scale * roof.heights[node],
                          scale * roof.slope(node));
    return sum.total(context.communicator);
  }

  double fingerprint() const
  {
    std::vector<Point<dim>> points = sample_directions<dim>(dim == 2 ? 16 : 4);
    for (Point<dim> &point : points)
      point = frame()(set().project(point));
    return fingerprint_of(points);
  }

  const RunContext<dim> &context;
  const Plan the_plan;
  std::unique_ptr<LatticeLevel<dim>> level;
  /// Of the lattices before this one, and of this one once it is solved.
  std::vector<LatticeValue> history;
  std::optional<LatticeValue> value;
  /// In the frame, where it has no closed form.
  std::optional<Sampled> volume;
};
} // namespace

template <int dim>
std::unique_ptr<Scheme<dim>> finer_lattices(const RunContext<dim> &context, const Plan &plan)
{
  return std::make_unique<LatticeScheme<dim>>(context, plan);
}

template std::unique_ptr<Scheme<2>> finer_lattices(const RunContext<2> &, const Plan &);
template std::unique_ptr<Scheme<3>> finer_lattices(const RunContext<3> &, const Plan &);
} // namespace maeig::schemes
