#include <maeig/base/collective.h>
#include <maeig/base/per_dimension.h>
#include <maeig/base/text.h>
#include <maeig/geometry/convex/hull.h>
#include <maeig/problem/missed_data.h>
#include <maeig/schemes/flags/flag_offer.h>
#include <maeig/schemes/flags/flag_scheme.h>

namespace maeig
{
namespace
{
/// Fitted to the times of `tests/benchmark/benchmark.py --polytopes`.
struct FlagCost
{
  /// The first three cycles reach about this. They take seconds for each flag, and more for each
  /// that is factorized.
  static constexpr PerMeshDimension<double> first_error{1e-5, 1e-4};
  static constexpr PerMeshDimension<double> per_flag{0.003, 0.01};
  static constexpr PerMeshDimension<double> per_factorized_flag{0.009, 0.03};
  /// Newton's method is slow on thin flags, and among many that are all different some are thin.
  static constexpr double for_thin_flags = 3;
  static constexpr PerMeshDimension<double> many_flags{200, 50};
  /// The factor for each further digit, and what is added to it without symmetries.
  static constexpr PerMeshDimension<double> per_digit{1.6, 1.4};
  static constexpr PerMeshDimension<double> per_asymmetric_digit{0, 1.6};
  /// Seconds for each unknown in an inner step, and the shares of them that symmetries keep and
  /// divide.
  static constexpr PerMeshDimension<double> per_unknown{3e-6, 1.6e-5};
  static constexpr double kept_share = 0.2;
  static constexpr double divided_share = 0.8;
  /// A part with less clearance makes its flags thin.
  static constexpr double thin_clearance = 0.01;
  /// Derived: only prisms and their kin have more symmetries than the icosahedron, and a prism
  /// has three flags for each.
  static constexpr double most_symmetries = 120;
  static constexpr double flags_per_symmetry = 3;
  /// Faces are sought only if so many flags would be quick enough: in 3D the 32 of a cone or a
  /// half ball, and as many more as the search costs.
  static constexpr PerMeshDimension<double> fewest_flags{4, 50};
};

struct FlagCount
{
  /// To reach the @p target; at least that of the three cycles that a first estimate needs.
  double seconds(const double target) const
  {
    const double per_flag =
        FlagCost::per_flag(dim) + FlagCost::per_factorized_flag(dim) / symmetries;
    const double crowding = std::max(has_thin_flags ? FlagCost::for_thin_flags : 1,
                                     flags / symmetries / FlagCost::many_flags(dim));
    const double per_digit =
        FlagCost::per_digit(dim) + FlagCost::per_asymmetric_digit(dim) / std::sqrt(symmetries);
    const double digits = std::max(std::log10(FlagCost::first_error(dim) / target), 0.0);
    return flags * per_flag * crowding * std::pow(per_digit, digits);
  }

  /// For the target, or for any estimate within the time limit.
  bool is_slower_than(const Prospect &rival, const RefinementParameters &refinement) const
  {
    return seconds(refinement.target_accuracy) > rival.allowance() ||
           2 * seconds(1) > refinement.maximum_seconds.value_or(HUGE_VAL);
  }

  unsigned int dim = 0;
  double flags = 0;
  /// Only one flag of each orbit is factorized.
  double symmetries = 1;
  /// Of a polyhedron: it has a short edge or a nearly flat angle.
  bool has_thin_flags = false;
};

void check_flag_entries(const Parameters &p)
{
  const auto require = [](const bool condition, const char *entry, const std::string &remedy) {
    if (!condition)
      throw InputError(entry, "flag cells are solved by Newton's method. Choose " + remedy +
                                  ", or set Domain/Corner cells = auto.");
  };
  require(p.solver.method == Method::inexact_aki, "Solver/Method", "inexact aki");
  require(p.solver.acceleration == Acceleration::automatic ||
              p.solver.acceleration == Acceleration::newton,
          "Solver/Acceleration", "auto or newton");
  require(p.solver.stopping_rule == StoppingRule::relative, "Solver/Stopping rule", "relative");
  // Below degree 6 the four highest modes are nearly all of u, and say nothing of its error.
  const bool has_target =
      p.refinement.strategy != Strategy::none && p.refinement.target_accuracy > 0;
  if (p.discretization.degree.value_or(6) < (has_target ? 6 : 4))
    throw InputError("Discretization/Degree",
                     "flag cells need at least degree 4, and 6 to estimate "
                     "their error. Give 6 to 8, or auto.");
}

template <int dim>
class FlagOffer : public Offer<dim>
{
public:
  explicit FlagOffer(const RunContext<dim> &context)
      : Offer<dim>(context, {"flags", "them", "the run takes flag cells", CellsUsed::flags})
  {}

