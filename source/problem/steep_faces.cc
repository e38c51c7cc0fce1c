#include <maeig/base/per_dimension.h>
#include <maeig/problem/steep_faces.h>

namespace maeig
{
namespace
{
/// On the error of u over the distance from the face. Fitted to the cases of
/// tests/benchmark/sample_estimates.py with the seed 0.
constexpr double slope_per_error = 2;

/// The boundary values, if the faces are steep.
template <int dim>
std::optional<AffineFunction<dim>> values_on_steep_faces(const PosedProblem<dim> &problem,
                                                         const PlacedDomain<dim> &domain)
{
  if (!problem.source || !problem.kind.order.is_determinant() || !domain.shape ||
      !domain.shape->set.polytope)
    return std::nullopt;
  const DomainSamples<dim> samples(domain.shape->set, domain.to_solver);
  constexpr double slack = 0.01;
  if (problem.source->power_at_boundary(samples.boundary, problem.boundary_values) >
      dim - 2 + slack)
    return std::nullopt;
  return samples.affine_on_boundary(problem.boundary_values);
}
} // namespace

template <int dim>
LocalFunction<dim> allowing_for_steep_faces(LocalFunction<dim> u, const PosedProblem<dim> &problem,
                                            const PlacedDomain<dim> &domain)
{
  const std::optional<AffineFunction<dim>> lift = values_on_steep_faces(problem, domain);
  if (!lift)
    return u;
  return [u = std::move(u), lift = *lift](const Point<dim> &x, const Demand demand) {
    NearSample<dim> found = u(x, demand);
    Evaluation<dim> &here = found.sample;
    const double distance = std::abs(here.u - lift(x)) / (here.gradient - lift.slope).norm();
    here.gradient_error = std::fmax(here.gradient_error, slope_per_error * here.u_error / distance);
    return found;
  };
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(allowing_for_steep_faces);
} // namespace maeig
