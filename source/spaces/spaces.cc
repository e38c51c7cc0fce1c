#include <maeig/spaces/spaces.h>

namespace maeig
{
template <int dim>
std::unique_ptr<AdaptiveSpace<dim>> make_space(const Setting<dim> &setting)
{
  return setting.domain.source == MeshSource::built_simplices ? spaces::generated_meshes(setting)
                                                              : spaces::refined_mesh(setting);
}

template std::unique_ptr<AdaptiveSpace<2>> make_space(const Setting<2> &);
template std::unique_ptr<AdaptiveSpace<3>> make_space(const Setting<3> &);
} // namespace maeig
