#include <maeig/base/per_dimension.h>
#include <maeig/geometry/convex/directions.h>
#include <maeig/schemes/mesh/mesh_offer.h>
#include <maeig/schemes/mesh/mesh_scheme.h>

namespace maeig
{
namespace
{
/// Fitted to the times of the superellipses and superellipsoids in tests/benchmark/benchmark.py.
struct MeshCost
{
  /// Seconds for each unknown.
  static constexpr double newton_step = 8e-6;
  static constexpr double poisson_step = 8e-7;
  /// Superellipses pass up to an exponent of about 30, and superellipsoids from 1.8 to 6.
  static constexpr PerMeshDimension<double> most_roughness{1e-3, 1e-4};
  static constexpr double sharpest_bend = 0.03;
  /// What collapsed cells reach on a solid with edges, or for a Dirichlet problem. A rule of thumb.
  static constexpr double reach_of_collapsed_cells = 5e-4;
  /// The Dirichlet problem on solids with edges, fitted to hulls of 8 to 60 points. With more flags
  /// than this, a solid has many faces, and with more than that one, the first cycle on collapsed
  /// cells takes minutes, and its estimate is above the last number.
  static constexpr double many_flags = 100;
  static constexpr double too_many_flags = 300;
  static constexpr double reach_of_a_first_cycle = 1e-2;
  /// With so many unknowns, an estimate above this suggests that u is rough at the edges. It then
  /// falls with at most this power of the unknowns.
  static constexpr double rough_estimate = 3e-3;
  static constexpr double telling_unknowns = 10000;
  static constexpr double power_if_rough = 1.2;
};

/// As in Plan, for @p most unknowns. Unless u is known to have cones at the vertices, it may be
/// smooth, and only the fall of the estimate can tell.
double best_hope_with_edges(const std::vector<Cycle> &cycles, const double most,
                            const bool has_cones)
{
  double power = MeshCost::power_if_rough;
  unsigned int falls = 0;
  for (std::size_t k = 1; k < cycles.size(); ++k) {
    const std::optional<double> &before = cycles[k - 1].relative_error_estimate;
    const std::optional<double> &after = cycles[k].relative_error_estimate;
    const double growth = 1.0 * cycles[k].unknowns / cycles[k - 1].unknowns;
    if (before && after && growth > 1) {
      ++falls;
      power = std::max(power, std::log(*before / *after) / std::log(growth));
    }
  }
  const Cycle &last = cycles.back();
  const double error = *last.relative_error_estimate;
  const bool is_clear =
      error > MeshCost::rough_estimate ? has_cones || falls > 0 : has_cones && falls > 1;
  return is_clear && last.unknowns > MeshCost::telling_unknowns
             ? error * std::pow(last.unknowns / most, power)
             : 0;
}

/// The share of the radius that polynomials of the highest degree miss, from its Chebyshev series
/// along lines across each boundary cell.
template <int dim>
double roughness(const Projection<dim> &project)
{
  constexpr unsigned int highest_degree = 8;
  constexpr unsigned int samples = 2 * highest_degree + 1;
  const auto tail_along = [&](Point<dim> x, const unsigned int axis) {
    std::array<double, samples> series{};
    const double end = x[axis];
    for (unsigned int i = 0; i < samples; ++i) {
      const double angle = M_PI * (i + 0.5) / samples;
      x[axis] = end * (1 + std::cos(angle)) / 2;
      const double radius = project(equiangular(x)).norm();
      for (unsigned int k = 0; k < samples; ++k)
        series[k] += radius * std::cos(k * angle);
    }
    double tail = 0;
    for (unsigned int k = highest_degree + 1; k < samples; ++k)
      tail += 2 * std::abs(series[k]) / series[0];
    return tail;
  };

  double largest = 0;
  for (unsigned int orthant = 0; orthant < (1U << dim); ++orthant)
    for (unsigned int normal = 0; normal < dim; ++normal)
      for (unsigned int step = 1; step < dim; ++step)
        for (const double across : {0.1, 0.5, 0.9}) {
          const unsigned int along = (normal + step) % dim;
          Point<dim> x;
          for (unsigned int axis = 0; axis < dim; ++axis)
            x[axis] = ((orthant >> axis & 1U) != 0 ? 1 : -1) *
                      (axis == normal || axis == along ? 1 : across);
          largest = std::max(largest, tail_along(x, along));
        }
  return largest;
}

void check_simplex_entries(const Parameters &p)
{
  if (p.discretization.degree.value_or(1) != 1)
    throw InputError("Discretization/Degree",
                     "simplices are of degree 1 only. Give 1 or auto, or use hypercube cells.");
  if (p.refinement.strategy == Strategy::adaptive)
    throw InputError(
        "Refinement/Strategy",
        "simplices are not refined adaptively. Choose global, or use hypercube cells.");
  if (p.refinement.strategy == Strategy::global && p.refinement.target_accuracy > 0 &&
      (p.dimension == 3 || p.problem == Problem::dirichlet))
    throw InputError("Refinement/Target accuracy",
                     "on simplices only the 2D eigenvalue has an error estimate. Give 0 and set "
                     "Maximum cycles, or use hypercube cells.");
}

void choose_solvers(Plan &plan, const SolverParameters &solver, const bool has_tolerance_sequence)
{
  if (solver.method == Method::splitting) {
    plan.acceleration = Acceleration::none;
    plan.notes.warn(
        "Splitting is a reconstruction, for comparison only. It stops when u stops changing; "
        "its residual stays large, and its eigenvalue can be several percent off.");
  }
  if (solver.method == Method::aki || has_tolerance_sequence)
    plan.choose(Acceleration::none, "none, since the inner tolerance is given");
  plan.choose(Acceleration::automatic,
              "Anderson, since its steps are cheap, and Newton if it is slow");
  if (solver.poisson_solver == PoissonMethod::automatic)
    plan.notes.remarks.emplace_back(
        poisson_method_of(solver) == PoissonMethod::amg
            ? "Poisson solver: amg, since the iteration is the paper's"
            : "Poisson solver: chosen for each mesh, since its size decides");
}

template <int dim>
class MeshOffer : public Offer<dim>
{
public:
  explicit MeshOffer(const RunContext<dim> &context)
      : Offer<dim>(context,
                   {"hypercubes", "them", "the cells are collapsed ones, which reach fewer digits",
                    CellsUsed::hypercube})
  {}

