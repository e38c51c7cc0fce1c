#include <maeig/base/text.h>
#include <maeig/geometry/convex/directions.h>
#include <maeig/geometry/convex/hull.h>
#include <maeig/problem/convexity_checks.h>
#include <maeig/problem/missed_data.h>
#include <maeig/schemes/lattice/lattice_offer.h>
#include <maeig/schemes/lattice/lattice_sizes.h>

namespace maeig
{
namespace
{
/// Fitted to the times of tests/benchmark/lattice.py.
struct LatticeCost
{
  /// The time goes with this power of the accuracy.
  static constexpr PerMeshDimension<double> power{0.5, 0.75};
  /// The estimate after one second on one core. A curved domain is taken to have edges, as have
  /// those for which flag cells are a choice.
  static constexpr PerMeshDimension<double> error_on_a_polytope{4e-8, 3e-6};
  static constexpr PerMeshDimension<double> error_if_curved{4e-8, 7e-5};
  /// Long edges and sharp tips add as much again at so many vertices, and more with fewer.
  static constexpr PerMeshDimension<double> few_vertices{0, 25};
  /// With a source the fits are trusted less. One that is positive at the boundary adds the noise
  /// of the nodes there, which falls by a factor for each power of |u|.
  static constexpr double for_a_source = 10;
  static constexpr double for_the_boundary = 300;
  static constexpr double fall_per_power = 4;
  /// The power of the accuracy where a source vanishes more slowly than |u|.
  static constexpr double power_if_positive = 1.3;
  /// The estimate of a Dirichlet problem after one second. It falls like h².
  static constexpr PerMeshDimension<double> dirichlet_error{5e-5, 3e-3};
  /// No mesh that does not suit a solid does better on it than this.
  static constexpr double promising_on_a_solid = 5e-4;
  /// A run is not given up before it has so many nodes, nor unless it misses by this factor.
  static constexpr PerDimension<double> telling_nodes{60000, 60000, 30000};
  static constexpr double clear_miss = 1.1;
  /// Of the distance from the boundary. The lattice bears a weaker one.
  static constexpr double power_of_a_pole = -0.5;
};

LatticeSize largest_size(const Parameters &p)
{
  LatticeSize largest{p.dimension, 0};
  while (LatticeSize{p.dimension, largest.level + 1}.nodes() <= p.refinement.maximum_unknowns)
    ++largest.level;
  return largest;
}

/// A quick look, which needs no problem to be posed. The boundary values have to be affine. And the
/// outermost nodes lie as good as at random, so that an f with a pole at the boundary gives noise.
template <int dim>
bool may_suit(const DirichletParameters &data, const Domain<dim> &domain)
{
  const Formula values("Dirichlet data/Boundary values", data.boundary_values, dim);
  if (values.uses_position &&
      !DomainSamples<dim>(domain.set, domain.frame).affine_on_boundary(values))
    return false;
  const SourceFormula<dim> f("Dirichlet data/Right hand side", data.right_hand_side, domain.frame,
                             1);
  if (!f.uses_position() && !f.uses_solution())
    return true;
  return f.power_at_boundary(domain.set.projected(sample_directions<dim>(4)),
                             [&](const Point<dim> &end) { return values(domain.frame(end)); }) >=
         LatticeCost::power_of_a_pole;
}

/// How a remedy ends.
std::string or_other_cells(const Parameters &p)
{
  return has_meshes(p.dimension) ? ", or set Discretization/Cells = auto."
                                 : "; 4D has only the lattice.";
}

/// The first entry that the lattice does not allow.
std::optional<InputError> refusal_of_lattice(const Parameters &p)
{
  const std::string own_steps = "the lattice has an inner step of its own. ";
  const Acceleration acceleration = p.solver.acceleration;
  const bool is_dirichlet = p.problem == Problem::dirichlet;
  for (const auto &[holds, entry, cause] : std::vector<std::tuple<bool, const char *, std::string>>{
           {!is_dirichlet ||
                !Formula("Dirichlet data/Right hand side", p.dirichlet.right_hand_side, p.dimension)
                     .uses_gradient,
            "Dirichlet data/Right hand side",
            "on the lattice it cannot use the gradient. Give one of x and u"},
           {hessian_order_of(p) == p.dimension, "Hessian order",
            "the lattice solves only the equation of the determinant. Give auto"},
           {p.solver.method != Method::splitting, "Solver/Method",
            own_steps + "Choose inexact aki or aki"},
           {acceleration == Acceleration::automatic || acceleration == Acceleration::none,
            "Solver/Acceleration", own_steps + "Choose auto or none"},
           {p.solver.stopping_rule == StoppingRule::relative, "Solver/Stopping rule",
            own_steps + "Choose relative"},
           {p.discretization.degree.value_or(1) == 1, "Discretization/Degree",
            "u is piecewise linear on the lattice. Give 1 or auto"},
           {p.refinement.strategy != Strategy::adaptive, "Refinement/Strategy",
            "a lattice is not refined adaptively. Choose auto, global or none"}})
    if (!holds)
      return InputError(entry, cause + or_other_cells(p));
  return std::nullopt;
}

template <int dim>
class LatticeOffer : public Offer<dim>
{
public:
  explicit LatticeOffer(const RunContext<dim> &context)
      : Offer<dim>(context,
                   {"lattice", "it", "the run takes the lattice, which reaches fewer digits",
                    CellsUsed::lattice, true})
  {}

