#include <maeig/solvers/newton.h>

namespace maeig
{
Newton::Newton(const Equation &equation, Factorization &factorization)
    : equation(equation), system(equation, factorization, 1e-3, 0.9)
{}

std::optional<StepKind> Newton::step(Iterate &iterate)
{
  const bool is_first = !std::exchange(is_under_way, true);
  if (is_first && equation.is_eigenproblem())
    eigenvalue = std::abs(iterate.eigenvalue);
  const double merit = system.evaluate(iterate, eigenvalue);
  if (is_first || merit < best_merit) {
    steps_since_best = is_first || merit < 0.9 * best_merit ? 0 : steps_since_best + 1;
    best_merit = merit;
    best_u = iterate.u;
  } else {
    ++steps_since_best;
  }

  constexpr unsigned int patience = 15;
  const unsigned int iterations_worth_a_factorization =
      equation.operators.dimension() == 2 ? 12 : 25;
  if (steps_since_best < patience && system.solve(iterate, iterations_worth_a_factorization) &&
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
  const double allowed_growth = is_damped ? 1 : 1e3;
  for (int halvings = 0; halvings < 14; ++halvings) {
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
