// Whether a run gets flag cells.

#include <maeig/base/collective.h>
#include <maeig/spaces/flag_space.h>
#include <maeig/spaces/spaces.h>

namespace maeig::spaces
{
namespace
{
constexpr const char *entry = "Domain/Corner cells";

/// How the formulas of a problem suit flag cells, whose functions vanish on the boundary.
template <int dim>
struct Data
{
  Data(const Setting<dim> &setting, const Body<dim> &body)
  {
    const PosedProblem<dim> &problem = setting.problem;
    if (!problem.source) {
      boundary = {{}, static_cast<double>(problem.kind.order.value())};
      return;
    }
    const DomainSamples<dim> samples(body, setting.domain.to_solver);
    on_each_rank(setting.communicator, [&] {
      const auto lift = samples.affine_on_boundary(problem.boundary_values);
      if (!lift)
        return;
      const SourceFormula<dim> &source = *problem.source;
      const bool vanishes = lift->constant == 0 && lift->slope.norm() == 0;
      boundary = {*lift, vanishes ? source.power_at_zero(samples.interior) : 0};
      const auto is_positive = [&](const Point<dim> &x) {
        return source({x, (*lift)(x)-1e-6}) > 0;
      };
      // The layers at the faces suit neither a flat patch nor an f that grows with the gradient.
      suits_layers = !source.uses_gradient() &&
                     std::all_of(samples.interior.begin(), samples.interior.end(), is_positive);
    });
  }

  /// Empty unless the boundary values are affine.
  std::optional<BoundaryForm<dim>> boundary;
  bool suits_layers = true;
};

template <int dim>
std::unique_ptr<FlagSpace<dim>> as_demanded(const Setting<dim> &setting,
                                            const std::shared_ptr<const Body<dim>> &body)
{
  if (!body)
    throw InputError(entry, "flag cells need a box or a polytope, or a level set with corners or "
                            "edges whose faces are found. Choose auto.");
  const Data<dim> data(setting, *body);
  if (!data.boundary)
    throw InputError(entry, "flag cells need Boundary values that are an affine function, such as "
                            "0 or 1 + x. Choose auto.");
  auto space = std::make_unique<FlagSpace<dim>>(setting, body, *data.boundary);
  setting.check_first_size(setting.entry_for_a_smaller_mesh(), space->first_unknowns());
  if (!space->start())
    throw flags_need_more_memory();
  return space;
}

template <int dim>
std::unique_ptr<FlagSpace<dim>> if_suitable(const Setting<dim> &setting,
                                            const std::shared_ptr<const Body<dim>> &body)
{
  if (!body)
    return nullptr;
  const Data<dim> data(setting, *body);
  if (!data.boundary || !data.suits_layers)
    return nullptr;
  auto space = std::make_unique<FlagSpace<dim>>(setting, body, *data.boundary);
  const bool is_small_enough =
      space->first_unknowns() <= setting.parameters.refinement.maximum_unknowns;
  if (!setting.objection_to(space->first_unknowns()) && space->start())
    return space;
  setting.warn(std::string("Flag cells would ") +
               (is_small_enough ? "not fit in memory" : "pass Maximum unknowns") +
               ", so the cells are collapsed ones, which reach fewer digits.");
  return nullptr;
}
} // namespace

template <int dim>
std::unique_ptr<AdaptiveSpace<dim>> flag_cells(const Setting<dim> &setting)
{
  const Parameters &parameters = setting.parameters;
  if (setting.domain.source != MeshSource::built_hypercubes || setting.domain.shape->is_ball)
    return nullptr;
  if (parameters.domain.corner_cells == CornerCells::flags)
    return as_demanded(setting, setting.domain.shape->body());
  if (parameters.domain.corner_cells == CornerCells::automatic && leaves_cells_open(parameters) &&
      !setting.tolerance_sequence)
    return if_suitable(setting, setting.domain.shape->body());
  return nullptr;
}

template std::unique_ptr<AdaptiveSpace<2>> flag_cells(const Setting<2> &);
template std::unique_ptr<AdaptiveSpace<3>> flag_cells(const Setting<3> &);
} // namespace maeig::spaces
