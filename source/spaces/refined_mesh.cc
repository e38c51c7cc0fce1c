#include <maeig/base/collective.h>
#include <maeig/discretization/transfer.h>
#include <maeig/spaces/mesh_space.h>
#include <maeig/spaces/spaces.h>

namespace maeig::spaces
{
namespace
{
template <int dim>
class RefinedMesh : public MeshSpace<dim>
{
public:
  RefinedMesh(const Setting<dim> &setting, const Plan &plan) : MeshSpace<dim>(setting, plan)
  {
    check_size();
    this->replace_mesh(0, the_plan.initial_refinements);
    this->set_degree(the_plan.first_degree);
    // A polynomial through a sharp bend of the boundary can fold its cell; smaller cells do not.
    for (int retry = 0; retry < 3 && space->invalid_point() && is_built(); ++retry) {
      mesh->triangulation().refine_global();
      this->set_degree(the_plan.first_degree);
    }
  }

private:
  using MeshSpace<dim>::setting;
  using MeshSpace<dim>::the_plan;
  using MeshSpace<dim>::mesh;
  using MeshSpace<dim>::space;
  using MeshSpace<dim>::guess;

  bool is_built() const { return the_plan.source == MeshSource::built_hypercubes; }

  CoarseMesh<dim> coarse_cells() const
  {
    CoarseMesh<dim> cells;
    on_each_rank(setting.communicator, [&] { cells = this->shape->coarse_mesh(); });
    return cells;
  }

  void check_size() const
  {
    const dealii::Triangulation<dim> *given = setting.domain.given;
    const double cells =
        given != nullptr ? given->n_global_active_cells() : coarse_cells().cells.size();
    setting.check_first_size(setting.entry_for_a_smaller_mesh(),
                             unknowns_on(cells * std::pow(1U << dim, the_plan.initial_refinements),
                                         dim, the_plan.first_degree,
                                         the_plan.source == MeshSource::given_simplices));
  }

  std::unique_ptr<Mesh<dim>> coarse_mesh(unsigned int /*cycle*/) const override
  {
    const PlacedDomain<dim> &domain = setting.domain;
    return domain.given != nullptr ? std::make_unique<Mesh<dim>>(*domain.given, domain.to_solver)
                                   : std::make_unique<Mesh<dim>>(coarse_cells(), domain.to_solver,
                                                                 setting.communicator);
  }

  std::string entry_for_a_finer_mesh() const override
  {
    return is_built() ? "Discretization/Initial refinements" : "Domain/Mesh file";
  }

  std::optional<std::string>
  improve_mesh(const Progress &progress,
               const std::function<std::vector<double>()> &cell_errors) override
  {
    // Unlike a fixed fraction of cells, this choice is the same on any number of ranks.
    constexpr double share_of_largest = 0.15;
    std::vector<double> indicators;
    double threshold = 0;
    if (the_plan.strategy == Strategy::adaptive && progress.cycles.back().solved) {
      indicators = cell_errors();
      for (const double indicator : indicators)
        threshold = std::max(threshold, share_of_largest * indicator);
      threshold = dealii::Utilities::MPI::max(threshold, setting.communicator);
    }
    const double cells = mesh->flag_cells(indicators, threshold);
    if (auto objection = mesh->flags_a_smallest_cell()
                             ? "the cells are at the deepest level that p4est has. Raise the "
                               "Target accuracy, or choose other Corner cells"
                             : setting.objection_to(unknowns_on(cells, dim, space->degree(),
                                                                space->has_simplices()))) {
      mesh->clear_flags();
      return objection;
    }
    guess = refine_and_transfer(*mesh, *this->dof_handler, space, this->solution.u);
    this->estimator.start_mesh(the_plan.strategy == Strategy::global,
                               guess && !setting.problem.is_eigenproblem()
                                   ? std::optional(space->cell_values(*guess))
                                   : std::nullopt);
    return std::nullopt;
  }
};
} // namespace

template <int dim>
std::unique_ptr<AdaptiveSpace<dim>> refined_mesh(const Setting<dim> &setting, const Plan &plan)
{
  return std::make_unique<RefinedMesh<dim>>(setting, plan);
}

template std::unique_ptr<AdaptiveSpace<2>> refined_mesh(const Setting<2> &, const Plan &);
template std::unique_ptr<AdaptiveSpace<3>> refined_mesh(const Setting<3> &, const Plan &);
} // namespace maeig::spaces
