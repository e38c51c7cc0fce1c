#include <maeig/geometry/shapes/shapes.h>
#include <maeig/geometry/support/support_survey.h>

namespace maeig::shapes
{
namespace
{
/// A kink may be too small for samples to show.
bool may_have_kinks(const Expression &formula)
{
  for (Expression::Id id = 0; id <= formula.last(); ++id)
    if (formula[id].operation >= Operation::abs)
      return true;
  return false;
}
} // namespace

template <int dim>
Domain<dim> support_function(const Parameters &parameters, Notes & /*notes*/)
{
  const AffineMap<dim> frame = support_survey::frame_of<dim>(parameters.domain);
  const auto h = std::make_shared<const SupportFunction<dim>>(parameters.domain, frame);
  const support_survey::Findings findings = support_survey::examine(*h);
  const double blur = h->formula ? 0 : h->noise();
  if (const std::optional<Hull<dim>> polytope = support_survey::polytope_of(*h)) {
    Domain<dim> domain =
        simplified_polytope(frame, *polytope, parameters.refinement.target_accuracy, 100 * blur);
    domain.blur = blur;
    return domain;
  }
  Domain<dim> domain{frame, body_with_support(h, 1e-12),
                     CurvedBoundary<dim>{body_with_support(h, 2e-15).project, findings.corners}};
  // A mesh asks for one ray at a time, which is slow for a function of the host's.
  std::get<CurvedBoundary<dim>>(domain.boundary).is_smooth =
      h->formula && !may_have_kinks(*h->formula) && findings.seems_smooth &&
      findings.corners.empty() && domain.set.least_radius() > 1e-3;
  domain.blur = blur;
  domain.boundary_error = h->formula ? 0 : 10 * blur;
  return domain;
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(support_function);
} // namespace maeig::shapes
