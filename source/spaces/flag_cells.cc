// Whether a run gets flag cells.

#include <maeig/base/collective.h>
#include <maeig/spaces/flag_space.h>
#include <maeig/spaces/spaces.h>

namespace maeig::spaces
{
namespace
{
constexpr const char *entry = "Domain/Corner cells";

/// How the data of a Dirichlet problem suit flag cells, whose functions vanish on the boundary.
template <int dim>
struct Data
{
  Data(const Setting<dim> &setting, const Body<dim> &body)
  {
    const PosedProblem<dim> &problem = setting.problem;
    if (problem.is_eigenproblem())
      return;
    const DomainSamples<dim> samples(body, setting.domain.to_solver);
    on_each_rank(setting.communicator, [&] {
      lift = samples.affine_on_boundary(problem.boundary_values);
      is_strictly_convex = std::all_of(samples.interior.begin(), samples.interior.end(),
                                       [&](const Point<dim> &x) { return problem.source(x) > 0; });
    });
  }

  /// The boundary values, if they are affine.
  std::optional<AffineFunction<dim>> lift = AffineFunction<dim>();
  bool is_strictly_convex = true;
};

template <int dim>
std::unique_ptr<FlagSpace<dim>> as_demanded(const Setting<dim> &setting,
                                            const std::shared_ptr<const Body<dim>> &body)
{
  if (!body)
    throw InputError(entry, "flag cells need a box or a polytope, or a level set with corners or "
                            "edges whose faces are found. Choose auto.");
  const Data<dim> data(setting, *body);
  if (!data.lift)
    throw InputError(entry, "flag cells need Boundary values that are an affine function, such as "
                            "0 or 1 + x. Choose auto.");
  auto space = std::make_unique<FlagSpace<dim>>(setting, body, *data.lift);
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
  if (!data.lift || !data.is_strictly_convex)
    return nullptr;
  auto space = std::make_unique<FlagSpace<dim>>(setting, body, *data.lift);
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
