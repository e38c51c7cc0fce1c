#include <maeig/plan/flag_data.h>
#include <maeig/plan/resolve.h>

namespace maeig
{
namespace
{
constexpr const char *corner_entry = "Domain/Corner cells";

template <int dim>
class Resolver
{
public:
  Resolver(const Setting<dim> &setting, const Circumstances &circumstances)
      : setting(setting), parameters(setting.parameters), circumstances(circumstances)
  {}

  Choice<dim> choice() const
  {
    const Choice<dim> fresh = for_the_input();
    return circumstances.stored ? for_a_restart(fresh, *circumstances.stored) : fresh;
  }

private:
  /// With no @p reason, the user has asked for these cells.
  Choice<dim> cells(const MeshSource source, const std::string &reason = {}) const
  {
    Choice<dim> choice{Plan(parameters, source, setting.tolerance_sequence != nullptr)};
    if (!reason.empty())
      choice.plan.explain_cells(reason);
    return choice;
  }

  Choice<dim> mesh(const std::string &reason = {}) const
  {
    return cells(setting.domain.source, reason);
  }

  Choice<dim> flags(std::shared_ptr<const Body<dim>> body, const BoundaryForm<dim> &boundary,
                    const std::string &reason = {}) const
  {
    return {cells(MeshSource::flags, reason).plan, std::move(body), boundary};
  }

  double first_unknowns(const Choice<dim> &flags) const
  {
    return FlagSpace<dim>(setting, flags.plan, flags.body, flags.boundary).first_unknowns();
  }

  Choice<dim> for_the_input() const
  {
    if (setting.domain.source != MeshSource::built_hypercubes)
      return mesh();
    if (setting.domain.shape->is_ball)
      return mesh("the domain is an ellipsoid");
    if (parameters.domain.corner_cells == CornerCells::flags)
      return flags_as_demanded();
    if (parameters.domain.corner_cells != CornerCells::automatic)
      return mesh();
    if (!leaves_cells_open(parameters) || setting.tolerance_sequence)
      return mesh("the input asks for the paper's iteration or for a particular mesh");
    return flags_if_suitable();
  }

  Choice<dim> flags_as_demanded() const
  {
    const auto body = setting.domain.shape->body();
    if (!body)
      throw InputError(corner_entry,
                       "flag cells need a box or a polytope, or a level set with corners or "
                       "edges whose faces are found. Choose auto.");
    const FlagData<dim> data(setting, *body);
    if (!data.boundary)
      throw InputError(corner_entry,
                       "flag cells need Boundary values that are an affine function, such as "
                       "0 or 1 + x. Choose auto.");
    Choice<dim> choice = flags(body, *data.boundary);
    setting.check_first_size(setting.entry_for_a_smaller_mesh(), first_unknowns(choice));
    if (circumstances.flags_lack_memory)
      throw flags_need_more_memory();
    return choice;
  }

  Choice<dim> flags_if_suitable() const
  {
    const auto body = setting.domain.shape->body();
    if (!body)
      return mesh("no corner of the domain is known");
    const FlagData<dim> data(setting, *body);
    if (!data.boundary || !data.suits_layers)
      return mesh("flag cells need affine Boundary values, and a right-hand side that is positive "
                  "and free of the gradient");
    Choice<dim> choice = flags(body, *data.boundary, "the domain is not smooth");
    const double unknowns = first_unknowns(choice);
    if (!setting.objection_to(unknowns) && !circumstances.flags_lack_memory)
      return choice;
    const std::string obstacle = unknowns <= parameters.refinement.maximum_unknowns
                                     ? "not fit in memory"
                                     : "pass Maximum unknowns";
    setting.warn("Flag cells would " + obstacle +
                 ", so the cells are collapsed ones, which reach fewer digits.");
    return mesh("flag cells would " + obstacle);
  }

  /// A restart goes on with the stored cells, unless they are ruled out or hopeless.
  Choice<dim> for_a_restart(Choice<dim> fresh, const StoredCells &stored) const
  {
    const auto anew = [&](const std::string &warning) {
      setting.warn(warning);
      return fresh;
    };
    if (stored.are_of_a_file != uses_file_cells(parameters))
      return anew(
          "The checkpoint is from the other Mesh use. The run keeps its tables, and starts anew.");
    if (stored.are_flags && !fresh.plan.has_flags())
      return anew("The checkpoint holds flag cells, which the other entries now rule out. The run "
                  "keeps its tables, and starts anew on collapsed cells.");
    if (!stored.are_flags && fresh.plan.has_flags()) {
      const double reach = dim == 2 && setting.problem.is_eigenproblem() ? 0 : 5e-4;
      if (fresh.plan.target > 0 && fresh.plan.target < reach)
        return anew("The checkpoint holds collapsed cells, which cannot reach this Target "
                    "accuracy. The run keeps its tables, and starts anew on flag cells.");
      fresh = mesh("the checkpoint holds them");
    }
    fresh.resumes = true;
    return fresh;
  }

  const Setting<dim> &setting;
  const Parameters &parameters;
  const Circumstances &circumstances;
};
} // namespace

template <int dim>
Choice<dim> resolve(const Setting<dim> &setting, const Circumstances &circumstances)
{
  return Resolver<dim>(setting, circumstances).choice();
}

template Choice<2> resolve(const Setting<2> &, const Circumstances &);
template Choice<3> resolve(const Setting<3> &, const Circumstances &);
} // namespace maeig
