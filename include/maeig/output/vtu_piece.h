#pragma once

#include <maeig/base/files.h>
#include <maeig/problem/run_observer.h>

namespace maeig
{
/// Writes this rank's part of the iterates of one cycle, as linear cells between the nodes.
/// The grid is encoded once and the nodal values are copied as they are, where DataOut would build
/// and evaluate patches anew for each iterate, at many times the cost of the iteration.
template <int dim>
class VtuPiece
{
public:
  explicit VtuPiece(const RunState<dim> &state);

  /// The indicators, which cost about as much as an iteration, are otherwise kept from before.
  void update_indicators(const RunState<dim> &state);

  void write(const RunState<dim> &state, const std::filesystem::path &path);

  /// What that file would hold.
  std::string content(const RunState<dim> &state);

  /// The .pvtu file that joins the pieces of the given names.
  static std::string joining_file(const std::vector<std::string> &pieces);

private:
  void compute_fields(const RunState<dim> &state);
  void emit(const std::function<void(std::string_view)> &append);

  std::size_t n_points = 0;
  std::vector<unsigned int> subcells;
  std::string grid;
  std::string cell_data;
  std::vector<std::pair<unsigned int, unsigned int>> donors;
  std::vector<Tensor<2, dim>> frames;
  std::vector<double> lift;
  std::optional<typename NodeGrid<dim>::Selection> selection;
  std::array<std::vector<double>, 4> fields;
  Vector owned_values;
  Vector local_values;
  std::string text;
};
} // namespace maeig
