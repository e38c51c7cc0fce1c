#include <maeig/geometry/level_sets/jet.h>

namespace maeig
{
template <int dim>
Jet<dim> evaluate(const Expression &formula, const JetPoint<dim> &x)
{
  thread_local std::vector<Jet<dim>> jets;
  jets.resize(std::max<std::size_t>(jets.size(), formula.last() + 1));
  for (Expression::Id id = 0; id <= formula.last(); ++id) {
    const Term &term = formula[id];
    const unsigned int n = term.n_arguments();
    if (n == 0) {
      jets[id] =
          term.operation == Operation::variable ? x[term.arguments[0]] : Jet<dim>{term.constant};
      continue;
    }
    const auto argument = [&](const unsigned int k) -> const Jet<dim> & {
      return jets[term.arguments[k]];
    };
    const Term::Arguments values{argument(0).value, argument(1).value, argument(2).value};
    Jet<dim> result{term.value(values)};
    const Term::Derivatives derivatives = term.derivatives(values, result.value);

    // Zero times a derivative that does not exist is zero, as in max(x, 0)^1.5 for x < 0.
    const auto varies = [&](const unsigned int k) {
      return argument(k).gradient.norm_square() != 0;
    };
    for (unsigned int k = 0; k < n; ++k) {
      if (const double first = derivatives.first[k];
          first != 0 && (std::isfinite(first) || varies(k))) {
        result.gradient += first * argument(k).gradient;
        result.hessian += first * argument(k).hessian;
      }
      for (unsigned int j = 0; j < n && n < 3; ++j)
        if (derivatives.second[k][j] != 0 && varies(k) && varies(j))
          result.hessian +=
              derivatives.second[k][j] * outer_product(argument(k).gradient, argument(j).gradient);
    }
    jets[id] = result;
  }
  return jets[formula.last()];
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(evaluate);
} // namespace maeig