  std::optional<std::string> demand() override
  {
    if (source != MeshSource::built_hypercubes)
      return "";
    if (context.domain.ball)
      return "the domain is an ellipsoid";
    if (wishes.corner_cells == CornerCells::collapsed || has_regular_corners)
      return "";
    if (wishes.corner_cells == CornerCells::automatic && wishes.asks_for_a_mesh)
      return "the input asks for the paper's iteration or for a particular mesh";
    return std::nullopt;
  }

  std::optional<std::string> merit(const std::optional<Prospect> &rival) override
  {
    const Domain<dim> &shape = *context.domain.shape;
    if (rival && shape.is_smooth() && !shape.curved()->faces && suits_a_mesh(shape.set))
      return "the boundary is smooth";
    if ((has_regular_corners = is_free_of_cones(context)))
      return "the data let u be smooth at the corners, so regular cells suit it";
    return std::nullopt;
  }

  std::optional<Reason> objection_to_restart() override
  {
    const double target = parameters.refinement.target_accuracy;
    if ((dim == 2 && context.problem.is_eigenproblem()) || target == 0 ||
        target >= MeshCost::reach_of_collapsed_cells)
      return std::nullopt;
    return Reason{"The checkpoint holds collapsed cells, which cannot reach this Target accuracy",
                  " on flag cells"};
  }

  std::optional<RunningCost> running_cost() override
  {
    return RunningCost{"the hypercubes", [](const Step &step) {
                         return step.kind == StepKind::newton
                                    ? MeshCost::newton_step
                                    : MeshCost::poisson_step * step.inner_iterations;
                       }};
  }