  std::optional<std::string> demand() override
  {
    constexpr const char *entry = "Domain/Corner cells";
    if (wishes.corner_cells != CornerCells::flags)
      return std::nullopt;
    if (!(body = body_of(*context.domain.shape)))
      throw InputError(entry, "flag cells need a box or a polytope, or a level set with corners or "
                              "edges whose faces are found. Choose auto.");
    examine_data();
    if (!boundary)
      throw InputError(entry,
                       "flag cells need Boundary values that are an affine function, such as "
                       "0 or 1 + x. Choose auto.");
    context.check_first_size(unbuilt(plan()).first_unknowns());
    return "";
  }

  /// Each test costs more than the one before.
  std::optional<Objection> objection(const std::optional<Prospect> &rival) override
  {
    using Kind = Objection::Kind;
    const Domain<dim> &shape = *context.domain.shape;
    if (shape.curved() && shape.curved()->is_unexplored)
      return Objection{Kind::slower, "the boundary is not smooth, and flag cells would be slower"};
    // A regular polygon has as many symmetries as flags.
    if (const double flags = shape.flat() ? shape.flat()->hull->n_flags() : 0;
        rival && flags > 0 &&
        FlagCount{dim, flags,
                  dim == 2
                      ? flags
                      : std::max(FlagCost::most_symmetries, flags / FlagCost::flags_per_symmetry)}
            .is_slower_than(*rival, parameters.refinement))
      return Objection{Kind::slower, format("%d flag cells would be slower", flags)};
    if (!(body = body_of(shape)))
      return Objection{Kind::unsuited,
                       rival ? "the boundary is not smooth enough, and has no known faces"
                             : "no corner of the domain is known"};
    if (!examine_data())
      return Objection{Kind::unsuited,
                       "flag cells need affine Boundary values, and a right-hand side "
                       "that is positive and free of the gradient"};
    if (const double unknowns = unbuilt(plan()).first_unknowns(); context.objection_to(unknowns))
      return unknowns > parameters.refinement.maximum_unknowns
                 ? Objection{Kind::too_large, "flag cells would pass Maximum unknowns"}
                 : lack_of_memory();
    if (rival && count().is_slower_than(*rival, parameters.refinement))
      return Objection{Kind::slower, format("%d flag cells would be slower", body->flags.size())};
    return std::nullopt;
  }

  std::optional<std::string> merit(const std::optional<Prospect> & /*rival*/) override
  {
    return "the domain is not smooth";
  }

  std::optional<Reason> objection_to_restart() override
  {
    return Reason{"The checkpoint holds flag cells, which the other entries now rule out",
                  " on collapsed cells"};
  }

  std::optional<RunningCost> running_cost() override
  {
    const double each = FlagCost::per_unknown(dim) *
                        (FlagCost::kept_share + FlagCost::divided_share / count().symmetries);
    return RunningCost{
        "the flag cells",
        [each](const Step &step) { return each * std::max(step.inner_iterations, 1U); },
        count().seconds(1)};
  }

