#include <maeig/linear/level_transfer.h>

namespace maeig
{
namespace
{
class DegreeTransfer : public LevelTransfer
{
public:
  DegreeTransfer(const MultigridLevel &level, const NodeLayout &below)
      : LevelTransfer(below), cells(level.batches),
        values(lagrange_values(node_positions(degree_below(cells.degree)),
                               node_positions(cells.degree))),
        cells_below{{below, LevelBatches::lanes}, values.entries.data()},
        shares(level.layout.n_owned())
  {
    // Unused lanes count too, since the kernel adds them.
    for (const unsigned int node : cells.own.nodes)
      if (node < shares.size())
        ++shares[node];
    for (std::size_t i = 0; i < shares.size(); ++i)
      shares[i] = level.layout.kinds[i] == NodeKind::free ? 1 / shares[i] : 0;
  }

private:
  void add_sums(Values &below, Values &residual) const override
  {
    std::transform(shares.begin(), shares.end(), residual.begin(), residual.begin(),
                   std::multiplies<>());
    add_restricted(cells, cells_below, residual.begin(), below.begin());
  }

  void add_values(Values &u, const Values &below, Values &work) const override
  {
    work = 0;
    add_interpolated(cells, cells_below, below.begin(), work.begin());
    work.zero_out_ghost_values();
    float *result = u.begin();
    const float *sums = work.begin();
    for (std::size_t i = 0; i < shares.size(); ++i)
      result[i] += shares[i] * sums[i];
  }

  const LevelBatches &cells;
  const SmallMatrix values;
  const BatchesBelow cells_below;
  /// At each free node of this rank, 1 over the number of its cells here.
  std::vector<float> shares;
};

class MeshTransfer : public LevelTransfer
{
public:
  explicit MeshTransfer(const CoarserSpace &below)
      : LevelTransfer(below.operators->layout()), entries(below.interpolation)
  {}

private:
  void add_sums(Values &below, Values &residual) const override
  {
    for (const auto &[fine, coarse, weight] : entries)
      below.begin()[coarse] += weight * residual.begin()[fine];
  }

  void add_values(Values &u, const Values &below, Values & /*work*/) const override
  {
    for (const auto &[fine, coarse, weight] : entries)
      u.begin()[fine] += weight * below.begin()[coarse];
  }

  const std::vector<CoarserSpace::Entry> entries;
};
} // namespace

void LevelTransfer::restrict_to(Values &below, Values &residual) const
{
  below = 0;
  add_sums(below, residual);
  layout_below.collect(below);
}

void LevelTransfer::add_to(Values &u, Values &below, Values &work) const
{
  layout_below.fill_in(below);
  add_values(u, below, work);
  below.zero_out_ghost_values();
}

std::unique_ptr<LevelTransfer> degree_transfer(const MultigridLevel &level, const NodeLayout &below)
{
  return std::make_unique<DegreeTransfer>(level, below);
}

std::unique_ptr<LevelTransfer> mesh_transfer(const CoarserSpace &below)
{
  return std::make_unique<MeshTransfer>(below);
}
} // namespace maeig
