#include <maeig/base/per_dimension.h>
#include <maeig/schemes/flags/accuracy.h>

namespace maeig
{
namespace
{
/// Fitted to tests/benchmark/estimates.py, unless a rule says otherwise.
struct FlagEstimate
{
  /// The first cycle is too coarse for its tails and its change to be relied on.
  static constexpr std::size_t fewest_cycles = 3;
  static constexpr double per_tails = 8;
  /// The change also tests the tails of the cycle before. Where it is above this share of them,
  /// they are that much less on the safe side, up to a limit. Fitted to seeds below 1000 of
  /// tests/benchmark/awkward_estimates.py.
  static constexpr double usual_change_per_tails = 0.1;
  static constexpr double most_distrust = 5;
  /// The last change shows the error of the cycle before. That has since fallen with the tails at
  /// best: it is taken to fall so many times less than they, and to keep at least a share.
  static constexpr double lag_behind_tails = 20;
  static constexpr double least_share_of_change = 0.3;
  /// A polygon whose relative residual stays above this has thin flags that are not resolved, and
  /// tails and changes both miss a part of their error. It raises the estimate, up to a limit. In
  /// 3D that residual is not pursued. Fitted to seeds from 2000 to 2209 of the same script.
  static constexpr double resolved_residual = 2e-3;
  static constexpr PerMeshDimension<double> most_for_thin_flags{4, 1};
  /// No layer holds all the exponents that a fractional power of |u| brings, and the rest enter λ
  /// to first order.
  static constexpr double for_a_fractional_power = 10;
  /// Derived: the tails are energies, so the error of u goes with their root. The factor is fitted
  /// to the Dirichlet problems of tests/program/test_flags.py.
  static constexpr double l2_per_root_of_tails = 0.01;
  /// The relative error of λ per unit of weighted residual: in most cases, and on irregular
  /// polygons, where up to 1.6 is seen.
  static constexpr double usual_sensitivity = 0.15;
  static constexpr double sensitivity_in_2d = 2;
};

/// What a cycle aims at. These decide the time and not the estimate, and are fitted to
/// `tests/benchmark/benchmark.py --polytopes`.
struct CycleTuning
{
  /// The part of the target that the iteration may leave.
  static constexpr double iteration_share = 0.3;
  /// The tails mean little before this weighted residual.
  static constexpr double loosest_tolerance = 1e-3;
  /// In thin flags the tails can be far above the error, which is then about so many changes.
  static constexpr double error_per_change = 3;
  /// On the way, the iteration may leave this share of the error of the cycle before.
  static constexpr double share_for_eigenvalue = 0.15;
  static constexpr double share_for_dirichlet = 0.05;
  /// For the answer, it may leave a share of the room below the target, and is never asked for less
  /// than a share of the target.
  static constexpr double share_of_room = 0.5;
  static constexpr double least_share_of_target = 0.02;
  /// From here on a step takes seconds in 2D too.
  static constexpr unsigned int many_unknowns = 100000;
  /// The factor on the tails from one cycle to the next. One that gains less than the least says
  /// too little about the error of the one before. In 2D unknowns cost less than further cycles, so
  /// those aim higher.
  static constexpr double least_gain = 8;
  static constexpr PerMeshDimension<double> usual_gain{100, 40};
  static constexpr PerMeshDimension<double> most_gain{400, 100};
  /// The last cycle aims at tails so many times below the target.
  static constexpr PerMeshDimension<double> target_per_tails{64, 16};
};

/// In thin flags a few nodes dominate η for many steps, with no bearing on the answer.
Tolerances with_weighted_residual(Tolerances given)
{
  given.weighted_suffices = true;
  given.weighted = given.residual;
  return given;
}
} // namespace

std::optional<double> error_on_flags(const std::vector<ErrorSigns> &cycles)
{
  if (cycles.size() < FlagEstimate::fewest_cycles)
    return std::nullopt;
  const ErrorSigns &last = cycles.back();
  const ErrorSigns &before = cycles[cycles.size() - 2];

  const double from_before =
      last.change * std::clamp(FlagEstimate::lag_behind_tails * last.tails / before.tails,
                               FlagEstimate::least_share_of_change, 1.0);
  const double usual_change = FlagEstimate::usual_change_per_tails * before.tails;
  const double distrust = last.change > usual_change
                              ? std::min(last.change / usual_change, FlagEstimate::most_distrust)
                              : 1;
  return std::max(distrust * FlagEstimate::per_tails * last.tails, from_before);
}

double AccuracyGoal::caution() const
{
  return boundary_power == std::round(boundary_power) ? 1 : FlagEstimate::for_a_fractional_power;
}

double AccuracyGoal::caution_at(const Residual &residual) const
{
  return std::clamp(residual.relative / FlagEstimate::resolved_residual, 1.0,
                    kind.is_standard() ? FlagEstimate::most_for_thin_flags(dim) : 1);
}

double AccuracyGoal::error_from_tails(const double tails) const
{
  return kind.is_eigenproblem() ? caution() * tails
                                : FlagEstimate::l2_per_root_of_tails * std::sqrt(tails);
}

double AccuracyGoal::iteration_sensitivity() const
{
  return !kind.is_stationary() ? kind.first_order_sensitivity()
         : dim == 2            ? FlagEstimate::sensitivity_in_2d
                               : FlagEstimate::usual_sensitivity;
}

Tolerances AccuracyGoal::on_the_way(Tolerances given, const std::vector<ErrorSigns> &history) const
{
  if (target == 0)
    return with_weighted_residual(given);
  // The error of the last cycle, roughly.
  double before = history.empty() ? 1 : history.back().tails;
  if (history.size() > 1)
    before = std::min(before, CycleTuning::error_per_change * history.back().change);
  const double error = std::max(CycleTuning::iteration_share * target,
                                (kind.is_eigenproblem() ? CycleTuning::share_for_eigenvalue
                                                        : CycleTuning::share_for_dirichlet) *
                                    before);
  given.residual = std::numeric_limits<double>::infinity();
  given.weighted = std::min(
      CycleTuning::loosest_tolerance,
      error / (kind.is_stationary() ? FlagEstimate::usual_sensitivity : iteration_sensitivity()));
  return given;
}

Tolerances AccuracyGoal::for_the_answer(Tolerances given, const double error,
                                        const unsigned int unknowns) const
{
  // Where a step takes seconds, only a Tolerance below the default is worth further ones.
  if ((dim == 3 || unknowns > CycleTuning::many_unknowns) &&
      given.residual >= SolverParameters().tolerance)
    given.residual = std::numeric_limits<double>::infinity();
  given = with_weighted_residual(given);
  const double allowed = std::clamp(CycleTuning::share_of_room * (target - error),
                                    CycleTuning::least_share_of_target * target,
                                    CycleTuning::iteration_share * target);
  given.weighted =
      std::min({given.weighted, CycleTuning::loosest_tolerance, allowed / iteration_sensitivity()});
  return given;
}

double AccuracyGoal::next_gain(const double tails, const std::vector<ErrorSigns> &history) const
{
  const double most = CycleTuning::most_gain(dim);
  if (target == 0)
    return most;

  const double excess = CycleTuning::target_per_tails(dim) * error_from_tails(tails) / target;
  const double remaining = kind.is_eigenproblem() ? excess : excess * excess;
  const double cycles_left = std::max(
      {1.0,
       static_cast<double>(FlagEstimate::fewest_cycles - 1) - static_cast<double>(history.size()),
       std::ceil(std::log(remaining) / std::log(most))});
  // The late cycles cost the most, so those before them leave them as much as they can gain.
  return std::clamp(remaining / std::pow(CycleTuning::usual_gain(dim), cycles_left - 1),
                    CycleTuning::least_gain, most);
}
} // namespace maeig
