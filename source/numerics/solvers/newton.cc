#include <maeig/base/per_dimension.h>
#include <maeig/numerics/solvers/newton.h>

namespace maeig
{
namespace
{
/// Fitted to the steps on the meshes of tests/program: corners, flat sides and singular data.
struct NewtonTuning
{
  static constexpr double reduction = 1e-3;
  static constexpr double share_of_zero_order = 0.9;
  /// So many iterations of GMRES cost about as much as a new factorization.
  static constexpr PerMeshDimension<unsigned int> iterations_per_factorization{12, 25};
  /// It declines after so many steps that do not reach this share of the best residual.
  static constexpr unsigned int patience = 15;
  static constexpr double progress = 0.9;
  /// Of the residual in a step that is not damped.
  static constexpr double largest_growth = 1e3;
  static constexpr int most_halvings = 13;
};
} // namespace

Newton::Newton(const Equation &equation, Factorization &factorization)
    : equation(equation),
      system(equation, factorization, NewtonTuning::reduction, NewtonTuning::share_of_zero_order)
{}

std::optional<StepKind> Newton::step(Iterate &iterate)
{
  const bool is_first = !std::exchange(is_under_way, true);
  if (is_first && equation.is_eigenproblem())
    eigenvalue = std::abs(iterate.eigenvalue);
  const double merit = system.evaluate(iterate, eigenvalue);
  if (is_first || merit < best_merit) {
    steps_since_best =
        is_first || merit < NewtonTuning::progress * best_merit ? 0 : steps_since_best + 1;
    best_merit = merit;
    best_u = iterate.u;
  } else {
    ++steps_since_best;
  }

  const unsigned int iterations_to_try =
      NewtonTuning::iterations_per_factorization(equation.operators.dimension());
  if (steps_since_best < NewtonTuning::patience && system.solve(iterate, iterations_to_try) &&
      search_line(iterate, merit))
    return StepKind::newton;

  iterate.u = best_u;
  equation.differentiate(iterate);
  is_under_way = false;
  is_damped = !is_damped;
  return std::nullopt;
}

bool Newton::search_line(Iterate &iterate, const double merit)
{
  const Vector start = iterate.u;
  const std::optional<double> start_eigenvalue = eigenvalue;
  const double allowed_growth = is_damped ? 1 : NewtonTuning::largest_growth;
  for (int halvings = 0; halvings <= NewtonTuning::most_halvings; ++halvings) {
    const double change = system.advance(iterate.u, start, std::pow(0.5, halvings));
    if (start_eigenvalue)
      eigenvalue = *start_eigenvalue * std::exp(change);
    equation.differentiate(iterate);
    if (system.evaluate(iterate, eigenvalue) < allowed_growth * merit)
      return true;
  }
  return false;
}
} // namespace maeig
