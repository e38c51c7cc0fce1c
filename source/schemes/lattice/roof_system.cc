#include <maeig/schemes/lattice/roof_system.h>

namespace maeig
{
namespace
{
/// Rules of thumb.
struct SystemTuning
{
  /// With the diagonal alone the iterations grow with the nodes along an axis. But each is cheap
  /// and threaded, so AMG pays only with more nodes than this along an axis.
  static constexpr double least_width_for_amg = 130;
  static constexpr unsigned int most_iterations = 2000;
  static constexpr unsigned int most_iterations_with_amg = 200;
};
} // namespace

template <int dim>
template <std::size_t n, typename Work>
std::array<double, n> RoofSystem<dim>::sum_over_nodes(const Work &work) const
{
  // Less work than this is not worth a thread.
  constexpr std::size_t length = 8 * Roof<dim>::block_length;
  const Span all{0, roof.own.size()};
  return roof.team.template sum<n>(all.n_blocks(length), [&](const std::size_t task) {
    std::array<double, n> sums{};
    const Span nodes = all.block(task, length);
    for (std::size_t i = nodes.first; i < nodes.end; ++i)
      work(i, sums);
    return sums;
  });
}

template <int dim>
RoofSystem<dim>::RoofSystem(const Roof<dim> &roof, const Values &heights, const Values &border)
    : roof(roof), heights(heights), border(border), diagonal(heights.size()),
      direction(roof.lattice().n_nodes() + roof.lattice().vertices.size())
{
  const double border_times_heights = sum_over_nodes<1>([&](const std::size_t i, auto &sums) {
    for (const Edge &edge : roof.edges_of(roof.own.first + i))
      diagonal[i] += roof.weight_unit * edge.weight;
    sums[0] += border[i] * heights[i];
  })[0];
  per_border = border_times_heights != 0 ? 1 / border_times_heights : 0;
  if (roof.team.n_ranks > 1)
    find_foreign_nodes();
  if (roof.lattice().n_nodes() > std::pow(SystemTuning::least_width_for_amg, dim))
    set_up_amg();
}

template <int dim>
void RoofSystem<dim>::find_foreign_nodes()
{
  const unsigned int n_nodes = roof.lattice().n_nodes();
  std::vector<bool> is_listed(n_nodes);
  for (const EdgeRows &rows : roof.blocks)
    for (const Edge &edge : rows.edges)
      if (!roof.own.contains(edge.to) && edge.to < n_nodes && !is_listed[edge.to]) {
        is_listed[edge.to] = true;
        foreign_nodes.push_back(edge.to);
      }
  std::sort(foreign_nodes.begin(), foreign_nodes.end());
  dealii::IndexSet owned(n_nodes);
  owned.add_range(roof.own.first, roof.own.end);
  dealii::IndexSet foreign(n_nodes);
  foreign.add_indices(foreign_nodes.begin(), foreign_nodes.end());
  partitioner.emplace(owned, foreign, roof.team.communicator);
}

template <int dim>
void RoofSystem<dim>::fetch_foreign_entries()
{
  if (!partitioner)
    return;
  Values sent(partitioner->n_import_indices());
  Values received(foreign_nodes.size());
  std::vector<MPI_Request> requests;
  partitioner->export_to_ghosted_array_start<double>(
      0, {direction.data() + roof.own.first, roof.own.size()}, dealii::make_array_view(sent),
      dealii::make_array_view(received), requests);
  partitioner->export_to_ghosted_array_finish<double>(dealii::make_array_view(received), requests);
  for (std::size_t k = 0; k < received.size(); ++k)
    direction[foreign_nodes[k]] = received[k];
}

template <int dim>
void RoofSystem<dim>::set_up_amg()
{
  const auto row = [&](const unsigned int i, std::vector<int> &columns, Values &values) {
    columns.assign(1, static_cast<int>(roof.own.first + i));
    values.assign(1, diagonal[i] > 0 ? diagonal[i] / roof.weight_unit : 1);
    for (const Edge &edge : roof.edges_of(roof.own.first + i))
      if (edge.to < roof.lattice().n_nodes() && edge.weight > 0) {
        columns.push_back(static_cast<int>(edge.to));
        values.push_back(-edge.weight);
      }
  };
  amg.emplace(row, roof.own.size(), dim, roof.team.communicator);
}

/// Directions are projected along z until b·p = 0, and residuals along b until z·r = 0.
template <int dim>
auto RoofSystem<dim>::solve(const Values &shift, Values residual, const double reduction,
                            Values &solution) -> Report
{
  double *const p = direction.data() + roof.own.first;
  std::fill_n(p, heights.size(), 0);
  solution.assign(heights.size(), 0);
  // The product of the matrix and p, and in turn the preconditioned residual.
  Values work(heights.size());
  double length = 0;
  double along_border = sum_over_nodes<1>([&](const std::size_t i, auto &sums) {
                          sums[0] += residual[i] * heights[i];
                        })[0] *
                        per_border;
  // What the projection leaves may be mere rounding, so the reduction counts from before it.
  const auto [before, after] = sum_over_nodes<2>([&](const std::size_t i, auto &sums) {
    if (diagonal[i] > 0) {
      sums[0] += power_of(residual[i], 2) / diagonal[i];
      sums[1] += power_of(residual[i] - along_border * border[i], 2) / diagonal[i];
    }
  });
  const auto precondition = [&](const std::size_t i, const double value, auto &sums) {
    work[i] = diagonal[i] > 0 ? value : 0;
    sums[0] += work[i] * residual[i];
    sums[1] += work[i] * border[i];
  };

  const unsigned int limit =
      amg ? SystemTuning::most_iterations_with_amg : SystemTuning::most_iterations;
  double goal = 0;
  double last_size = 1;
  for (Report report;; ++report.iterations) {
    std::array<double, 2> products = sum_over_nodes<2>([&](const std::size_t i, auto &sums) {
      solution[i] += length * p[i];
      residual[i] -= length * work[i] + along_border * border[i];
      precondition(i, residual[i] / diagonal[i], sums);
    });
    if (amg) {
      amg->apply(work.data(), residual.data());
      products = sum_over_nodes<2>(
          [&](const std::size_t i, auto &sums) { precondition(i, work[i], sums); });
    }
    const double size = products[0];
    goal = report.iterations == 0 ? reduction * reduction * size * before / after : goal;
    if (!(size > goal) || report.iterations == limit)
      return report;

    const double along_heights = products[1] * per_border;
    const double memory = size / std::exchange(last_size, size);
    sum_over_nodes<0>([&](const std::size_t i, auto & /*sums*/) {
      p[i] = work[i] - along_heights * heights[i] + memory * p[i];
    });
    fetch_foreign_entries();
    const auto [energy, with_heights] = sum_over_nodes<2>([&](const std::size_t i, auto &sums) {
      double pull = 0;
      for (const Edge &edge : roof.edges_of(roof.own.first + i))
        pull += edge.weight * direction[edge.to];
      work[i] = (diagonal[i] - shift[i]) * p[i] - roof.weight_unit * pull;
      sums[0] += work[i] * p[i];
      sums[1] += work[i] * heights[i];
    });
    if (!((must_be_positive ? energy : std::abs(energy)) > 0))
      return {report.iterations, false};
    length = size / energy;
    along_border = -length * with_heights * per_border;
  }
}

MAEIG_INSTANTIATE_TO_4D(class RoofSystem);
} // namespace maeig
