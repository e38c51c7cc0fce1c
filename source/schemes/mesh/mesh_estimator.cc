#include <maeig/base/per_dimension.h>
#include <maeig/numerics/analysis/indicators.h>
#include <maeig/numerics/discretization/mesh.h>
#include <maeig/schemes/mesh/mesh_estimator.h>

#include <deal.II/dofs/dof_handler.h>

namespace maeig
{
namespace
{
/// Fitted to tests/benchmark/estimates.py, unless a rule says otherwise.
struct MeshEstimate
{
  /// The error that the iteration leaves in λ, per unit of weighted residual. Derived: the Rayleigh
  /// quotient is stationary at the exact solution, so this goes with the root of the discretization
  /// error. The factor and the limits are fitted.
  static constexpr double sensitivity_per_root = 10;
  static constexpr double least_sensitivity = 0.01;
  static constexpr double most_sensitivity = 0.1;
  /// On a smooth domain, this share of that counts.
  static constexpr double smooth_share_of_iteration = 0.2;
  /// The iteration goes on until it leaves this share of the target.
  static constexpr double iteration_share = 0.1;
  /// With regular cells at a corner, the error of λ falls only like 1/degree². In 3D that at the
  /// flat faces has the other sign, and their sum hardly changes from degree 4 to 6.
  static constexpr PerMeshDimension<double> regular_cells{1.5, 3};
  /// Where u is only C¹ its error has a part that all degrees share, and that their distance
  /// misses. Fitted to prm/dirichlet/flat-patch.prm, on which that part is as large as the rest.
  static constexpr double per_distance = 4;
  /// Volumes have rounding errors too, which the floor already holds.
  static constexpr double rounding_of_volume = 2e-15;
};

/// What the changes of u from degree to degree tell of its error. Fitted to
/// tests/benchmark/sample_estimates.py.
struct ChangesOfU
{
  static constexpr double slowest_fall = 0.7;
  /// On collapsed cells the ratio of the last two changes is erratic, and an eigenfunction's error
  /// does not follow it. Other equations may converge more slowly than this, but not faster.
  static constexpr double fall_if_collapsed = 0.15;
  /// Symmetry may let only every second degree gain. The error then is a share of the earlier
  /// change.
  static constexpr double stagnation = 0.03;
  static constexpr double after_stagnation = 0.02;
};

double sensitivity(const EquationKind &kind, const double discretization_error)
{
  return kind.is_stationary()
             ? std::clamp(MeshEstimate::sensitivity_per_root * std::sqrt(discretization_error),
                          MeshEstimate::least_sensitivity, MeshEstimate::most_sensitivity)
             : kind.first_order_sensitivity();
}

template <int dim>
double caution_for(const RunContext<dim> &context)
{
  const bool has_regular_cells = context.domain.source == MeshSource::given_hypercubes ||
                                 context.parameters.domain.corner_cells == CornerCells::regular;
  return !has_regular_cells || !context.problem.is_eigenproblem()
             ? 1
             : MeshEstimate::regular_cells(dim);
}
} // namespace

template <int dim>
MeshEstimator<dim>::MeshEstimator(const RunContext<dim> &context)
    : context(context), converges_fast(problem.kind.is_standard() && context.domain.shape &&
                                       context.domain.shape->is_smooth()),
      caution(caution_for(context))
{
  const Shape shape = context.parameters.domain.shape;
  if ((shape == Shape::level_set || shape == Shape::support_function) &&
      problem.is_eigenproblem() && context.domain.shape && !context.domain.shape->set.polytope)
    erratic.emplace();
}

template <int dim>
double MeshEstimator<dim>::weighted_tolerance(const double target) const
{
  return MeshEstimate::iteration_share * target / sensitivity(problem.kind, target);
}

template <int dim>
void MeshEstimator<dim>::start_mesh(const bool is_uniform_refinement,
                                    std::optional<CellValues> carried)
{
  by_degree.clear();
  by_mesh[0] = by_mesh[1];
  if (last && is_uniform_refinement && (carried || problem.is_eigenproblem()))
    last->u = std::move(carried).value_or(CellValues());
  else
    last.reset();
}

template <int dim>
double MeshEstimator<dim>::change(const LagrangeSpace<dim> &space, const Answer &from,
                                  const Answer &to) const
{
  if (problem.is_eigenproblem())
    return std::abs(from.eigenvalue / to.eigenvalue - 1);
  const double distance = l2_distance(space, from.u, to.u);
  return distance == 0
             ? 0
             : MeshEstimate::per_distance * distance / space.norm(space.from_cell_values(to.u));
}

template <int dim>
std::optional<Estimate>
MeshEstimator<dim>::estimate(const Mesh<dim> &mesh, const LagrangeSpace<dim> &space,
                             const Iterate &iterate, IterationOptions options,
                             const bool may_raise_degree, const StepObserver &may_go_on)
{
  const unsigned int degree = space.degree();
  const Answer &own = by_degree[degree] = {iterate.eigenvalue, space.cell_values(iterate.u)};
  if (last && by_degree.size() == 1)
    uniform_changes.push_back(change(space, *last, own));
  else
    uniform_changes.clear();
  last = {own.eigenvalue, {}};
  by_mesh[1] = own.eigenvalue;

  const auto with_floor = [&](const double error) {
    return Estimate::with_floor(error,
                                (converges_fast ? MeshEstimate::smooth_share_of_iteration : 1) *
                                    sensitivity(problem.kind, error) * iterate.residual.weighted,
                                dim, context.domain.boundary_error);
  };

  if (const std::size_t n = uniform_changes.size(); n >= 2)
    return with_floor(error_after_halving({uniform_changes[n - 2], uniform_changes[n - 1]},
                                          problem.is_eigenproblem() ? 2 * degree : degree + 1));
  if (degree == 1)
    return std::nullopt;

  const unsigned int top = std::clamp(may_raise_degree ? degree : degree + 1, 4U, 8U);
  options.acceleration = Acceleration::automatic;
  options.inner_rule = InnerRule::relative();
  options.warm_start.reset();
  // Only the answer is wanted of these solves, and the weighted residual bounds its error.
  options.insists_on_convexity = false;
  options.tolerances = {StoppingRule::relative, 1,
                        std::isfinite(options.tolerances.weighted) ? options.tolerances.weighted
                                                                   : options.tolerances.residual};
  for (const unsigned int other : {top - 1, top - 2, top})
    if (by_degree.count(other) == 0 && !solve_at_degree(mesh, other, own.u, options, may_go_on))
      return std::nullopt;

  const auto between = [&](const unsigned int a, const unsigned int b) {
    return change(space, by_degree[a], by_degree[b]);
  };
  const Changes changes{between(top - 2, top - 1), between(top - 1, top),
                        by_degree.count(top - 3) > 0 ? between(top - 3, top - 2) : 0};
  const double to_top = degree < top ? between(degree, top) : 0;
  const double move =
      by_mesh[0] > 0 && changes.earliest == 0 ? std::abs(by_mesh[0] / by_mesh[1] - 1) : 0;
  const double noise = MeshEstimate::most_sensitivity * options.tolerances.weighted;
  const double least = erratic ? erratic->least_error(changes, move, noise) : 0;
  if (!converges_fast)
    return with_floor(std::max(caution * error_after_raising_degree(changes), least) + to_top);
  const double misplaced = std::max(0.0, misplaced_volume(mesh, top) / space.volume() -
                                             MeshEstimate::rounding_of_volume);
  return with_floor(std::max(error_on_smooth_domain(changes, top == 4, misplaced), least) + to_top);
}

template <int dim>
std::optional<Vector> MeshEstimator<dim>::error_of_u(const LagrangeSpace<dim> &space,
                                                     const Corners corners) const
{
  const auto has = [&](const unsigned int degree) { return by_degree.count(degree) > 0; };
  const auto difference = [&](const unsigned int a, const unsigned int b) {
    Vector result = problem.user_solution(space, space.from_cell_values(by_degree.at(a).u));
    result -= problem.user_solution(space, space.from_cell_values(by_degree.at(b).u));
    return result;
  };
  const unsigned int degree = space.degree();
  if (has(degree) && by_degree.rbegin()->first > degree)
    return difference(degree, by_degree.rbegin()->first);
  if (!has(degree) || !has(degree - 1) || !has(degree - 2))
    return std::nullopt;
  Vector error = difference(degree, degree - 1);
  Vector earlier = difference(degree - 1, degree - 2);
  double fall = space.norm(error) / space.norm(earlier);
  if (fall < ChangesOfU::stagnation) {
    multiply(earlier, ChangesOfU::after_stagnation);
    return earlier;
  }
  if (corners == Corners::collapsed)
    fall = std::max(ChangesOfU::fall_if_collapsed, problem.kind.is_standard() ? 0 : fall);
  // The sum of the later changes, if each falls as the last did.
  const double rate = std::min(ChangesOfU::slowest_fall, fall);
  multiply(error, rate / (1 - rate));
  return error;
}

template <int dim>
bool MeshEstimator<dim>::solve_at_degree(const Mesh<dim> &mesh, const unsigned int degree,
                                         const CellValues &guess, const IterationOptions &options,
                                         const StepObserver &may_go_on)
{
  dealii::DoFHandler<dim> dof_handler(mesh.triangulation());
  const LagrangeSpace<dim> space(mesh, dof_handler, degree);
  if (space.invalid_point())
    return false;
  const std::unique_ptr<NonlinearSolver> solver = solver_for(context, space);
  Iterate iterate;
  iterate.u = first_iterate(context, space, *solver, space.from_cell_values(guess));
  const Ending ending = solver->solve(iterate, options, may_go_on);
  if (ending != Ending::converged && ending != Ending::rounding)
    return false;
  by_degree[degree] = {iterate.eigenvalue, space.cell_values(iterate.u)};
  return true;
}

MAEIG_INSTANTIATE(class MeshEstimator);
} // namespace maeig