  Plan plan() override
  {
    const bool has_simplices =
        source == MeshSource::built_simplices || source == MeshSource::given_simplices;
    if (has_simplices)
      check_simplex_entries(parameters);
    else if (parameters.solver.method == Method::splitting)
      throw InputError("Solver/Method",
                       "splitting needs linear triangles. Set Discretization/Cells "
                       "= simplex, or give a mesh of triangles.");
    const bool is_of_a_file = uses_file_cells(parameters);
    Plan plan(has_simplices ? CellsUsed::simplex : CellsUsed::hypercube, parameters,
              is_of_a_file ? Plan::Advice{"Domain/Mesh use = outline"}
                           : Plan::Advice{"Acceleration = auto, or a finer first mesh",
                                          "another Degree, or a finer first mesh",
                                          "Acceleration = newton, or another Degree"});
    if (is_of_a_file && parameters.domain.mesh_use == MeshUse::automatic)
      plan.notes.remarks.emplace_back(
          "Mesh use: the file's cells, since the outline is solved only "
          "for a Target accuracy with no Strategy");
    if (source != MeshSource::built_hypercubes)
      plan.choose(Strategy::none, "none, since the size of the cells is given");
    plan.choose_degrees(parameters, has_simplices ? 1 : 4, 8);
    if (source == MeshSource::built_hypercubes)
      plan.initial_refinements = parameters.discretization.initial_refinements.value_or(
          (plan.strategy == Strategy::none ? (dim == 2 ? 2 : 1) : 0) +
          (plan.first_degree <= 2 ? 1 : 0));
    if (has_simplices && dim == 3)
      plan.notes.warn("P1 on tetrahedra is inaccurate: however fine the mesh, its error can "
                      "stay at several percent, and at far more on polyhedra. Cells = "
                      "hypercube, or a mesh of hexahedra, with degree 4 is far better.");
    choose_solvers(plan, parameters.solver, wishes.has_tolerance_sequence);
    if (is_of_a_file)
      aim_on_the_cells_of_a_file(plan);
    else
      plan.aim(parameters);
    heed_the_faces(plan);
    const auto &shape = context.domain.shape;
    if (const auto body = shape && shape->level_set ? body_of(*shape) : nullptr)
      plan.notes.remarks.push_back("The level set has " + body->census.text());
    return plan;
  }

  std::variant<std::unique_ptr<Scheme<dim>>, Objection> make(const Plan &plan) override
  {
    return source == MeshSource::built_simplices ? generated_meshes(context, plan)
                                                 : refined_mesh(context, plan, has_regular_corners);
  }

private:
  using Offer<dim>::context;
  using Offer<dim>::parameters;
  using Offer<dim>::wishes;

  /// Each edge of a solid costs a Dirichlet problem dearly, and the run is not to find that out by
  /// hours of iterations.
  void heed_the_faces(Plan &plan) const
  {
    const auto &shape = context.domain.shape;
    if (dim == 2 || context.problem.is_eigenproblem() ||
        !context.problem.kind.order.is_determinant() || source != MeshSource::built_hypercubes ||
        wishes.asks_for_a_mesh || wishes.corner_cells != CornerCells::automatic ||
        plan.target == 0 || shape->is_smooth())
      return;
    const double flags = shape->flat()            ? shape->flat()->hull->n_flags()
                         : shape->curved()->faces ? shape->curved()->faces->flags.size()
                                                  : 0;
    if (!has_regular_corners && flags > MeshCost::too_many_flags &&
        plan.target < MeshCost::reach_of_a_first_cycle)
      throw InputError("Dirichlet data/Boundary values",
                       "no mesh reaches this Target accuracy on a solid with so many faces. The "
                       "lattice can, but needs an affine function here, and a Right hand side "
                       "without the gradient. Give such data, or set Domain/Corner cells = "
                       "collapsed to try a mesh all the same.");
    if (has_regular_corners && flags <= MeshCost::many_flags)
      return;
    const double most = parameters.refinement.maximum_unknowns;
    const bool has_cones = shape->flat() && !has_regular_corners;
    plan.best_hope = [=](const std::vector<Cycle> &cycles) {
      return best_hope_with_edges(cycles, most, has_cones);
    };
  }

  void aim_on_the_cells_of_a_file(Plan &plan) const
  {
    // The outline of a solid's mesh may have too many faces to solve, so its hexahedra answer for
    // themselves.
    const bool estimates =
        dim == 3 && plan.first_degree > 1 && parameters.refinement.strategy == Strategy::automatic;
    plan.aim(parameters, estimates,
             "A result on the file's own cells has no error estimate, and can be far off. For an "
             "accurate value with an estimate, set Domain/Mesh use = outline.");
    if (estimates)
      plan.notes.warn("A result on the file's own cells can be far off. For an accurate value, set "
                      "Domain/Mesh use = outline.");
  }

  const MeshSource source = this->context.domain.source;
  bool has_regular_corners = this->wishes.corner_cells == CornerCells::regular;
};
} // namespace

template <int dim>
bool suits_a_mesh(const ConvexSet<dim> &set)
{
  return roughness(set.project) < MeshCost::most_roughness(dim) &&
         set.least_radius() > MeshCost::sharpest_bend;
}

template <int dim>
std::unique_ptr<Offer<dim>> mesh_offer(const RunContext<dim> &context)
{
  return std::make_unique<MeshOffer<dim>>(context);
}

MAEIG_INSTANTIATE_FUNCTION(suits_a_mesh);
MAEIG_INSTANTIATE_FUNCTION(mesh_offer);
} // namespace maeig
