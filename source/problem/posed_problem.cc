#include <maeig/analysis/radial_solution.h>
#include <maeig/base/collective.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/problem/posed_problem.h>

namespace maeig
{
namespace
{
template <int dim>
ExactSolution<dim> ellipsoid_solution(const AffineMap<dim> &ball, const AffineMap<dim> &to_user)
{
  const RadialSolution radial(dim);
  const double stretch = to_user.after(ball).determinant();
  ExactSolution<dim> exact;
  exact.eigenvalue = radial.eigenvalue() / (stretch * stretch);
  exact.value_and_gradient = [=, inverse = invert(ball.matrix),
                              scale = 1 / std::sqrt(stretch)](const Point<dim> &x) {
    const Tensor<1, dim> in_ball = inverse * (x - ball.offset);
    const auto [value, derivative] = radial(in_ball.norm_square());
    return std::pair(scale * value, Tensor<1, dim>(2 * scale * derivative * (in_ball * inverse)));
  };
  exact.value = [both = exact.value_and_gradient](const Point<dim> &x) { return both(x).first; };
  return exact;
}
} // namespace

template <int dim>
PosedProblem<dim>::PosedProblem(const Parameters &parameters, const AffineMap<dim> &to_user,
                                const std::optional<AffineMap<dim>> &ball)
    : kind{parameters.problem,
           {dim, dim},
           parameters.problem == Problem::dirichlet,
           parameters.problem == Problem::dirichlet ? 0.0 : dim},
      to_user(to_user), settings(parameters.solver)
{
  if (!settings.initial_function.empty())
    initial_function = finite_function("Solver/Initial function", settings.initial_function);
  if (is_eigenproblem()) {
    boundary_values = [](const Point<dim> & /*x*/) { return 0.0; };
    if (ball)
      exact = ellipsoid_solution(*ball, to_user);
    return;
  }

  const DirichletParameters &data = parameters.dirichlet;
  const std::string entry = "Dirichlet data/Right hand side";
  source = [entry, to_user, f = finite_function(entry, data.right_hand_side),
            scale = std::pow(to_user.determinant(), 2)](const Point<dim> &x) {
    const double value = f(x);
    if (value < 0)
      throw InputError(
          entry,
          format("it is negative, %g, at %s. A convex solution needs f >= 0 in the whole domain.",
                 value, point_text(to_user(x))));
    return scale * value;
  };
  boundary_values = finite_function("Dirichlet data/Boundary values", data.boundary_values);
  if (!data.exact_solution.empty())
    exact = {finite_function("Dirichlet data/Exact solution", data.exact_solution), {}, {}};
}

template <int dim>
auto PosedProblem<dim>::finite_function(const std::string &entry, const std::string &formula) const
    -> Function
{
  return [entry, to_user = to_user, function = Formula(entry, formula, dim)](const Point<dim> &x) {
    double value = function(to_user(x));
    // Rounding can put a boundary point just outside the set on which the formula is defined.
    for (double shift = 1e-16; std::isnan(value) && shift < 1e-13; shift *= 2)
      value = function(to_user((1 - shift) * x));
    if (!std::isfinite(value))
      throw InputError(entry,
                       format("it is not finite at %s. Give a formula that has a value there.",
                              point_text(to_user(x))));
    return value;
  };
}

template <int dim>
Vector PosedProblem<dim>::interpolate(const Space<dim> &space, const Function &function,
                                      const NodeKind nodes) const
{
  Vector values = space.layout().new_vector();
  on_each_rank(space.layout().communicator(), [&] { space.interpolate(function, nodes, values); });
  return values;
}

template <int dim>
std::unique_ptr<NonlinearSolver> PosedProblem<dim>::solver_for(const Space<dim> &space) const
{
  return std::make_unique<NonlinearSolver>(
      space, settings.poisson_solver,
      is_eigenproblem()
          ? Equation(space)
          : Equation(space, kind.order, given_values(interpolate(space, source, NodeKind::free))));
}

template <int dim>
Vector PosedProblem<dim>::first_iterate(const Space<dim> &space, NonlinearSolver &solver,
                                        std::optional<Vector> guess) const
{
  const bool is_cold_start = !guess;
  Iterate iterate;
  if (guess) {
    iterate.u.swap(*guess);
  } else if (initial_function) {
    iterate.u = interpolate(space, initial_function, NodeKind::free);
    iterate.u += interpolate(space, initial_function, NodeKind::boundary);
  } else {
    const double constant = settings.initial_laplacian.value_or(dim == 2 ? 0.5 : 0.25);
    const auto laplacian = [&](const Point<dim> &x) {
      return source ? kind.order.least_laplacian(source(x)) : constant;
    };
    iterate.u = space.layout().new_vector();
    solver.fixed_point.add_solution(iterate.u, interpolate(space, laplacian, NodeKind::free), 1e-8);
  }
  solver.impose_boundary_values(iterate.u, interpolate(space, boundary_values, NodeKind::boundary));

  if (is_cold_start && settings.preliminary_steps > 0) {
    solver.equation.differentiate(iterate);
    for (unsigned int step = 0; step < settings.preliminary_steps; ++step) {
      solver.fixed_point.freeze_source(iterate);
      solver.fixed_point.apply(iterate);
    }
  }
  return iterate.u;
}

template <int dim>
void PosedProblem<dim>::check_data(const DomainSamples<dim> &samples, MPI_Comm communicator) const
{
  on_first_rank(communicator, [&] {
    if (initial_function)
      if (const std::optional<Point<dim>> point =
              samples.point_of_concavity(initial_function, is_eigenproblem()))
        throw InputError(
            "Solver/Initial function",
            format("it is not convex, or is only affine, near %s. Give a strictly convex "
                   "formula, or none.",
                   point_text(to_user(*point))));
    if (is_eigenproblem())
      return;
    std::for_each(samples.interior.begin(), samples.interior.end(), source);
    if (exact)
      std::for_each(samples.interior.begin(), samples.interior.end(), exact->value);
    if (const std::optional<Point<dim>> point =
            samples.point_of_concavity_on_flat_faces(boundary_values))
      throw InputError(
          "Dirichlet data/Boundary values",
          format(
              "they are not convex along the flat side at %s, so no convex function "
              "takes them. Give values that are convex along every straight part of the boundary.",
              point_text(to_user(*point))));
  });
}

template <int dim>
std::optional<double> PosedProblem<dim>::user_eigenvalue(const double eigenvalue) const
{
  return is_eigenproblem() ? std::optional(eigenvalue / std::pow(to_user.determinant(), 2))
                           : std::nullopt;
}

template <int dim>
double PosedProblem<dim>::user_scale(const NodalHessian &space, const Vector &u) const
{
  return is_eigenproblem() ? 1 / (space.norm(u) * std::sqrt(to_user.determinant())) : 1;
}

template <int dim>
Vector PosedProblem<dim>::user_solution(const NodalHessian &space, Vector u) const
{
  const double scale = user_scale(space, u);
  for (double &value : u)
    value *= scale;
  return u;
}

template class PosedProblem<2>;
template class PosedProblem<3>;
} // namespace maeig
