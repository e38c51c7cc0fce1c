#include <maeig/base/activity.h>
#include <maeig/base/collective.h>
#include <maeig/lattice/lattice_records.h>
#include <maeig/lattice/roof_iteration.h>
#include <maeig/lattice/shape_derivative.h>
#include <maeig/lattice/starts.h>
#include <maeig/schemes/lattice_level.h>

namespace maeig
{
namespace
{
struct LevelTuning
{
  /// Derived: λ is stationary, so its error goes with the square of the residual. The factor is
  /// fitted to the solids of doc/shapes.md, on which it is at most 0.9.
  static constexpr double error_per_squared_residual = 1.5;
  /// Derived: the mean of |u| over the margin is about this share of that at the nodes next to it.
  static constexpr double depth_of_margin = 0.2;
  /// Fitted to `tests/benchmark/benchmark.py --lattice`: the error, over the noise, to which a
  /// lattice is solved that only gives a start; and the steps without progress that are a stall.
  static constexpr double rough_share_of_noise = 10;
  static constexpr unsigned int patience = 8;
};

/// What @p measure gives on the first rank, on all ranks.
Sampled from_first_rank(MPI_Comm communicator, const std::function<Sampled()> &measure)
{
  std::array<double, 2> numbers{};
  on_first_rank(communicator, [&] {
    const Sampled sampled = measure();
    numbers = {sampled.value, sampled.error};
  });
  sum_in_place(communicator, numbers.data(), numbers.size());
  return {numbers[0], numbers[1]};
}
} // namespace

template <int dim>
LatticeLevel<dim>::LatticeLevel(const RunContext<dim> &context, const unsigned int level,
                                const LatticeLevel *coarser)
    : size{dim, level}, context(context)
{
  const Activity activity("building a lattice");
  Lattice<dim> lattice;
  on_first_rank(context.communicator, [&] {
    outline = coarser != nullptr ? *coarser->outline : Outline<dim>(context.domain.shape->set);
    outline->refine(size.vertices());
    nominal_volume = coarser != nullptr ? coarser->nominal_volume : outline->hull.volume();
    lattice = Lattice<dim>(outline->hull, nominal_volume, size.nodes());
  });
  set_lattice(std::move(lattice));
  if (coarser != nullptr && coarser->iterate.eigenvalue > 0)
    interpolate(*coarser);
}

template <int dim>
void LatticeLevel<dim>::set_lattice(Lattice<dim> lattice)
{
  operators =
      std::make_unique<LatticeOperators<dim>>(std::make_shared<Lattice<dim>>(std::move(lattice)),
                                              context.domain.to_solver, context.communicator);
  iterate.u = operators->layout().new_vector();
}

template <int dim>
void LatticeLevel<dim>::take_start_function()
{
  if (outline)
    start_from_faces(iterate.u, *operators->lattice, outline->hull);
  // It only sizes the lifts of hidden nodes, and this function hides none.
  iterate.eigenvalue = 1;
}

template <int dim>
void LatticeLevel<dim>::interpolate(const LatticeLevel &coarser)
{
  start_from_roof(iterate.u, *operators->lattice, coarser.roof);
  iterate.eigenvalue = coarser.iterate.eigenvalue;
  is_close = true;
}

/// The start function is poor near a curved boundary, and costs a pass over the faces per node.
template <int dim>
void LatticeLevel<dim>::start_from_coarser_lattices()
{
  if (size.level == 0)
    return take_start_function();
  LatticeLevel coarser(context, size.level - 1, nullptr);
  Cycle uncounted;
  coarser.solve(coarser.tolerances(LevelTuning::rough_share_of_noise), uncounted,
                [](auto &&.../*step*/) { return true; });
  interpolate(coarser);
}

template <int dim>
PlacedNodes<dim> LatticeLevel<dim>::placed_nodes() const
{
  return {*operators, [this](const unsigned int node) { return operators->position(node); }};
}

template <int dim>
Equation LatticeLevel<dim>::equation() const
{
  return context.problem.equation_on(placed_nodes());
}

template <int dim>
Ending LatticeLevel<dim>::solve(const Tolerances &tolerances, Cycle &cycle,
                                const StepObserver &observer)
{
  const Equation equation = this->equation();
  if (!std::exchange(is_close, true))
    start_from_coarser_lattices();
  RoofIteration<dim> iteration(equation, *operators, roof, context.problem.kind.is_stationary());
  iteration.start(iterate, iterate.eigenvalue);

  // Rounding the heights moves each mass by about ε/h² of the mean, far below any target.
  StoppingTest stopping_test(tolerances, [](const Iterate & /*current*/) { return Residual(); });
  const Ending ending =
      InexactAkiController(iteration, InnerRule::relative(), 1)
          .solve(iterate, stopping_test,
                 [&](const Step &step, const Iterate &current, const bool is_last) {
                   cycle.poisson_solves += std::exchange(iteration.n_solves, 0);
                   cycle.cg_iterations += dealii::Utilities::MPI::max(
                       std::exchange(iteration.n_cg_iterations, 0), context.communicator);
                   return observer(step, current, is_last);
                 });
  equation.check_source(iterate);
  return ending;
}

template <int dim>
double LatticeLevel<dim>::iteration_error(const double residual) const
{
  const EquationKind &kind = context.problem.kind;
  return residual * (kind.is_stationary() ? LevelTuning::error_per_squared_residual * residual
                                          : kind.first_order_sensitivity());
}

template <int dim>
Tolerances LatticeLevel<dim>::tolerances(const double share_of_noise) const
{
  const double linear = share_of_noise * size.noise() / iteration_error(1);
  Tolerances tolerances;
  tolerances.residual = std::numeric_limits<double>::infinity();
  tolerances.weighted = context.problem.kind.is_stationary() ? std::sqrt(linear) : linear;
  tolerances.patience = LevelTuning::patience;
  return tolerances;
}

template <int dim>
double LatticeLevel<dim>::depth_per_height() const
{
  const double highest = roof->heights.empty() ? 0 : roof->heights[roof->highest_node()];
  return iterate.u.linfty_norm() / dealii::Utilities::MPI::max(highest, context.communicator);
}

/// The part of Σ |u| G that the margin without nodes would hold. It is nothing for |u|^d, but of
/// the order of h², and erratic, for a source that is positive on the boundary.
template <int dim>
double LatticeLevel<dim>::share_of_the_margin() const
{
  if (!context.problem.source)
    return 0;
  Vector shallow = iterate.u;
  shallow *= LevelTuning::depth_of_margin;
  Vector source;
  equation().right_hand_side->evaluate(shallow, source);
  for (unsigned int node = 0; node < operators->lattice->n_nodes; ++node) {
    // In the lattice's coordinates, a layer is about 2 thick.
    const bool is_outermost = roof->heights[node] < 2 * roof->slope(node).norm();
    source.local_element(node) *= is_outermost ? Lattice<dim>::margin * iterate.eigenvalue : 0;
  }
  return operators->inner_product(shallow, source) /
         operators->inner_product(iterate.u, iterate.source);
}

template <int dim>
LatticeValue LatticeLevel<dim>::value() const
{
  const Activity activity("measuring the gap to the boundary");
  const Sampled gap = from_first_rank(context.communicator, [&] {
    return gap_effect(*roof, *outline,
                      size.directions(context.parameters.refinement.target_accuracy));
  });
  const Sampled top = from_first_rank(context.communicator, [&] { return Sampled{roof->top()}; });
  return {size, iterate.eigenvalue * std::exp(-gap.value),
          gap.error + iteration_error(iterate.residual.weighted) + share_of_the_margin(),
          top.value * depth_per_height() * context.problem.user_scale(*operators, iterate.u)};
}

template <int dim>
VertexForces<dim> LatticeLevel<dim>::vertex_forces() const
{
  const Hull<dim> &polytope = *context.domain.shape->set.polytope;
  VertexForces<dim> forces(polytope.vertices.size());
  on_first_rank(context.communicator,
                [&] { forces = forces_on_lattice(*roof, outline->hull, polytope); });
  sum_in_place(context.communicator, &forces[0].vertex[0], std::size_t{2} * dim * forces.size());
  return forces;
}

template <int dim>
Sampled LatticeLevel<dim>::volume() const
{
  const Activity activity("measuring the volume");
  return from_first_rank(context.communicator, [&] { return outline->volume(); });
}

template <int dim>
std::string LatticeLevel<dim>::save(const std::vector<LatticeValue> &history) const
{
  if (!outline)
    return {};
  const Lattice<dim> &lattice = *operators->lattice;
  return LatticeRecords<dim>{size.level,
                             nominal_volume,
                             iterate.eigenvalue,
                             history,
                             outline->hull.vertices,
                             lattice.to_frame,
                             {lattice.points.begin(), lattice.points.begin() + lattice.n_nodes},
                             heights_of(iterate.u)}
      .bytes();
}

template <int dim>
auto LatticeLevel<dim>::restore(const RunContext<dim> &context, std::istream &stream,
                                std::vector<LatticeValue> &history) -> std::unique_ptr<LatticeLevel>
{
  std::optional<LatticeRecords<dim>> records = LatticeRecords<dim>::read(stream);
  if (!records)
    return nullptr;
  history = records->history;
  LatticeLevel level(context);
  level.size.level = records->level;
  level.nominal_volume = records->nominal_volume;
  Lattice<dim> lattice;
  on_first_rank(context.communicator, [&] {
    level.outline.emplace(context.domain.shape->set, records->vertices);
    lattice = Lattice<dim>(records->to_frame, std::move(records->nodes), records->vertices);
  });
  level.set_lattice(std::move(lattice));
  std::transform(records->heights.begin(),
                 records->heights.begin() + level.iterate.u.locally_owned_size(),
                 level.iterate.u.begin(), std::negate<>());
  level.iterate.eigenvalue = records->eigenvalue;
  level.is_close = records->eigenvalue > 0;
  return std::make_unique<LatticeLevel>(std::move(level));
}

template class LatticeLevel<2>;
template class LatticeLevel<3>;
} // namespace maeig