  std::optional<std::string> demand() override
  {
    if (wishes.cells != Cells::lattice || uses_file_cells(parameters))
      return std::nullopt;
    if (context.domain.given != nullptr)
      throw InputError("Discretization/Cells", "the lattice takes no triangulation. Describe the "
                                               "domain by its Shape, or choose auto.");
    return "";
  }

  std::optional<Reason> objection_to_restart() override
  {
    if (const std::optional<Prospect> own = prospect(); own && own->reaches_target())
      return std::nullopt;
    return Reason{
        "The checkpoint holds a lattice, which the other entries rule out or which cannot "
        "reach this Target accuracy"};
  }

  std::optional<Prospect> prospect() override
  {
    std::optional<Prospect> own;
    if constexpr (has_meshes(dim))
      if (context.domain.shape)
        own = lattice_prospect(parameters, wishes, *context.domain.shape);
    return own && lift() ? own : std::nullopt;
  }

  Plan plan() override
  {
    if (const std::optional<InputError> refusal = refusal_of_lattice(parameters))
      throw InputError(*refusal);
    if (!lift())
      throw InputError("Dirichlet data/Boundary values",
                       "the lattice needs an affine function, such as 0 or 1 + x. Give one" +
                           or_other_cells(parameters));
    Plan plan(
        CellsUsed::lattice, parameters,
        {has_meshes(dim) ? "a larger Tolerance, or Cells = hypercube" : "a larger Tolerance"});
    plan.choose(Strategy::global,
                "global, since the answer is extrapolated from ever finer lattices");
    if (parameters.solver.method == Method::aki || wishes.has_tolerance_sequence)
      plan.choose(Acceleration::none, "none, since the inner tolerance is given");
    SolverParameters ignored = parameters.solver;
    ignored.initial_function.clear();
    plan.ignore_start_and_solver(
        ignored, has_meshes(dim) ? "the lattice. It has with Cells = hypercube" : "the lattice");
    plan.aim(parameters);
    plan.initial_refinements =
        parameters.discretization.initial_refinements.value_or(plan.estimates ? 0 : 3);
    plan.uses_threads = plan.has_vertex_forces = true;
    // Small lattices spend most of their time on the outline.
    plan.trend = [is_eigenproblem = context.problem.is_eigenproblem()](const Cycle &before,
                                                                       const Cycle &last) {
      return Trend{std::max(last.seconds - before.seconds, last.seconds / 3) /
                       (last.unknowns - before.unknowns),
                   [=](const double error, const double nodes) {
                     return is_eigenproblem
                                ? usual_estimate(dim, nodes)
                                : error * std::pow(LatticeSizeTuning::growth(dim), -2.0 / dim);
                   }};
    };
    if (const double largest = largest_size(parameters).nodes(); !context.problem.is_eigenproblem())
      plan.best_hope = [=](const std::vector<Cycle> &cycles) {
        const Cycle &last = cycles.back();
        return last.unknowns < LatticeCost::telling_nodes(dim)
                   ? 0
                   : *last.relative_error_estimate / LatticeCost::clear_miss *
                         std::pow(last.unknowns / largest, 2.0 / dim);
      };
    // Later cycles are foretold from the times of the first.
    constexpr double few_seconds = 3;
    if (const double seconds =
            lattice_seconds(dim, LatticeSize{dim, plan.initial_refinements}.nodes()) /
            (context.team.n_ranks * context.team.n_threads);
        seconds >= few_seconds)
      plan.notes.remarks.push_back(
          format("Expected: about %s for the first lattice.", duration_text(seconds)));
    return plan;
  }

