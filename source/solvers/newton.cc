#include <maeig/solvers/newton.h>

#include <deal.II/lac/solver_gmres.h>

namespace maeig
{
Newton::Newton(const Equation &equation, Factorization &factorization)
    : equation(equation), operators(equation.operators), factorization(factorization)
{}

std::optional<StepKind> Newton::step(Iterate &iterate)
{
  const bool is_first = !eigenvalue;
  if (is_first)
    eigenvalue = std::abs(iterate.eigenvalue);
  const double merit = evaluate(iterate);
  if (is_first || merit < best_merit) {
    steps_since_best = is_first || merit < 0.9 * best_merit ? 0 : steps_since_best + 1;
    best_merit = merit;
    best_u = iterate.u;
  } else {
    ++steps_since_best;
  }

  constexpr unsigned int patience = 15;
  const unsigned int iterations_worth_a_factorization = operators.dimension() == 2 ? 12 : 25;
  if (fits && steps_since_best < patience &&
      ((is_factorized && solve(iterate, iterations_worth_a_factorization)) ||
       (factorize(iterate) && solve(iterate, 50))) &&
      search_line(iterate, merit))
    return StepKind::newton;

  iterate.u = best_u;
  equation.differentiate(iterate);
  eigenvalue.reset();
  is_damped = !is_damped;
  return std::nullopt;
}

/// Evaluates the form, with Newton's own λ, and returns its norm.
double Newton::evaluate(Iterate &iterate)
{
  if (equation.is_eigenproblem()) {
    for (unsigned int i = 0, n = operators.layout().n_owned(); i < n; ++i)
      iterate.source.local_element(i) =
          *eigenvalue *
          power_of_dimension(std::abs(iterate.u.local_element(i)), operators.dimension());
    operators.layout().zero_unless_free(iterate.source);
  }
  form.evaluate(iterate.hessian, iterate.source);
  return operators.norm(form.value);
}

/// −∂F/∂u at a node, through f = λ |u|^d. Where u is not yet negative, it is left out.
double Newton::zero_order_coefficient(const Iterate &iterate, const unsigned int node) const
{
  const double u = iterate.u.local_element(node);
  return equation.is_eigenproblem() && u < 0
             ? operators.dimension() * form.source_derivative.local_element(node) / u
             : 0;
}

bool Newton::factorize(const Iterate &iterate)
{
  // With all of its zero-order term, the matrix would be singular at the solution.
  constexpr double share_of_zero_order = 0.9;
  work.reinit(iterate.u);
  for (unsigned int i = 0, n = operators.layout().n_owned(); i < n; ++i)
    work.local_element(i) = share_of_zero_order * zero_order_coefficient(iterate, i);
  const FactorStatus status = factorization.factorize(form.hessian_derivative, work);
  fits = status != FactorStatus::too_large;
  return is_factorized = status == FactorStatus::factorized;
}

/// −√m dF for the step that @p z stands for: its part along u is δλ / λ, and the rest is δu.
void Newton::apply_jacobian(Vector &result, const Vector &z, const Iterate &iterate)
{
  double along_u = 0;
  work = z;
  if (equation.is_eigenproblem()) {
    along_u = operators.inner_product(iterate.u, z) / operators.inner_product(iterate.u, iterate.u);
    work.add(-along_u, iterate.u);
  }
  operators.compute_hessian(work_hessian, work);
  for (unsigned int i = 0, n = operators.layout().n_owned(); i < n; ++i) {
    double sum = zero_order_coefficient(iterate, i) * work.local_element(i) +
                 along_u * form.source_derivative.local_element(i);
    for (unsigned int c = 0; c < work_hessian.size(); ++c)
      sum -= (c < operators.dimension() ? 1 : 2) * form.hessian_derivative[c].local_element(i) *
             work_hessian[c].local_element(i);
    result.local_element(i) = std::sqrt(operators.mass().local_element(i)) * sum;
  }
}

bool Newton::solve(const Iterate &iterate, const unsigned int iteration_limit)
{
  const auto times_root_of_mass = [&](Vector vector) {
    for (unsigned int i = 0, n = operators.layout().n_owned(); i < n; ++i)
      vector.local_element(i) *= std::sqrt(operators.mass().local_element(i));
    return vector;
  };
  const VectorMap jacobian{
      [&](Vector &result, const Vector &z) { apply_jacobian(result, z, iterate); }};
  const VectorMap preconditioner{
      [&](Vector &z, const Vector &r) { factorization.solve(z, times_root_of_mass(r)); }};

  direction.reinit(iterate.u);
  dealii::ReductionControl control(iteration_limit, 0, 1e-3, false, false);
  try {
    dealii::SolverFGMRES<Vector>(control,
                                 dealii::SolverFGMRES<Vector>::AdditionalData(iteration_limit + 2))
        .solve(jacobian, direction, times_root_of_mass(form.value), preconditioner);
  } catch (const dealii::SolverControl::NoConvergence &) {
    return false;
  }

  return true;
}

bool Newton::search_line(Iterate &iterate, const double merit)
{
  const Vector start = iterate.u;
  const double start_eigenvalue = *eigenvalue;
  double along_u = 0;
  if (equation.is_eigenproblem()) {
    along_u = operators.inner_product(start, direction) / operators.inner_product(start, start);
    direction.add(-along_u, start);
  }

  const double allowed_growth = is_damped ? 1 : 1e3;
  for (int halvings = 0; halvings < 14; ++halvings) {
    const double length = std::pow(0.5, halvings);
    iterate.u = start;
    iterate.u.add(length, direction);
    eigenvalue = start_eigenvalue * std::exp(length * along_u);
    equation.differentiate(iterate);
    if (evaluate(iterate) < allowed_growth * merit)
      return true;
  }
  return false;
}
} // namespace maeig
