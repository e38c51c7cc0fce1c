#include <maeig/geometry/convex/directions.h>
#include <maeig/geometry/convex/fingerprint.h>
#include <maeig/schemes/lattice/lattice_export.h>
#include <maeig/schemes/lattice/lattice_level.h>
#include <maeig/schemes/lattice/lattice_offer.h>
#include <maeig/schemes/lattice/smooth_roof.h>

namespace maeig
{
namespace
{
/// At the peak of a run. Fitted to tests/benchmark/lattice.py, and in 4D to the cube.
constexpr PerDimension<double> bytes_per_node{800, 600, 3000};
/// Only in 4D has an outline about as many vertices as there are nodes. Fitted to the ball.
constexpr PerDimension<double> bytes_per_vertex{0, 0, 5000};

template <int dim>
class LatticeSolution : public DiscreteSolution<dim>
{
public:
  /// The @p volume is in the frame. A solved lattice has a @p depth from the fit.
  LatticeSolution(const RunContext<dim> &context, const LatticeLevel<dim> &level,
                  const double volume, const std::optional<double> depth)
      : DiscreteSolution<dim>(context.problem, level.placed_nodes(), level.iterate),
        domain(context.domain), level(level), volume(volume), depth(depth)
  {}

  Measures<dim> measures() const override
  {
    const auto [least, x] =
        std::isfinite(this->iterate.residual.relative) ? level.minimum() : Lowest<dim>{NAN, {}};
    return {volume * domain.shape->frame.determinant(), depth ? -*depth : least,
            this->problem.to_user(x),
            this->problem.exact && !std::isnan(least) ? std::optional(errors()) : std::nullopt};
  }

  DomainSamples<dim> samples() const override { return {domain.shape->set, domain.to_solver}; }

  NodeGrid<dim> node_grid() const override
  {
    NodeGrid<dim> grid = grid_of(level, domain);
    grid.lift = this->nodes.lift;
    return grid;
  }

  LocalFunction<dim> local_function() const override { return level.local_function(); }

  VertexForces<dim> vertex_forces() const override
  {
    return forces_on_lattice(level.roof(), *domain.shape->set.polytope);
  }

private:
  /// The nodes are the points of the quadrature.
  Errors errors() const
  {
    const LatticeOperators<dim> &operators = *level.operators;
    const Roof<dim> &roof = level.roof();
    const auto function = level.function();
    const AffineFunction<dim> &lift = this->nodes.lift;
    ErrorSum<dim> sum(*this->problem.exact, this->problem.to_user);
    on_each_rank(this->layout().communicator(), [&] {
      for (unsigned int node = roof.own.first; node < roof.own.end; ++node) {
        const Point<dim> x = operators.position(node - roof.own.first);
        const Tensor<2, dim> &axes = operators.to_solver.matrix;
        sum.add_gauss_point(x, axes, roof.lattice().node_volume, function->at_node(node) + lift(x),
                            lift.slope * axes -
                                function->scale * Lattice<dim>::as_point(roof.slope(node)));
      }
    });
    return sum.total(this->layout().communicator());
  }

  const PlacedDomain<dim> &domain;
  const LatticeLevel<dim> &level;
  const double volume;
  const std::optional<double> depth;
};

/// Each cycle solves a finer lattice, and the answer is extrapolated from them.
template <int dim>
class LatticeScheme : public Scheme<dim>
{
public:
  explicit LatticeScheme(const LatticeSetting<dim> &given) : setting(given)
  {
    const Plan &plan = setting.plan;
    on_each_rank(context.communicator, [&] {
      std::vector<Point<dim>> points =
          context.domain.shape->set.projected(sample_directions<dim>(Counts(16, 4, 2)(dim)));
      std::transform(points.begin(), points.end(), points.begin(), frame());
      fingerprint = fingerprint_of(points);
    });
    context.check_first_size(LatticeSize{dim, plan.initial_refinements}.nodes(),
                             bytes_per_node(dim));
    level = std::make_unique<LatticeLevel<dim>>(setting, plan.initial_refinements, nullptr);
  }