  std::variant<std::unique_ptr<Scheme<dim>>, Objection> make(const Plan &plan) override
  {
    return finer_lattices(context, plan, *lift());
  }

private:
  using Offer<dim>::context;
  using Offer<dim>::parameters;
  using Offer<dim>::wishes;

  /// The boundary values, if they are affine.
  const std::optional<AffineFunction<dim>> &lift()
  {
    if (std::exchange(is_lift_known, true))
      return known_lift;
    if (context.problem.is_eigenproblem())
      return known_lift = AffineFunction<dim>();
    on_each_rank(context.communicator, [&] {
      known_lift = affine_boundary_values(parameters, context.domain, context.problem,
                                          {context.domain.shape->set, context.domain.to_solver});
    });
    return known_lift;
  }

  bool is_lift_known = false;
  std::optional<AffineFunction<dim>> known_lift;
};
} // namespace

template <int dim>
std::optional<Prospect> lattice_prospect(const Parameters &parameters, const Wishes &wishes,
                                         const Domain<dim> &domain)
{
  const RefinementParameters &limits = parameters.refinement;
  const LatticeSize largest = largest_size(parameters);
  // Its first estimate needs three lattices.
  if (wishes.cells != Cells::automatic || wishes.corner_cells != CornerCells::automatic ||
      wishes.asks_for_a_mesh || uses_file_cells(parameters) ||
      parameters.solver.poisson_solver != PoissonMethod::automatic || limits.target_accuracy == 0 ||
      largest.level < 2 || refusal_of_lattice(parameters))
    return std::nullopt;

  Prospect prospect{LatticeCost::power(dim), LatticeCost::error_if_curved(dim),
                    limits.target_accuracy};
  double &error = prospect.error_after_a_second;
  if (const auto &polytope = domain.set.polytope)
    error = std::min(
        error, LatticeCost::error_on_a_polytope(dim) *
                   (1 + std::pow(LatticeCost::few_vertices(dim) / polytope->vertices.size(), 2)));
  if (const std::string &source = parameters.eigenproblem.source;
      !source.empty() && parameters.problem == Problem::eigenvalue) {
    const double power = SourceFormula<dim>("Eigenproblem/Source", source, domain.frame, 1)
                             .power_at_zero({Point<dim>()});
    error *= LatticeCost::for_a_source +
             LatticeCost::for_the_boundary *
                 std::pow(LatticeCost::fall_per_power, -std::max(power, 0.0));
    prospect.power = power < 1 ? LatticeCost::power_if_positive : prospect.power;
  }
  if (parameters.problem == Problem::dirichlet) {
    if (!may_suit(parameters.dirichlet, domain))
      return std::nullopt;
    prospect = {dim / 2.0, LatticeCost::dirichlet_error(dim), limits.target_accuracy};
    if (dim > 2 && !domain.is_smooth())
      prospect.promising_error = LatticeCost::promising_on_a_solid;
  }
  prospect.best_error = prospect.error_after(lattice_seconds(dim, largest.nodes()));
  return prospect;
}

template <int dim>
std::unique_ptr<Offer<dim>> lattice_offer(const RunContext<dim> &context)
{
  return std::make_unique<LatticeOffer<dim>>(context);
}

MAEIG_INSTANTIATE_FUNCTION(lattice_prospect);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(lattice_offer);
} // namespace maeig