  Plan plan() override
  {
    check_flag_entries(parameters);
    Plan plan(CellsUsed::flags, parameters, {"Corner cells = flags with more Initial refinements"});
    // Beyond the highest, the dense block of a cell costs more than a further layer.
    plan.choose_degrees(parameters, 6, dim == 2 ? 14 : 13);
    if (wishes.has_tolerance_sequence)
      plan.choose(Acceleration::none, "none, since the inner tolerance is given");
    plan.choose(Acceleration::automatic,
                "Newton, since the fixed-point operator is too slow on flags");
    plan.ignore_start_and_solver(parameters.solver,
                                 "flag cells. It has with Corner cells = collapsed");
    plan.aim(parameters);
    plan.has_vertex_forces = true;
    plan.notes.remarks.push_back("Flag cells on " + body->census.text());
    return plan;
  }

  std::variant<std::unique_ptr<Scheme<dim>>, Objection> make(const Plan &plan) override
  {
    if (auto scheme = std::make_unique<FlagScheme<dim>>(context, plan, body, *boundary);
        scheme->start())
      return scheme;
    if (wishes.corner_cells == CornerCells::flags)
      throw flags_need_more_memory();
    return lack_of_memory();
  }

private:
  using Offer<dim>::context;
  using Offer<dim>::parameters;
  using Offer<dim>::wishes;

  static Objection lack_of_memory()
  {
    return {Objection::Kind::too_large, "flag cells would not fit in memory"};
  }

  FlagScheme<dim> unbuilt(const Plan &plan) const { return {context, plan, body, *boundary}; }

  /// Functions on flag cells vanish on the boundary, so there is a `boundary` only if its values
  /// are affine. Returns whether the right-hand side suits the layers too.
  bool examine_data()
  {
    const PosedProblem<dim> &problem = context.problem;
    if (!problem.source) {
      boundary = {{}, static_cast<double>(problem.kind.order.value())};
      return true;
    }
    bool suits_layers = false;
    const DomainSamples<dim> samples = samples_in_body(*body, context.domain.to_solver);
    on_each_rank(context.communicator, [&] {
      const auto lift = affine_boundary_values(parameters, context.domain, problem, samples);
      if (!lift)
        return;
      const SourceFormula<dim> &source = *problem.source;
      const bool vanishes = lift->constant == 0 && lift->slope.norm() == 0;
      boundary = {*lift, vanishes ? source.power_at_zero(samples.interior) : 0};
      const auto is_positive = [&](const Point<dim> &x) {
        return source({x, (*lift)(x)-1e-6}) > 0;
      };
      // The layers at the faces suit neither a flat patch nor an f that grows with the gradient.
      suits_layers = !source.uses_gradient() &&
                     std::all_of(samples.interior.begin(), samples.interior.end(), is_positive);
    });
    return suits_layers;
  }

  const FlagCount &count()
  {
    const auto is_thin = [](const typename Body<dim>::Part &part) {
      return part.clearance < FlagCost::thin_clearance ||
             (part.dimension < 2 && part.curvature == Curvature::flat);
    };
    if (counted)
      return *counted;
    counted = {dim, static_cast<double>(body->flags.size())};
    // Curved flags gain little from their symmetries, which mostly hold only to rounding.
    if (context.domain.shape->set.polytope) {
      counted->symmetries = unbuilt(plan()).symmetries();
      counted->has_thin_flags =
          dim == 3 && std::any_of(body->parts.begin(), body->parts.end(), is_thin);
    }
    return *counted;
  }

  std::shared_ptr<const Body<dim>> body;
  std::optional<BoundaryForm<dim>> boundary;
  std::optional<FlagCount> counted;
};

} // namespace

bool are_any_flags_slower(const Parameters &parameters, const Prospect &rival)

{
  return FlagCount{parameters.dimension, FlagCost::fewest_flags(parameters.dimension)}
      .is_slower_than(rival, parameters.refinement);
}

template <int dim>
std::unique_ptr<Offer<dim>> flag_offer(const RunContext<dim> &context)
{
  return std::make_unique<FlagOffer<dim>>(context);
}

MAEIG_INSTANTIATE_FUNCTION(flag_offer);
} // namespace maeig
