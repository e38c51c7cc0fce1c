#include <maeig/plan/first_space.h>
#include <maeig/spaces/spaces.h>

namespace maeig
{
template <int dim>
FirstSpace<dim> first_space(const Setting<dim> &setting, Circumstances circumstances)
{
  const auto [plan, body, boundary, resumes, fallback] = resolve(setting, circumstances);
  if (plan.has_lattice())
    return {spaces::finer_lattices(setting, plan), resumes, fallback};
  if (plan.source == MeshSource::built_simplices)
    return {spaces::generated_meshes(setting, plan), resumes, fallback};
  if (!plan.has_flags())
    return {spaces::refined_mesh(setting, plan), resumes, fallback};
  if (auto flags = std::make_unique<FlagSpace<dim>>(setting, plan, body, boundary); flags->start())
    return {std::move(flags), resumes, fallback};
  circumstances.flags_lack_memory = true;
  return first_space(setting, circumstances);
}

template FirstSpace<2> first_space(const Setting<2> &, Circumstances);
template FirstSpace<3> first_space(const Setting<3> &, Circumstances);
} // namespace maeig
