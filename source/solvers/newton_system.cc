#include <maeig/solvers/newton_system.h>

#include <deal.II/lac/solver_gmres.h>

namespace maeig
{
NewtonSystem::NewtonSystem(const NodalHessian &operators, Factorization &factorization,
                           const double reduction, const double share_of_zero_order)
    : operators(operators), factorization(factorization), reduction(reduction),
      share_of_zero_order(share_of_zero_order)
{}

double NewtonSystem::evaluate(Iterate &iterate, const std::optional<double> eigenvalue,
                              const double blend)
{
  has_eigenvalue = eigenvalue.has_value();
  if (eigenvalue) {
    for (unsigned int i = 0, n = operators.layout().n_owned(); i < n; ++i)
      iterate.source.local_element(i) =
          *eigenvalue *
          power_of_dimension(std::abs(iterate.u.local_element(i)), operators.dimension());
    operators.layout().zero_unless_free(iterate.source);
  }
  form.evaluate(iterate.hessian, iterate.source, blend);
  return operators.norm(form.value);
}

bool NewtonSystem::solve(const Iterate &iterate, const unsigned int iterations_to_try)
{
  if (is_factorized && iterations_to_try > 0 && run_gmres(iterate, iterations_to_try))
    return true;
  const auto anew = [&] { return fits && factorize(iterate) && run_gmres(iterate, 50); };
  return anew() || (fits && factorization.raise_precision() && anew());
}

double NewtonSystem::advance(Vector &u, const Vector &start, const double length) const
{
  const double change = length * part_along(start, direction);
  u.equ(1 - change, start);
  u.add(length, direction);
  return change;
}

double NewtonSystem::part_along(const Vector &u, const Vector &z) const
{
  return has_eigenvalue ? operators.inner_product(u, z) / operators.inner_product(u, u) : 0;
}

/// −∂F/∂u at a node, through f = λ |u|^d. Where u is not yet negative, it is left out.
double NewtonSystem::zero_order_coefficient(const Iterate &iterate, const unsigned int node) const
{
  const double u = iterate.u.local_element(node);
  return has_eigenvalue && u < 0
             ? operators.dimension() * form.source_derivative.local_element(node) / u
             : 0;
}

bool NewtonSystem::factorize(const Iterate &iterate)
{
  work.reinit(iterate.u);
  for (unsigned int i = 0, n = operators.layout().n_owned(); i < n; ++i)
    work.local_element(i) = share_of_zero_order * zero_order_coefficient(iterate, i);
  const FactorStatus status = factorization.factorize(form.hessian_derivative, work);
  fits = status != FactorStatus::too_large;
  return is_factorized = status == FactorStatus::factorized;
}

/// −√m dF for the step that @p z stands for: its part along u is δλ / λ, and the rest is δu.
void NewtonSystem::apply_jacobian(Vector &result, const Vector &z, const Iterate &iterate)
{
  const double along_u = part_along(iterate.u, z);
  work = z;
  work.add(-along_u, iterate.u);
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

bool NewtonSystem::run_gmres(const Iterate &iterate, const unsigned int iteration_limit)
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
  dealii::ReductionControl control(iteration_limit, 0, reduction, false, false);
  try {
    dealii::SolverFGMRES<Vector>(control,
                                 dealii::SolverFGMRES<Vector>::AdditionalData(iteration_limit + 2))
        .solve(jacobian, direction, times_root_of_mass(form.value), preconditioner);
  } catch (const dealii::SolverControl::NoConvergence &) {
    return false;
  }
  return true;
}
} // namespace maeig
