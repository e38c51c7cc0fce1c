#include <maeig/spaces/spaces.h>

namespace maeig
{
template <int dim>
std::unique_ptr<AdaptiveSpace<dim>> make_space(const Setting<dim> &setting)
{
  if (auto space = spaces::flag_cells(setting))
    return space;
  return setting.domain.source == MeshSource::built_simplices ? spaces::generated_meshes(setting)
                                                              : spaces::refined_mesh(setting);
}

template <int dim>
bool take_stored_kind(const Setting<dim> &setting, const bool checkpoint_has_flags,
                      std::unique_ptr<AdaptiveSpace<dim>> &space)
{
  if (space->plan().has_flags() == checkpoint_has_flags)
    return true;
  if (checkpoint_has_flags) {
    setting.warn("The checkpoint holds flag cells, which the other entries now rule out. The run "
                 "keeps its tables, and starts anew on collapsed cells.");
    return false;
  }
  const double target = space->plan().target;
  if (target > 0 && target < (dim == 2 && setting.problem.is_eigenproblem() ? 0 : 5e-4)) {
    setting.warn("The checkpoint holds collapsed cells, which cannot reach this Target accuracy. "
                 "The run keeps its tables, and starts anew on flag cells.");
    return false;
  }
  space = spaces::refined_mesh(setting);
  return true;
}

template std::unique_ptr<AdaptiveSpace<2>> make_space(const Setting<2> &);
template bool take_stored_kind(const Setting<2> &, bool, std::unique_ptr<AdaptiveSpace<2>> &);
template std::unique_ptr<AdaptiveSpace<3>> make_space(const Setting<3> &);
template bool take_stored_kind(const Setting<3> &, bool, std::unique_ptr<AdaptiveSpace<3>> &);
} // namespace maeig
