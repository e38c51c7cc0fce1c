#include <maeig/base/bytes.h>
#include <maeig/base/collective.h>
#include <maeig/base/compat.h>
#include <maeig/numerics/discretization/mesh_records.h>

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <cstdint>

namespace maeig
{
namespace
{
/// A cell by its coarse cell, its level, and the child indices that lead to it, 3 bits each.
struct CellKey
{
  std::uint32_t coarse = 0;
  std::uint32_t level = 0;
  std::array<std::uint64_t, 2> children{};

  template <typename Cell>
  static CellKey of(const Cell &cell)
  {
    const dealii::CellId id = cell->id();
    CellKey key{static_cast<std::uint32_t>(id.get_coarse_cell_id())};
    for (const std::uint64_t child : id.get_child_indices()) {
      key.children.at(key.level / levels_per_word) |= child << 3 * (key.level % levels_per_word);
      ++key.level;
    }
    return key;
  }

  bool operator<(const CellKey &other) const
  {
    return std::tie(coarse, level, children) < std::tie(other.coarse, other.level, other.children);
  }

  static constexpr unsigned int levels_per_word = 21;
};

template <int dim>
std::size_t nodes_per_cell(const Mesh<dim> &mesh, const unsigned int degree)
{
  return mesh.has_simplices() ? dim + 1 : dealii::Utilities::fixed_power<dim>(degree + 1);
}

/// A cell that is not stored has stored descendants.
template <int dim>
void refine_to(const std::map<CellKey, std::streamoff> &stored, Mesh<dim> &mesh)
{
  dealii::Triangulation<dim> &triangulation = mesh.triangulation();
  const bool is_replicated = mesh.has_simplices();
  while (triangulation.n_global_active_cells() < stored.size()) {
    bool flagged = false;
    for (const auto &cell : triangulation.active_cell_iterators())
      if ((is_replicated || cell->is_locally_owned()) && stored.count(CellKey::of(cell)) == 0) {
        cell->set_refine_flag();
        flagged = true;
      }
    if (!on_any_rank(compat::communicator_of(triangulation), flagged))
      break;
    triangulation.execute_coarsening_and_refinement();
  }
}
} // namespace

template <int dim>
double fingerprint_of(const Mesh<dim> &mesh, const AffineMap<dim> &to_user)
{
  const auto corners_of = mesh.node_placer(1);
  std::vector<Point<dim>> corners;
  for (const auto &cell : mesh.triangulation().cell_iterators_on_level(0))
    for (const unsigned int v : cell->vertex_indices())
      corners.push_back(to_user(corners_of(cell)(v)));
  return fingerprint_of(corners);
}

template <int dim>
std::string write_records(const Mesh<dim> &mesh, const CellValues &u)
{
  const std::size_t n = nodes_per_cell(mesh, u.degree);
  std::string records;
  std::size_t index = 0;
  for (const auto &cell : mesh.triangulation().active_cell_iterators())
    if (cell->is_locally_owned()) {
      const CellKey key = CellKey::of(cell);
      records += bytes_of(&key);
      records += bytes_of(&u.values[index++ * n], n);
    }
  return records;
}

template <int dim>
std::optional<CellValues> read_records(std::istream &stream, const std::size_t n_records,
                                       const unsigned int degree, Mesh<dim> &mesh)
{
  const std::size_t n = nodes_per_cell(mesh, degree);
  const auto size_of_values = static_cast<std::streamoff>(n * sizeof(double));
  std::map<CellKey, std::streamoff> place_of_values;
  std::streamoff place = stream.tellg();
  for (std::size_t record = 0; record < n_records; ++record, place += size_of_values) {
    CellKey key;
    read_into(stream, &key);
    stream.ignore(size_of_values);
    place_of_values[key] = place += sizeof key;
  }
  refine_to(place_of_values, mesh);

  CellValues u{degree, {}};
  bool lacks_a_cell = false;
  for (const auto &cell : mesh.triangulation().active_cell_iterators())
    if (cell->is_locally_owned()) {
      const auto found = place_of_values.find(CellKey::of(cell));
      if ((lacks_a_cell = found == place_of_values.end()))
        break;
      stream.seekg(found->second);
      u.values.resize(u.values.size() + n);
      read_into(stream, &u.values[u.values.size() - n], n);
    }
  if (on_any_rank(compat::communicator_of(mesh.triangulation()), lacks_a_cell))
    return std::nullopt;
  return u;
}

template double fingerprint_of(const Mesh<2> &, const AffineMap<2> &);
MAEIG_INSTANTIATE_FUNCTION(write_records);
MAEIG_INSTANTIATE_FUNCTION(read_records);
template double fingerprint_of(const Mesh<3> &, const AffineMap<3> &);
} // namespace maeig
