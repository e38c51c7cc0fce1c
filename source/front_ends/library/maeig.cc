#include <maeig/base/collective.h>
#include <maeig/base/compat.h>
#include <maeig/geometry/meshing/curved_mesher.h>
#include <maeig/maeig.h>
#include <maeig/numerics/discretization/node_numbering.h>
#include <maeig/run/run.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/distributed/tria.h>

namespace maeig
{
namespace
{
/// For a solution that has no cells for deal.II: on quadratic hypercubes, with about as many nodes.
template <int dim>
Field<dim> interpolated(const RunState<dim> &state)
{
  const PlacedDomain<dim> &domain = state.context.domain;
  const LocalFunction<dim> u = state.solution->local_function();
  constexpr unsigned int degree = 2;
  constexpr double most_nodes = 150000;
  Mesh<dim> mesh(core_and_shell(domain.shape->set.project), {}, state.context.communicator);
  dealii::Triangulation<dim> &triangulation = mesh.triangulation();
  do
    triangulation.refine_global();
  while (triangulation.n_global_active_cells() * std::pow(2 * degree, dim) <
         std::min(2.0 * state.solution->iterate.u.size(), most_nodes));
  const auto dof_handler = std::make_shared<dealii::DoFHandler<dim>>(triangulation);
  const NodeLayout layout = number_nodes(*dof_handler, degree);

  Field<dim> field{mesh.share_triangulation(), dof_handler, {}, layout.new_vector()};
  const auto placer = mesh.node_placer(degree);
  std::size_t index = 0;
  for (const auto &cell : triangulation.active_cell_iterators())
    if (cell->is_locally_owned()) {
      const unsigned int *cell_nodes = layout.nodes_of(index++);
      const auto position = placer(cell);
      for (unsigned int k = 0; k < layout.nodes_per_cell; ++k)
        if (const unsigned int node = cell_nodes[k];
            node < layout.n_owned() && field.values.local_element(node) == 0) {
          const Point<dim> x = domain.to_solver(position(k));
          field.values.local_element(node) = layout.kinds[node] == NodeKind::free
                                                 ? u(x, {true, Detail::rough}).sample.u
                                                 : state.solution->nodes.lift(x);
        }
    }
  field.values.update_ghost_values();
  field.mapping = move_to_user_coordinates(mesh, degree, domain.shape->frame);
  return field;
}

template <int dim>
void take_field(Application<dim> &application, Solution<dim> &solution)
{
  const RunState<dim> state = application.state();
  const auto sampler = std::make_shared<PointSampler<dim>>(state.sampler());
  solution.sample = [sampler](const std::vector<Point<dim>> &points) {
    const std::vector<Evaluation<dim>> found = (*sampler)(points, Detail::sample);
    return std::vector<Sample<dim>>(found.begin(), found.end());
  };
  solution.evaluate = [sampler](const std::vector<Point<dim>> &points) {
    return (*sampler)(points, Detail::full);
  };
  if constexpr (has_meshes(dim)) {
    const auto take = [&](Field<dim> &&field) {
      solution.triangulation = field.triangulation;
      solution.dof_handler = field.dof_handler;
      solution.mapping = field.mapping;
      solution.u.swap(field.values);
    };
    take(application.release());
    if (!solution.dof_handler)
      take(interpolated(state));
  }
}

template <int dim>
Solution<dim> solve_on(TriangulationIn<dim> *triangulation, const Parameters &parameters,
                       const Options &options)
{
  if (!dealii::Utilities::MPI::job_supports_mpi())
    throw SystemError(
        "MPI is not initialized. Create a dealii::Utilities::MPI::MPI_InitFinalize first.");
  Input input(parameters, dim);
  // An observer may change the working directory.
  if (std::string &directory = input.parameters.output.directory; !directory.empty())
    directory = std::filesystem::absolute(directory).string();

  Request<dim> request;
  request.communicator = own_communicator(options.communicator);
  request.restart_spelling = "Options::restart";
  request.restart = options.restart;
  request.triangulation = triangulation;
  request.tolerance_sequence = options.tolerance_sequence;
  request.most_threads = dealii::MultithreadInfo::n_threads();
  request.initial_function = options.initial_function;
  if (options.observer)
    request.audience.on_step = [&](const Step &step, const RunState<dim> & /*state*/) {
      options.observer(step);
    };
  request.stop = [&] { return options.stop && options.stop() ? Stop::request : Stop::none; };
  // A program that sets only a time limit can count on a u.
  request.grace_of_set_up = HUGE_VAL;
  Solution<dim> solution;
  request.take_solution = [&](Application<dim> &application) { take_field(application, solution); };
  static_cast<Result &>(solution) = run(input, request);
  solution.eigenvalue =
      solution.answer.eigenvalue.value_or(std::numeric_limits<double>::quiet_NaN());
  return solution;
}
} // namespace

template <int dim>
Solution<dim> solve(const Parameters &parameters, const Options &options)
{
  return solve_on<dim>(nullptr, parameters, options);
}

template <int dim>
Solution<dim> solve(dealii::Triangulation<dim> &triangulation, const Parameters &parameters,
                    const Options &options)
{
  namespace parallel = dealii::parallel;
  const Strategy strategy = parameters.refinement.strategy;
  if (strategy == Strategy::adaptive &&
      dynamic_cast<parallel::TriangulationBase<dim> *>(&triangulation) != nullptr &&
      dynamic_cast<parallel::distributed::Triangulation<dim> *>(&triangulation) == nullptr)
    throw InputError("Refinement/Strategy",
                     "adaptive refinement needs a serial or a parallel::distributed triangulation. "
                     "Choose none or global.");
  if (parameters.refinement.bounds)
    throw InputError("Refinement/Bounds",
                     "nothing can be proved of a triangulation's manifolds. Give the domain as a "
                     "Shape, such as a polytope, or leave out the bounds.");
  if (parameters.output.vertex_gradient)
    throw InputError("Output/Vertex gradient",
                     "a triangulation has no Vertices. Give the domain as a polytope.");
  if (options.restart)
    throw InputError("a checkpoint cannot be put on a triangulation of yours. Give the domain as a "
                     "Shape, or leave Options::restart false.");
  Parameters without_shape = parameters;
  if (without_shape.domain.shape == Shape::automatic)
    without_shape.domain.shape = Shape::ellipsoid;
  Options with_own_communicator = options;
  with_own_communicator.communicator = compat::communicator_of(triangulation);
  return solve_on<dim>(&triangulation, without_shape, with_own_communicator);
}

template <int dim>
EarlierSolution::EarlierSolution(const Solution<dim> &solution) : dimension(dim)
{
  if (!solution.sample)
    throw InputError("Solver/Initial function",
                     "that solution has no u. Give one that solve() has returned.");
  values = [sample = solution.sample](const std::vector<double> &coordinates) {
    std::vector<double> found;
    for (const Sample<dim> &own :
         sample(PointSampler<dim>::points_of(coordinates.data(), coordinates.size() / dim)))
      found.push_back(own.u);
    return found;
  };
}

template EarlierSolution::EarlierSolution(const Solution<2> &);
template EarlierSolution::EarlierSolution(const Solution<3> &);
template EarlierSolution::EarlierSolution(const Solution<4> &);
template Solution<2> solve(const Parameters &, const Options &);
template Solution<3> solve(const Parameters &, const Options &);
template Solution<4> solve<4>(const Parameters &, const Options &);
template Solution<2> solve(dealii::Triangulation<2> &, const Parameters &, const Options &);
template Solution<3> solve(dealii::Triangulation<3> &, const Parameters &, const Options &);
} // namespace maeig