  /// Each node has its cell of slopes.
  Cycle new_cycle(unsigned int /*number*/) const override
  {
    Cycle cycle;
    cycle.degree = 1;
    cycle.cells = cycle.unknowns = level->iterate.u.size();
    return cycle;
  }

  SolveReport solve(const Cycles & /*cycles*/, const WorkObserver &observer) override
  {
    SolveReport report = level->solve(observer);
    if (report.ending == Ending::converged) {
      value = level->value();
      report.eigenvalue = fit().eigenvalue;
      if (!context.domain.volume)
        volume = level->outline->volume();
    }
    return report;
  }

  std::optional<Estimate> estimate_error(const Cycles & /*cycles*/,
                                         const StepObserver & /*may_go_on*/) override
  {
    const std::optional<double> error = value ? fit().error : std::nullopt;
    if (!error)
      return std::nullopt;
    // λ|Ω|² is to be as accurate as λ.
    const double of_volume = volume ? 2 * volume->error / volume->value : 0;
    return Estimate::with_floor(*error + of_volume, 0, dim,
                                frame().rounding_error() + context.domain.shape->blur);
  }

  std::unique_ptr<const DiscreteSolution<dim>> solution() const override
  {
    return std::make_unique<LatticeSolution<dim>>(
        context, *level, volume ? volume->value : level->placement->volume,
        value ? std::optional(fit().depth) : std::nullopt);
  }

  std::optional<Reason> improve(const Cycles & /*cycles*/,
                                const std::optional<Vector> & /*missed*/) override
  {
    const LatticeSize next{dim, level->size.level + 1};
    const double of_outline = bytes_per_vertex(dim) * level->new_vertices_for(next);
    if (auto objection =
            context.objection_to(next.nodes(), bytes_per_node(dim) + of_outline / next.nodes()))
      return objection;
    if (value)
      history.push_back(*std::exchange(value, std::nullopt));
    level = std::make_unique<LatticeLevel<dim>>(setting, next.level, level.get());
    return std::nullopt;
  }

  SavedScheme save() const override { return {{fingerprint}, level->save(history)}; }

  bool restore(const Cycles & /*cycles*/, const SchemeHeader &header,
               std::istream &records) override
  {
    if (!fingerprints_match(fingerprint, header.fingerprint))
      return false;
    std::optional<LatticeRecords<dim>> stored = LatticeRecords<dim>::read(records);
    if (!stored)
      return false;
    const unsigned int first =
        stored->history.empty() ? stored->level : stored->history.front().size.level;
    history = stored->history;
    level = std::make_unique<LatticeLevel<dim>>(setting, stored->level, nullptr);
    // Values from other nodes or another outline have other errors, which no fit would remove.
    if (!level->restore(std::move(*stored))) {
      history.clear();
      level->solve_coarser(first, &history);
    } else {
      // The errors of u are measured against the lattice before.
      level->solve_coarser(0, nullptr);
    }
    return true;
  }

private:
  const AffineMap<dim> &frame() const { return context.domain.shape->frame; }

  LatticeFit fit() const
  {
    std::vector<LatticeValue> values = history;
    values.push_back(*value);
    return context.problem.is_eigenproblem()
               ? LatticeFit(values, context.problem.kind.is_standard())
               : LatticeFit::of_dirichlet_problem(values);
  }

  const LatticeSetting<dim> setting;
  const RunContext<dim> &context = setting.context;
  double fingerprint = 0;
  std::unique_ptr<LatticeLevel<dim>> level;
  /// Of the lattices before this one, and of this one once it is solved.
  std::vector<LatticeValue> history;
  std::optional<LatticeValue> value;
  /// In the frame, where it has no closed form.
  std::optional<Sampled> volume;
};
} // namespace

template <int dim>
std::unique_ptr<Scheme<dim>> finer_lattices(const RunContext<dim> &context, const Plan &plan,
                                            const AffineFunction<dim> &lift)
{
  return std::make_unique<LatticeScheme<dim>>(LatticeSetting<dim>{context, plan, lift});
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(finer_lattices);
} // namespace maeig
