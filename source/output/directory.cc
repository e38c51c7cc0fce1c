#include <maeig/base/files.h>
#include <maeig/base/per_dimension.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/input/parameters/input.h>
#include <maeig/output/directory.h>
#include <maeig/output/tables.h>

#include <boost/algorithm/string/predicate.hpp>

#include <fcntl.h>
#include <fnmatch.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <fstream>

namespace maeig
{
namespace fs = std::filesystem;

namespace
{
constexpr std::array summaries{file_names::result, file_names::index, file_names::cycles};
constexpr std::array continued{file_names::checkpoint, file_names::iterations, file_names::log};

bool is_one_of(const fs::path &file, const std::vector<fs::path> &files)
{
  std::error_code missing;
  return std::any_of(files.begin(), files.end(),
                     [&](const fs::path &other) { return fs::equivalent(file, other, missing); });
}

bool was_written_by_user(const fs::path &file)
{
  std::string line;
  return std::getline(std::ifstream(file), line) && line + "\n" != parameter_file_heading;
}

/// A file that only some runs write. Its first line tells it from one of the user's.
struct OptionalFile
{
  bool is_own(const fs::path &file) const
  {
    std::string line;
    std::getline(std::ifstream(file), line);
    return std::any_of(headings.begin(), headings.end(), [&](const std::string &heading) {
      return heading.back() == ',' || heading.back() == ':' ? boost::starts_with(line, heading)
                                                            : line == heading;
    });
  }

  const char *name;
  const char *content;
  /// One that ends in a comma or a colon is the start of the line.
  std::vector<std::string> headings;
  bool is_written;
};

std::vector<OptionalFile> optional_files(const Parameters &parameters)
{
  const bool has_bounds = parameters.refinement.bounds.has_value();
  return {
      {file_names::samples,
       "the samples",
       {file_names::samples_heading(2), file_names::samples_heading(3),
        file_names::samples_heading(2) + ",u_error,", file_names::samples_heading(3) + ",u_error,",
        file_names::samples_heading(4) + ",u_error,"},
       !parameters.output.sample_points.empty()},
      {file_names::bounds,
       "the bounds",
       {"nodes,vertices,steps,lower_bound,upper_bound,"},
       has_bounds},
      {file_names::certificate, "the certificate", {file_names::certificate_heading}, has_bounds}};
}

void remove_file(const fs::path &file)
{
  if (::unlink(file.c_str()) != 0 && errno != ENOENT)
    throw SystemError(format("cannot remove '%s': %s. Choose another Output/Directory.",
                             file.string(), std::strerror(errno)));
}
} // namespace

std::string file_names::samples_heading(const unsigned int dim)
{
  return PerDimension("x,y,u,ux,uy", "x,y,z,u,ux,uy,uz", "x,y,z,w,u,ux,uy,uz,uw")(dim);
}

std::string file_names::iterate(const unsigned int step)
{
  return format("iterate-%05d", step);
}

std::optional<unsigned int> file_names::step_of(const std::string &name)
{
  if (::fnmatch("iterate-[0-9][0-9][0-9][0-9]+([0-9])?(.+([0-9])).?(p)vtu?(.part)", name.c_str(),
                FNM_EXTMATCH) != 0)
    return std::nullopt;
  return std::strtoul(name.c_str() + name.find('-') + 1, nullptr, 10);
}

OutputDirectory::OutputDirectory(const Parameters &parameters, const std::vector<fs::path> &inputs)
    : path(parameters.output.directory), parameter_file(path / "parameters.prm")
{
  for (const auto &names : {summaries, continued})
    for (const char *name : names)
      if (is_one_of(path / name, inputs))
        throw InputError("Output/Directory",
                         format("the run would overwrite its own input '%s'. Rename that file, or "
                                "choose another directory.",
                                (path / name).string()));
  for (const OptionalFile &optional : optional_files(parameters)) {
    const fs::path file = path / optional.name;
    if (std::error_code missing; !fs::is_regular_file(file, missing))
      continue;
    if (!is_one_of(file, inputs) && optional.is_own(file))
      own_optional_files.push_back(file);
    else if (optional.is_written)
      throw InputError("Output/Directory",
                       format("%s would overwrite your file '%s'. Rename that file, or choose "
                              "another directory.",
                              optional.content, file.string()));
  }
  for (int copy = 1; is_one_of(parameter_file, inputs) || was_written_by_user(parameter_file);
       ++copy)
    parameter_file = path / format("parameters-%d.prm", copy);

  std::error_code error;
  fs::create_directories(path, error);
  if (!error) {
    lock = ::open((path / ".maeig-lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    error.assign(lock < 0 ? errno : 0, std::generic_category());
  }
  if (error)
    throw SystemError(format("cannot write to '%s': %s. Choose another Output/Directory.",
                             path.string(), error.message()));
  // The system drops the lock when the process ends, however it ends. Some file systems have no
  // locks.
  if (::flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    ::close(lock);
    throw SystemError(
        format("'%s' is in use by another run. Wait for it, or choose another Output/Directory.",
               path.string()));
  }
}

OutputDirectory::~OutputDirectory()
{
  ::close(lock);
}

void OutputDirectory::remove_earlier_results(const std::optional<unsigned int> kept_steps) const
{
  for (const char *name : summaries)
    remove_file(path / name);
  for (const fs::path &file : own_optional_files)
    remove_file(file);
  if (!kept_steps)
    for (const char *name : continued)
      remove_file(path / name);

  std::error_code none_yet;
  for (const fs::directory_entry &entry :
       fs::directory_iterator(path / file_names::iterates, none_yet))
    if (const auto step = file_names::step_of(entry.path().filename());
        step && (!kept_steps || *step > *kept_steps ||
                 entry.path().extension() == OutputFile::temporary_suffix))
      remove_file(entry.path());
}
} // namespace maeig
