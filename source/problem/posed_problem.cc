#include <maeig/base/collective.h>
#include <maeig/base/team.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/numerics/analysis/radial_solution.h>
#include <maeig/problem/posed_problem.h>

#include <numeric>

namespace maeig
{
namespace
{
template <int dim>
ExactSolution<dim> ellipsoid_solution(const HessianOrder &order, const AffineMap<dim> &ball,
                                      const AffineMap<dim> &to_user, const double user_norm)
{
  const RadialSolution &radial = RadialSolution::of(dim, order.value());
  const double stretch = to_user.after(ball).determinant();
  ExactSolution<dim> exact;
  exact.eigenvalue = radial.eigenvalue() / std::pow(stretch, 2.0 * order.value() / dim);
  exact.value_and_gradient = [=, inverse = invert(ball.matrix),
                              scale = user_norm / std::sqrt(stretch)](const Point<dim> &x) {
    const Tensor<1, dim> in_ball = inverse * (x - ball.offset);
    const auto [value, derivative] = radial(in_ball.norm_square());
    return std::pair(scale * value, Tensor<1, dim>(2 * scale * derivative * (in_ball * inverse)));
  };
  exact.value = [both = exact.value_and_gradient](const Point<dim> &x) { return both(x).first; };
  return exact;
}

template <int dim>
bool is_scaling(const Tensor<2, dim> &matrix)
{
  return (matrix - matrix[0][0] * AffineMap<dim>().matrix).norm() <= 1e-15 * matrix[0][0];
}

template <int dim>
double invariant_scale_of(const Parameters &parameters, const AffineMap<dim> &to_user)
{
  return std::pow(to_user.determinant(), 2.0 * hessian_order_of(parameters) / dim);
}

template <int dim>
std::optional<SourceFormula<dim>> source_of(const Parameters &parameters,
                                            const AffineMap<dim> &to_user)
{
  if (parameters.problem == Problem::dirichlet)
    return SourceFormula<dim>(
        "Dirichlet data/Right hand side", parameters.dirichlet.right_hand_side, to_user,
        invariant_scale_of(parameters, to_user), hessian_order_of(parameters) == 1);
  if (parameters.eigenproblem.source.empty())
    return std::nullopt;
  return SourceFormula<dim>("Eigenproblem/Source", parameters.eigenproblem.source, to_user, 1);
}
} // namespace

template <int dim>
PosedProblem<dim>::PosedProblem(const Parameters &parameters, const PlacedDomain<dim> &domain,
                                EarlierSolution start)
    : to_user(domain.to_user),
      source(source_of(parameters, to_user)), kind{parameters.problem,
                                                   {hessian_order_of(parameters), dim},
                                                   source.has_value(),
                                                   source && source->uses_solution()},
      invariant_scale(invariant_scale_of(parameters, to_user)), earlier(std::move(start)),
      norm(parameters.eigenproblem.norm / std::sqrt(to_user.determinant()))
{
  if (earlier.values && earlier.dimension != dim)
    throw InputError(
        "Solver/Initial function",
        format(
            "the earlier solution is %dD, and this problem is %dD. Give one of the same Dimension.",
            earlier.dimension, dim));
  if (const std::string &text = parameters.solver.initial_function;
      !text.empty() && !earlier.values)
    initial_function = finite_function("Solver/Initial function", text);
  if (!is_eigenproblem()) {
    const DirichletParameters &data = parameters.dirichlet;
    boundary_values = finite_function("Dirichlet data/Boundary values", data.boundary_values);
    if (!data.exact_solution.empty())
      exact = {finite_function("Dirichlet data/Exact solution", data.exact_solution), {}, {}};
    return;
  }
  boundary_values = [](const Point<dim> & /*x*/) { return 0.0; };
  if (!domain.ball)
    return;
  if (source)
    remark = "The radial reference takes no Source, so errors of u are not given";
  else if (!kind.order.is_determinant() && !is_scaling(domain.ball->matrix))
    remark =
        "At this Hessian order the radial reference needs a ball, so errors of u are not given";
  else
    exact = ellipsoid_solution(kind.order, *domain.ball, to_user, parameters.eigenproblem.norm);
}

template <int dim>
auto PosedProblem<dim>::finite_function(const std::string &entry, const std::string &formula) const
    -> Function
{
  return [entry, to_user = to_user, function = Formula(entry, formula, dim)](const Point<dim> &x) {
    const double value =
        value_within_rounding([&](const Point<dim> &y) { return function(to_user(y)); }, x);
    if (!std::isfinite(value))
      throw InputError(entry,
                       format("it is not finite at %s. Give a formula that has a value there.",
                              point_text(to_user(x))));
    return value;
  };
}

template <int dim>
Equation PosedProblem<dim>::equation_on(const PlacedNodes<dim> &nodes) const
{
  return {nodes.operators, kind.order,
          source ? at_nodes(*source, nodes, is_eigenproblem() ? std::optional(norm) : std::nullopt)
                 : power_of_depth(nodes.operators.layout(), kind.order)};
}

template <int dim>
std::optional<Vector> PosedProblem<dim>::initial_values(const PlacedNodes<dim> &nodes) const
{
  if (!initial_function && !earlier.values)
    return std::nullopt;
  const NodeLayout &layout = nodes.operators.layout();
  const Team team(layout.communicator(), 1);
  Vector u = layout.new_vector();
  std::vector<double> values;
  std::size_t first = 0;
  if (earlier.values) {
    std::vector<double> coordinates(dim * layout.n_owned());
    for (std::size_t i = 0; i < layout.n_owned(); ++i)
      to_user(nodes.position(i)).unroll(&coordinates[dim * i], &coordinates[dim * i] + dim);
    values = earlier.values(team.joined(std::move(coordinates)));
    if (std::all_of(values.begin(), values.end(),
                    [](const double value) { return std::isnan(value); }))
      throw InputError("Solver/Initial function",
                       "the domain of the earlier solution does not meet this one. Give one on "
                       "about the same domain, or none.");
    const std::vector<std::size_t> counts = team.joined(std::vector<std::size_t>{layout.n_owned()});
    first = std::accumulate(counts.begin(), counts.begin() + team.rank, first);
  }
  on_each_rank(layout.communicator(), [&] {
    for (unsigned int i = 0; i < layout.n_owned(); ++i)
      if (const Point<dim> x = nodes.position(i); layout.kinds[i] != NodeKind::hanging) {
        const double value = earlier.values ? values[first + i] : initial_function(x);
        // Beyond the earlier domain.
        u.local_element(i) = (std::isnan(value) ? boundary_values(x) : value) - nodes.lift(x);
      }
  });
  return u;
}

template <int dim>
std::optional<Vector>
PosedProblem<dim>::source_of_initial_function(const Equation &equation,
                                              const PlacedNodes<dim> &nodes) const
{
  std::optional<Vector> u =
      is_eigenproblem() || kind.uses_solution ? initial_values(nodes) : std::nullopt;
  if (!u)
    return std::nullopt;
  if (is_eigenproblem())
    multiply(*u, norm / nodes.operators.norm(*u));
  Vector values;
  equation.right_hand_side->evaluate(*u, values);
  return std::isnormal(values.l1_norm()) ? std::optional(values) : std::nullopt;
}

template <int dim>
void PosedProblem<dim>::check_data(const Parameters &parameters, const DomainSamples<dim> &samples,
                                   const NodalHessian &space, Notes &notes) const
{
  const double mean_depth = norm / std::sqrt(space.mass().l1_norm());
  on_first_rank(space.layout().communicator(), [&] {
    if (initial_function)
      if (const std::optional<Point<dim>> point =
              samples.point_of_concavity(initial_function, is_eigenproblem()))
        throw InputError(
            "Solver/Initial function",
            format("it is not convex, or is only affine, near %s. Give a strictly convex "
                   "formula, or none.",
                   point_text(to_user(*point))));
    if (!is_eigenproblem())
      return check_dirichlet_data(samples);
    if (!source)
      return;
    source->check(samples.interior, 0, mean_depth);
    const auto is_positive = [&](const Point<dim> &x) {
      return (*source)({x, -0.1 * mean_depth}) + (*source)({x, -2 * mean_depth}) != 0;
    };
    if (std::none_of(samples.interior.begin(), samples.interior.end(), is_positive))
      throw InputError(
          "Eigenproblem/Source",
          "it is zero in the whole domain. Give a formula that is positive for u < 0.");
  });
  std::string warning = warning_on_missing_values(parameters, samples);
  broadcast(warning, 0, space.layout().communicator());
  if (!warning.empty())
    notes.warn(warning);
}

template <int dim>
std::string PosedProblem<dim>::warning_on_missing_values(const Parameters &parameters,
                                                         const DomainSamples<dim> &samples) const
{
  const auto warning = [&](const std::string &entry, const Point<dim> &x) {
    return format(
        "%s: an argument of max or min has no value at %s, and is passed over. Write fmax "
        "or fmin if that is meant.",
        entry, point_text(to_user(x)));
  };
  for (std::size_t k = 0; source && k < samples.interior.size(); k += 7)
    if (source->hangs_on_a_missing_value({samples.interior[k], -1e-3}))
      return warning(is_eigenproblem() ? "Eigenproblem/Source" : "Dirichlet data/Right hand side",
                     samples.interior[k]);
  if (is_eigenproblem())
    return {};
  constexpr const char *entry = "Dirichlet data/Boundary values";
  const Formula values(entry, parameters.dirichlet.boundary_values, dim);
  for (const Point<dim> &x : samples.boundary)
    if (Point<dim> inside = to_user((1 - 1e-9) * x); values.hangs_on_a_missing_value(&inside[0]))
      return warning(entry, x);
  return {};
}

template <int dim>
void PosedProblem<dim>::check_dirichlet_data(const DomainSamples<dim> &samples) const
{
  source->check(samples.interior,
                kind.uses_solution ? samples.largest_on_boundary(boundary_values) : 0, 0);
  if (exact)
    std::for_each(samples.interior.begin(), samples.interior.end(), exact->value);
  if (!kind.order.is_determinant())
    return;
  // The lattice takes only affine values.
  if constexpr (has_meshes(dim))
    if (const std::optional<Point<dim>> point =
            point_of_concavity_on_flat_faces(samples, boundary_values))
      throw InputError(
          "Dirichlet data/Boundary values",
          format(
              "they are not convex along the flat side at %s, so no convex function "
              "takes them. Give values that are convex along every straight part of the boundary.",
              point_text(to_user(*point))));
}

template <int dim>
std::optional<double> PosedProblem<dim>::user_eigenvalue(const double eigenvalue) const
{
  return is_eigenproblem() ? std::optional(eigenvalue / invariant_scale) : std::nullopt;
}

template <int dim>
double PosedProblem<dim>::user_scale(const NodalHessian &space, const Vector &u) const
{
  return is_eigenproblem() ? norm / space.norm(u) : 1;
}

template <int dim>
Vector PosedProblem<dim>::user_solution(const NodalHessian &space, Vector u) const
{
  const double scale = user_scale(space, u);
  for (double &value : u)
    value *= scale;
  return u;
}

MAEIG_INSTANTIATE_TO_4D(class PosedProblem);
} // namespace maeig
