#include <maeig/base/collective.h>
#include <maeig/base/files.h>
#include <maeig/base/text.h>
#include <maeig/discretization/mesh.h>
#include <maeig/errors.h>
#include <maeig/output/checkpoint.h>
#include <maeig/output/checkpoint_header.h>

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <zlib.h>

#include <fstream>

namespace maeig
{
namespace fs = std::filesystem;
namespace MPI = dealii::Utilities::MPI;

namespace
{
constexpr const char *magic = "maeig checkpoint";
constexpr unsigned int format_version = 1;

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

template <typename T>
std::string_view bytes_of(const T *values, const std::size_t count = 1)
{
  return {reinterpret_cast<const char *>(values), count * sizeof(T)};
}

template <typename T>
void read_into(std::istream &stream, T *values, const std::size_t count = 1)
{
  stream.read(reinterpret_cast<char *>(values), static_cast<std::streamsize>(count * sizeof(T)));
}

std::uint32_t extend_checksum(const std::uint32_t checksum, const std::string_view bytes)
{
  return bytes.empty()
             ? checksum
             : ::crc32_z(checksum, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
}

bool checksum_matches(const fs::path &path)
{
  std::ifstream stream(path, std::ios::binary);
  std::uint32_t checksum = 0;
  std::string block;
  for (std::uintmax_t left = fs::file_size(path); left > sizeof checksum; left -= block.size()) {
    block.resize(std::min<std::uintmax_t>(left - sizeof checksum, 1U << 20U));
    read_into(stream, block.data(), block.size());
    checksum = extend_checksum(checksum, block);
  }
  std::uint32_t stored = 0;
  read_into(stream, &stored);
  return stream && stored == checksum;
}

/// A weighted mean of the coarse vertices, which depends on their order.
template <int dim>
double fingerprint_of(const Mesh<dim> &mesh, const AffineMap<dim> &to_user)
{
  const auto corners_of = mesh.node_placer(1);
  double sum = 0;
  double count = 0;
  for (const auto &cell : mesh.triangulation().cell_iterators_on_level(0))
    for (const unsigned int v : cell->vertex_indices()) {
      const Point<dim> corner = to_user(corners_of(cell)(v));
      for (unsigned int axis = 0; axis < dim; ++axis)
        sum += (2 + std::sin(++count)) * std::abs(corner[axis]);
    }
  return sum / count;
}

InputError refusal(const fs::path &path, const std::string &cause)
{
  return InputError(format("cannot restart from '%s': %s Run without --restart to start over.",
                           path.string(), cause));
}
} // namespace

template <int dim>
void Checkpoint<dim>::write(const fs::path &path, const Parameters &parameters,
                            const RunState<dim> &state)
{
  const NodeLayout &layout = state.space.layout();
  MPI_Comm communicator = layout.communicator();
  const std::vector<double> values = state.space.cell_values(state.iterate.u).values;
  std::string records;
  std::size_t index = 0;
  for (const auto &cell : state.mesh.triangulation().active_cell_iterators())
    if (cell->is_locally_owned()) {
      const CellKey key = CellKey::of(cell);
      records += bytes_of(&key);
      records += bytes_of(&values[index++ * layout.nodes_per_cell], layout.nodes_per_cell);
    }

  std::optional<OutputFile> file;
  std::uint32_t checksum = 0;
  const auto append = [&](const std::string_view bytes) {
    checksum = extend_checksum(checksum, bytes);
    file->write(bytes);
  };
  on_first_rank(communicator, [&] {
    file.emplace(path, OutputFile::Mode::replace_durably);
    append(format("%s %d\n", magic, format_version));
    append(CheckpointHeader{CheckpointHeader::identity_of(parameters),
                            fingerprint_of(state.mesh, state.problem.to_user), state.progress}
               .text());
    append(records);
  });
  // One rank's cells at a time, so that none holds them all.
  for (int rank = 1; rank < static_cast<int>(MPI::n_mpi_processes(communicator)); ++rank) {
    if (rank == static_cast<int>(MPI::this_mpi_process(communicator)))
      MPI_Send(records.data(), static_cast<int>(records.size() / sizeof(double)), MPI_DOUBLE, 0, 0,
               communicator);
    if (is_first_rank(communicator)) {
      MPI_Status status;
      int count = 0;
      MPI_Probe(rank, 0, communicator, &status);
      MPI_Get_count(&status, MPI_DOUBLE, &count);
      records.resize(count * sizeof(double));
      MPI_Recv(records.data(), count, MPI_DOUBLE, rank, 0, communicator, MPI_STATUS_IGNORE);
    }
    on_first_rank(communicator, [&] { append(records); });
  }
  on_first_rank(communicator, [&] {
    file->write(bytes_of(&checksum));
    file->close();
  });
}

template <int dim>
Checkpoint<dim>::Checkpoint(fs::path file, const Parameters &parameters, MPI_Comm communicator)
    : path(std::move(file)), communicator(communicator)
{
  on_each_rank(communicator, [&] {
    std::ifstream stream(path, std::ios::binary);
    if (std::error_code error; !stream || !fs::is_regular_file(path, error))
      throw refusal(path, "there is no such checkpoint. Check Output/Directory.");
    std::string line;
    std::getline(stream, line);
    if (!checksum_matches(path) || line.rfind(magic, 0) != 0)
      throw refusal(path, "the checkpoint is damaged; its checksum does not match.");
    if (line != format("%s %d", magic, format_version))
      throw refusal(
          path,
          format("its format, '%s', is newer than this release reads. Use a later release.", line));

    std::getline(stream, line);
    const CheckpointHeader header = CheckpointHeader::parse(line);
    std::map<std::string, std::string> identity = CheckpointHeader::identity_of(parameters);
    for (const auto &[entry, value] : header.identity)
      if (identity.count(entry) > 0 && identity[entry] != value)
        throw refusal(
            path, format("the checkpoint is from another problem, with %s = %s.", entry, value));
    progress = header.progress;
    fingerprint = header.fingerprint;
    first_cell_at = stream.tellg();
  });
}

template <int dim>
CellValues Checkpoint<dim>::restore(Mesh<dim> &mesh, const AffineMap<dim> &to_user) const
{
  const auto other_mesh = [&] {
    return refusal(path, "the checkpoint is from another problem, with another coarse mesh.");
  };
  if (std::abs(fingerprint_of(mesh, to_user) - fingerprint) > 1e-11 * fingerprint)
    throw other_mesh();

  const Cycle &cycle = progress.cycles.back();
  const std::size_t n =
      mesh.has_simplices() ? dim + 1 : dealii::Utilities::fixed_power<dim>(cycle.degree + 1);
  std::ifstream stream(path, std::ios::binary);
  stream.seekg(static_cast<std::streamoff>(first_cell_at));
  std::map<CellKey, std::size_t> record_of;
  for (std::size_t record = 0; record < cycle.cells; ++record) {
    CellKey key;
    read_into(stream, &key);
    stream.ignore(static_cast<std::streamsize>(n * sizeof(double)));
    record_of[key] = record;
  }

  // A cell that is not stored has stored descendants.
  dealii::Triangulation<dim> &triangulation = mesh.triangulation();
  const bool is_replicated = mesh.has_simplices();
  while (triangulation.n_global_active_cells() < cycle.cells) {
    bool flagged = false;
    for (const auto &cell : triangulation.active_cell_iterators())
      if ((is_replicated || cell->is_locally_owned()) && record_of.count(CellKey::of(cell)) == 0) {
        cell->set_refine_flag();
        flagged = true;
      }
    if (!on_any_rank(communicator, flagged))
      break;
    triangulation.execute_coarsening_and_refinement();
  }

  CellValues u{cycle.degree, {}};
  on_each_rank(communicator, [&] {
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned()) {
        const auto found = record_of.find(CellKey::of(cell));
        if (found == record_of.end())
          throw other_mesh();
        stream.seekg(static_cast<std::streamoff>(
            first_cell_at + found->second * (sizeof(CellKey) + n * sizeof(double)) +
            sizeof(CellKey)));
        u.values.resize(u.values.size() + n);
        read_into(stream, &u.values[u.values.size() - n], n);
      }
  });
  return u;
}

template class Checkpoint<2>;
template class Checkpoint<3>;
} // namespace maeig
