#include <maeig/base/per_dimension.h>
#include <maeig/numerics/solvers/acceleration.h>

namespace maeig
{
namespace
{
/// Fitted to the times of tests/benchmark/benchmark.py. They decide the time, not the answer.
struct ScheduleTuning
{
  /// Anderson's rate is measured over so many steps.
  static constexpr unsigned int window = 8;
  /// What the few factorizations of Newton cost, in Anderson steps.
  static constexpr double steps_for_multigrid = 30;
  static constexpr PerMeshDimension<double> steps_for_factors{40, 150};
};
} // namespace

AccelerationSchedule::AccelerationSchedule(FixedPointOperator &fixed_point,
                                           const Acceleration choice, const bool start_with_newton,
                                           const StoppingTest &stopping_test,
                                           Factorization &factorization)
    : choice(choice), stopping_test(stopping_test), factorization(factorization),
      dim(fixed_point.equation.operators.dimension()), anderson(fixed_point),
      newton(fixed_point.equation, factorization),
      using_newton(start_with_newton && choice != Acceleration::anderson)
{}

std::optional<StepKind> AccelerationSchedule::step(Iterate &iterate)
{
  if (!using_newton && !is_time_for_newton(iterate.residual))
    return anderson.step(iterate);

  anderson.reset();
  distances.clear();
  const std::optional<StepKind> kind = newton.step(iterate);
  using_newton = kind.has_value();
  if (!using_newton)
    shortest_turn *= 2;
  return kind;
}

bool AccelerationSchedule::is_time_for_newton(const Residual &residual)
{
  const double distance = std::log(stopping_test.distance(residual));
  distances.push_back(distances.empty() ? distance : std::min(distance, distances.back()));
  if (choice == Acceleration::anderson || !newton.fits_in_memory() ||
      distances.size() <= shortest_turn)
    return false;
  if (choice == Acceleration::newton || stopping_test.is_in_overtime())
    return true;

  const double affordable_steps = factorization.is_cheap() ? ScheduleTuning::steps_for_multigrid
                                                           : ScheduleTuning::steps_for_factors(dim);
  constexpr unsigned int window = ScheduleTuning::window;
  const double gain_per_step =
      (distances[distances.size() - 1 - window] - distances.back()) / window;
  return distances.back() > affordable_steps * gain_per_step;
}
} // namespace maeig
