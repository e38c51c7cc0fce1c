#include <maeig/base/tensors.h>
#include <maeig/base/text.h>
#include <maeig/input/parameters/wishes.h>
#include <maeig/numerics/analysis/radial_solution.h>
#include <maeig/problem/outlook.h>
#include <maeig/problem/verdict.h>

namespace maeig
{
namespace
{
constexpr double no_estimate = std::numeric_limits<double>::infinity();

/// Rules of thumb for when a run gives up. None lowers an estimate, or lets a run pass that misses
/// its target.
struct VerdictTuning
{
  /// No value is reported that passes the ellipsoid's by more than this share.
  static constexpr double largest_excess = 1e-3;
  /// Rounding is the limit once its floor takes this share of the target, and the discretization
  /// leaves less than so many floors.
  static constexpr double floor_per_target = 0.5;
  static constexpr double discretization_per_floor = 4;
  /// It is also the limit if an estimate this small has not improved for so many cycles.
  static constexpr double near_rounding = 1e-11;
  static constexpr int cycles_without_gain = 2;
  /// A coarse mesh may have no convex discrete solution, so a few failed cycles are let pass.
  static constexpr int most_failures = 3;
  /// Where there may be no solution, failing is the usual end, and is to cost little. So fewer are
  /// let pass there, unless the meshes are tiny.
  static constexpr int most_failures_in_doubt = 2;
  static constexpr unsigned long tiny_unknowns = 2500;
  /// The error of an answer that a later cycle contradicts, as a multiple of their distance.
  static constexpr double per_contradiction = 2;
  /// An estimate below this is taken to show that there is a solution.
  static constexpr double sign_of_existence = 1e-3;
};

bool has_answer(const Cycle &cycle)
{
  return cycle.eigenvalue.value_or(1) > 0 && std::isfinite(cycle.minimum) &&
         std::isfinite(cycle.relative_residual);
}

/// No body has a larger λ|Ω|² than the ellipsoid. A value may pass that only by a small error.
bool is_possible(const Cycle &cycle, const Parameters &parameters)
{
  const unsigned int dim = parameters.dimension;
  if (!cycle.eigenvalue || hessian_order_of(parameters) < dim ||
      !parameters.eigenproblem.source.empty())
    return true;

  const double ceiling = RadialSolution::of(dim, dim).eigenvalue() *
                         std::pow(volume_of_unit_ball(dim) / cycle.volume, 2);
  return *cycle.eigenvalue / ceiling - 1 <=
         std::min(cycle.relative_error_estimate.value_or(no_estimate),
                  VerdictTuning::largest_excess);
}

/// Those since the run last changed its kind of cells.
Cycles on_the_same_cells(const Cycles &cycles)
{
  const auto is_other = [&](const Cycle &cycle) {
    return cycle.cells_used != cycles.back().cells_used;
  };
  return {std::find_if(cycles.rbegin(), cycles.rend(), is_other).base(), cycles.end()};
}

std::optional<Reason> fault_of(const Cycle &cycle, const Ending ending,
                               const Parameters &parameters, const Plan::Advice &advice)
{
  if (ending == Ending::diverged)
    return Reason{"the iteration diverged", "Try " + advice.diverged};
  if (ending == Ending::stalled)
    return Reason{format("the iteration stalled at a residual of %.1e", cycle.relative_residual),
                  "Try " + advice.stalled};
  if (cycle.convex && has_answer(cycle))
    return std::nullopt;
  return Reason{format("the discrete solution is not %s", required_shape(parameters)),
                "Try " + advice.not_convex};
}

Verdict failure(const std::string &cause, const std::string &remedy)
{
  return {false, {cause, remedy}};
}

/// A later solution on the same cells may lie further from the @p answer than their estimates
/// allow. It is the finer one, so the answer's estimate was too small.
void heed_later_cycles(Cycle &answer, const Cycles &cycles)
{
  const std::optional<double> claimed = answer.error_estimate;
  for (const Cycle &later : cycles)
    if (claimed && answer.eigenvalue && later.cells_used == answer.cells_used && later.convex &&
        later.unknowns > answer.unknowns)
      if (const double distance = std::abs(*later.eigenvalue - *answer.eigenvalue);
          distance > *claimed + later.error_estimate.value_or(0)) {
        answer.error_estimate =
            std::max(*answer.error_estimate, VerdictTuning::per_contradiction * distance);
        answer.relative_error_estimate = *answer.error_estimate / *answer.eigenvalue;
      }
}

/// Near rounding, changes between discretizations are noise, and finer meshes add to it.
bool is_limited_by_rounding(const Cycles &cycles, const Estimate &estimate, const double target)
{
  if (estimate.floor > VerdictTuning::floor_per_target * target &&
      estimate.discretization < VerdictTuning::discretization_per_floor * estimate.floor)
    return true;
  const Cycle &best = best_cycle(cycles);
  return best.relative_error_estimate.value_or(no_estimate) < VerdictTuning::near_rounding &&
         &cycles.back() - &best >= VerdictTuning::cycles_without_gain;
}
} // namespace

Verdict verdict_on(const Stop stop)
{
  if (stop == Stop::time_limit)
    return failure("Maximum seconds reached", "Raise that limit");
  return failure(stop == Stop::signal ? "interrupted by a signal" : "stopped by the caller", "");
}

Verdict verdict_on(const Stop stop, const std::string &restart)
{
  return failure(verdict_on(stop).reason.cause,
                 restart.empty() ? "Allow it more time" : "Go on with " + restart);
}

std::optional<Verdict> judge(const Parameters &parameters, const Plan &plan,
                             const Cycles &all_cycles, const Ending ending,
                             const std::optional<Estimate> &estimate, const bool may_lack_solution)
{
  const Cycles cycles = on_the_same_cells(all_cycles);
  const Cycle &cycle = cycles.back();
  if (ending == Ending::interrupted)
    return verdict_on(Stop::signal);
  if (ending == Ending::out_of_memory)
    return failure("the factorization could not get its memory",
                   "Allow more memory, or use more machines");
  if (ending == Ending::iteration_limit)
    return failure(format("Maximum iterations (%d) reached at a residual of %.1e",
                          parameters.solver.maximum_iterations, cycle.relative_residual),
                   "Raise that limit, or use Acceleration = auto");
  if (ending == Ending::rounding)
    return failure(
        format("rounding keeps the residual at %.1e, above the Tolerance", cycle.relative_residual),
        "Raise the Tolerance");

  const bool is_last =
      plan.strategy == Strategy::none || all_cycles.size() >= parameters.refinement.maximum_cycles;
  if (const std::optional<Reason> fault = fault_of(cycle, ending, parameters, plan.advice)) {
    const auto is_good = [](const Cycle &c) { return c.solved && c.convex; };
    const auto failures = std::find_if(cycles.rbegin(), cycles.rend(), is_good) - cycles.rbegin();
    const bool gives_up = may_lack_solution ? failures >= VerdictTuning::most_failures_in_doubt &&
                                                  cycle.unknowns > VerdictTuning::tiny_unknowns
                                            : failures >= VerdictTuning::most_failures;
    return is_last || gives_up ? std::optional(Verdict{false, *fault}) : std::nullopt;
  }

  const bool is_single = plan.strategy == Strategy::none;
  if (is_single && parameters.domain.shape == Shape::mesh_file &&
      asks_for_a_target(parameters.refinement) &&
      !(estimate && estimate->total() <= parameters.refinement.target_accuracy))
    return failure("one mesh cannot check the Target accuracy",
                   "Set Domain/Mesh use = outline, and leave out Strategy and Cells");
  if (is_single && plan.estimates && !estimate)
    return failure("the value cannot be checked, since the iteration diverges on these cells at "
                   "another Degree",
                   "Try Domain/Mesh use = outline");
  if (plan.target == 0)
    return is_last
               ? std::optional(Verdict{true, {is_single ? "tolerance reached" : "all cycles done"}})
               : std::nullopt;
  if (estimate && estimate->total() <= plan.target)
    return Verdict{true, {"target accuracy reached"}};
  if (estimate && is_limited_by_rounding(cycles, *estimate, plan.target))
    return failure("rounding allows no better accuracy", "Raise the Target accuracy");
  if (is_last)
    return failure(format("Maximum cycles (%d) reached before the Target accuracy",
                          parameters.refinement.maximum_cycles),
                   "Raise that limit");
  RefinementParameters limits = parameters.refinement;
  limits.maximum_cycles -= all_cycles.size() - cycles.size();
  if (const std::optional<Reason> outlook = hopeless_outlook(cycles, limits, plan))
    return Verdict{false, *outlook};
  return std::nullopt;
}

Verdict doubting_existence(Verdict verdict, const Cycles &cycles)
{
  if (!verdict.converged && best_cycle(cycles).relative_error_estimate.value_or(no_estimate) >
                                VerdictTuning::sign_of_existence)
    verdict.reason = {"there may be no solution, as when the Right hand side prescribes too much "
                      "curvature for the domain",
                      "Try a smaller one. If there is one: " + verdict.reason.text()};
  return verdict;
}

const Cycle &best_cycle(const Cycles &cycles)
{
  const auto rank = [](const Cycle &c) {
    return std::tuple(!has_answer(c), !(c.solved && c.convex),
                      c.relative_error_estimate.value_or(no_estimate));
  };
  return *std::min_element(cycles.rbegin(), cycles.rend(),
                           [&](const Cycle &a, const Cycle &b) { return rank(a) < rank(b); });
}

Result result_of(const Parameters &parameters, const Verdict &verdict, const Cycles &cycles,
                 std::vector<std::string> warnings, const Seconds &seconds)
{
  Cycles answers;
  std::copy_if(cycles.begin(), cycles.end(), std::back_inserter(answers), [&](const Cycle &cycle) {
    return has_answer(cycle) && cycle.solved && is_possible(cycle, parameters);
  });
  Result result{verdict.converged,
                verdict.reason.text(),
                std::move(warnings),
                verdict.converged || answers.empty() ? cycles.back() : best_cycle(answers),
                cycles,
                seconds};
  if (!verdict.converged)
    heed_later_cycles(result.answer, answers);
  result.cells_used = result.answer.cells_used;
  if (parameters.refinement.bounds)
    result.proof_assumes = assumptions_of_proof(parameters.domain);
  if (Cycle &answer = result.answer; !verdict.converged && answers.empty()) {
    answer.errors.reset();
    answer.minimum_point.clear();
    answer.eigenvalue = answer.eigenvalue_error = answer.error_estimate =
        answer.relative_error_estimate = std::nullopt;
    answer.minimum = std::numeric_limits<double>::quiet_NaN();
  }
  return result;
}

void judge_bounds(Result &result, const std::string &objection)
{
  if (result.converged && objection.empty())
    result.reason += ", and the bounds proved";
  if (result.converged && !objection.empty())
    result.reason = "the Bounds are not reached: " + objection;
  result.converged = result.converged && objection.empty();

  Cycle &answer = result.answer;
  if (!answer.eigenvalue)
    return;
  const double computed = *answer.eigenvalue;
  const double lower = result.lower_bound.value_or(0);
  const double upper = result.upper_bound.value_or(no_estimate);
  // The nearest point of the interval is nearer to the truth.
  answer.eigenvalue = std::clamp(computed, lower, upper);
  const double distance = std::abs(computed - *answer.eigenvalue);
  if (answer.eigenvalue_error)
    answer.eigenvalue_error = std::abs(*answer.eigenvalue_error - distance);
  if (distance <= answer.error_estimate.value_or(0))
    return;
  if (!answer.error_estimate)
    return result.warnings.push_back(
        format("The computed λ, %.10g, has no error estimate, and lies %.1e outside the proved "
               "interval. The nearest end of that stands in its place.",
               computed, distance));
  result.converged = false;
  result.reason = format("THE COMPUTED λ CONTRADICTS THE PROVED BOUNDS: it lies %.1e outside them, "
                         "and its error estimate is only %.1e. Their nearest end stands in its "
                         "place. Try other Cells, and check that the domain is convex",
                         distance, *answer.error_estimate);
  answer.error_estimate = answer.relative_error_estimate = std::nullopt;
}
} // namespace maeig
