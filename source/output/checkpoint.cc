#include <maeig/base/activity.h>
#include <maeig/base/bytes.h>
#include <maeig/base/collective.h>
#include <maeig/base/files.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/geometry/shapes/older_checkpoints.h>
#include <maeig/input/bodies/number_lists.h>
#include <maeig/output/checkpoint.h>

#include <zlib.h>

#include <cstdint>
#include <fstream>

namespace maeig
{
namespace fs = std::filesystem;
namespace MPI = dealii::Utilities::MPI;

namespace
{
constexpr const char *magic = "maeig checkpoint";

/// What a format holds, and the entries that name those cells.
struct Format
{
  CellsUsed holds;
  Cells cells;
  CornerCells corner_cells;
};

/// From 1 on.
constexpr std::array<Format, 4> checkpoint_formats{
    {{CellsUsed::hypercube, Cells::hypercube, CornerCells::collapsed},
     {CellsUsed::flags, Cells::hypercube, CornerCells::flags},
     {CellsUsed::lattice, Cells::lattice, CornerCells::collapsed},
     {CellsUsed::lattice, Cells::lattice, CornerCells::collapsed}}};

std::string first_line(const std::size_t number)
{
  return format("%s %d", magic, number);
}

/// The latest. That of hypercubes is that of simplices too.
std::size_t format_for(const CellsUsed cells)
{
  std::size_t number = checkpoint_formats.size();
  while (number > 1 && checkpoint_formats[number - 1].holds != cells)
    --number;
  return number;
}

std::map<std::string, std::string> identity_on(const CellsUsed cells, const Parameters &parameters)
{
  const Format &own = checkpoint_formats[format_for(cells) - 1];
  return CheckpointHeader::identity_of(parameters, own.cells, own.corner_cells);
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
} // namespace

void Checkpoint::write(const fs::path &path, const Parameters &parameters, CheckpointHeader header,
                       std::string records, MPI_Comm communicator)
{
  std::optional<OutputFile> file;
  std::uint32_t checksum = 0;
  const auto append = [&](const std::string_view bytes) {
    checksum = extend_checksum(checksum, bytes);
    file->write(bytes);
  };
  on_first_rank(communicator, [&] {
    file.emplace(path, OutputFile::Mode::replace_durably);
    const CellsUsed cells = header.cycles.back().cells_used;
    header.identity = identity_on(cells, parameters);
    append(first_line(format_for(cells)) + "\n");
    append(header.text());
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

InputError Checkpoint::refusal(const std::string &cause) const
{
  return InputError(format("cannot restart from '%s': %s Run without %s to start over.",
                           path.string(), cause, restart));
}

Checkpoint::Checkpoint(fs::path file, std::string restart)
    : path(std::move(file)), restart(std::move(restart))
{
  std::ifstream stream(path, std::ios::binary);
  if (std::error_code error; !stream || !fs::is_regular_file(path, error))
    throw refusal("there is no such checkpoint. Check Output/Directory.");
  std::string line;
  std::getline(stream, line);
  if (!checksum_matches(path) || line.rfind(magic, 0) != 0)
    throw refusal("the checkpoint is damaged; its checksum does not match.");
  std::size_t number = checkpoint_formats.size();
  while (number > 0 && line != first_line(number))
    --number;
  if (number == 0)
    throw refusal(
        format("its format, '%s', is newer than this release reads. Use a later release.", line));

  cells.kind = checkpoint_formats[number - 1].holds;
  std::getline(stream, line);
  header = CheckpointHeader::parse(line, cells.kind);
  first_record_at = stream.tellg();
  cells.have_flattened_faces = header.has_flattened_faces;
  // To solve a mesh file's outline after its cells is no other problem.
  const auto use = header.identity.extract("Domain/Mesh use");
  cells.are_of_a_file =
      header.identity["Domain/Shape"] == "meshfile" && (!use || use.mapped() == "cells");
}

DomainParameters Checkpoint::with_its_vertices(DomainParameters domain) const
{
  const auto stored = header.identity.find("Domain/Vertices");
  if (stored == header.identity.end() || domain.rounding.remainders.empty())
    return domain;
  return older_checkpoints::with_stored_vertices(std::move(domain), parse_points(stored->second));
}

void Checkpoint::check_problem(const Parameters &parameters) const
{
  std::map<std::string, std::string> identity = identity_on(cells.kind, parameters);
  for (const auto &[entry, value] : header.identity)
    if (identity.count(entry) > 0 && identity[entry] != value)
      throw refusal("the checkpoint is from another problem, with " +
                    (value.empty() ? "no " + entry : entry + " = " + value) + ".");
}

template <int dim>
void Checkpoint::restore(Scheme<dim> &scheme) const
{
  const Activity activity("reading the checkpoint");
  std::ifstream stream(path, std::ios::binary);
  stream.seekg(first_record_at);
  if (!scheme.restore(header.cycles, header.scheme, stream))
    throw refusal("the checkpoint is from another problem, with another coarse mesh.");
}

template void Checkpoint::restore(Scheme<2> &) const;
template void Checkpoint::restore(Scheme<3> &) const;
template void Checkpoint::restore(Scheme<4> &) const;
} // namespace maeig
