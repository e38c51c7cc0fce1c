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
bool take_stored_kind(const Setting<dim> &setting, const StoredCells &stored,
                      std::unique_ptr<AdaptiveSpace<dim>> &space)
{
  if (stored.are_of_a_file != uses_file_cells(setting.parameters)) {
    setting.warn(
        "The checkpoint is from the other Mesh use. The run keeps its tables, and starts anew.");
    return false;
  }
  if (space->plan().has_flags() == stored.are_flags)
    return true;
  if (stored.are_flags) {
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
template bool take_stored_kind(const Setting<2> &, const StoredCells &,
                               std::unique_ptr<AdaptiveSpace<2>> &);
template std::unique_ptr<AdaptiveSpace<3>> make_space(const Setting<3> &);
template bool take_stored_kind(const Setting<3> &, const StoredCells &,
                               std::unique_ptr<AdaptiveSpace<3>> &);
} // namespace maeig
