#include <maeig/base/collective.h>
#include <maeig/base/files.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/output/directory.h>
#include <maeig/output/tables.h>
#include <maeig/output/vtu_series.h>

namespace maeig
{
namespace fs = std::filesystem;
namespace MPI = dealii::Utilities::MPI;

template <int dim>
VtuSeries<dim>::VtuSeries(fs::path output_directory, const Iterates iterates, MPI_Comm communicator)
    : directory(std::move(output_directory)), iterates(iterates), communicator(communicator)
{
  on_first_rank(communicator, [&] {
    const fs::path folder = directory / file_names::iterates;
    std::error_code error;
    for (const fs::directory_entry &entry : fs::directory_iterator(folder, error))
      if (const auto step = file_names::step_of(entry.path().filename());
          step && entry.path().stem() == file_names::iterate(*step))
        files[*step] = entry.path().filename();
    if (iterates != Iterates::none && (fs::create_directories(folder, error), error))
      throw SystemError(format("cannot create '%s': %s. Choose another Output/Directory.",
                               folder.string(), error.message()));
    if (!files.empty())
      write_index();
  });
}

template <int dim>
void VtuSeries<dim>::after_step(const RunState<dim> &state, const bool is_last)
{
  if (iterates == Iterates::every)
    write(state, is_last);
}

template <int dim>
void VtuSeries<dim>::after_run(const RunState<dim> &state)
{
  if (iterates == Iterates::final)
    write(state, true);
}

template <int dim>
void VtuSeries<dim>::write(const RunState<dim> &state, const bool update_indicators)
{
  if (!piece)
    piece = std::make_unique<VtuPiece<dim>>(state);
  piece->update(state, update_indicators);

  const unsigned int step = tables::total(state.cycles, &Cycle::outer_iterations);
  const std::string stem = file_names::iterate(step);
  const unsigned int ranks = MPI::n_mpi_processes(communicator);
  std::vector<std::string> pieces;
  for (unsigned int rank = 0; rank < ranks; ++rank)
    pieces.push_back(ranks == 1 ? stem + ".vtu" : format("%s.%d.vtu", stem, rank));
  const fs::path folder = directory / file_names::iterates;
  on_each_rank(communicator, [&] {
    OutputFile file(folder / pieces[MPI::this_mpi_process(communicator)],
                    OutputFile::Mode::replace);
    piece->picture.encode([&](const std::string_view part) { file.write(part); });
    file.close();
  });

  on_first_rank(communicator, [&] {
    files[step] = ranks == 1 ? pieces[0] : stem + ".pvtu";
    if (ranks > 1)
      replace_file(folder / files[step], Picture::joining_file(pieces));
    write_index();
  });
}

template <int dim>
void VtuSeries<dim>::write_index() const
{
  std::string text =
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n";
  for (const auto &[step, file] : files)
    text += "<DataSet timestep=\"" + std::to_string(step) + "\" file=\"" + file_names::iterates +
            "/" + file + "\"/>\n";
  replace_file(directory / file_names::index, text + "</Collection>\n</VTKFile>\n");
}

MAEIG_INSTANTIATE_TO_4D(class VtuSeries);
} // namespace maeig
