#pragma once

#include <maeig/numerics/linear/amg.h>
#include <maeig/schemes/lattice/roof.h>

namespace maeig
{
/// The linear system of a Newton step on a roof: (L − D) y = r + s b with b·y = 0, for y and a
/// number s. With b = 0 it is just (L − D) y = r. L = ∂μ/∂z is the Laplacian of the edges, and D is
/// diagonal. Vectors have this rank's nodes, and y is 0 at hidden ones. All calls are collective.
template <int dim>
class RoofSystem
{
public:
  using Values = std::vector<double>;

  struct Report
  {
    unsigned int iterations = 0;
    /// If not, L − D is not positive where b·y = 0, and y is only a part of the way.
    bool is_positive = true;
  };

  /// Whether a solve ends where L − D turns out not to be positive. Conjugate gradients mostly get
  /// past a few negative eigenvalues, but a step along those does not lead down.
  bool must_be_positive = true;

  /// The arguments must outlive it. @p heights are z, and @p border is b.
  RoofSystem(const Roof<dim> &roof, const Values &heights, const Values &border);

  /// Conjugate gradients, until the @p residual has fallen by the @p reduction. @p shift is D.
  Report solve(const Values &shift, Values residual, double reduction, Values &solution);

private:
  /// The sums of what @p work(index, sums) adds for each node.
  template <std::size_t n, typename Work>
  std::array<double, n> sum_over_nodes(const Work &work) const;

  void find_foreign_nodes();
  void fetch_foreign_entries();
  void set_up_amg();

  const Roof<dim> &roof;
  const Values &heights;
  const Values &border;
  /// 1 over b·z, or 0 without a border.
  double per_border = 0;
  Values diagonal;
  /// With an entry for each point of the lattice. Only those of this rank's edges are up to date.
  Values direction;
  std::optional<dealii::Utilities::MPI::Partitioner> partitioner;
  std::vector<dealii::types::global_dof_index> foreign_nodes;
  std::optional<Amg> amg;
};
} // namespace maeig
