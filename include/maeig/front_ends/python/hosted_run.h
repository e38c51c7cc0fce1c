#pragma once

#include <maeig/input/parameters/statements.h>
#include <maeig/output/picture.h>
#include <maeig/output/tables.h>
#include <maeig/sample.h>

#include <mpi.h>

#include <functional>
#include <optional>

/// A run for a host language, which knows the dimension only from the entries.
namespace maeig::hosted
{
/// The way to the host's support function. A domain outlives its job, so that way changes.
struct SupportLine
{
  /// It gets the dimension after the coordinates.
  SupportValues ask;
  unsigned int dimension = 0;
};

struct Call
{
  std::optional<std::filesystem::path> file;
  /// These override the file.
  std::vector<Statement> keywords;
  bool restart = false;
  MPI_Comm communicator = MPI_COMM_SELF;
  /// At the time of the call. The host may change it during the run.
  std::filesystem::path working_directory;
  std::vector<std::string> warnings;
  /// What a keyword with a function asks.
  std::shared_ptr<SupportLine> support_line = std::make_shared<SupportLine>();
  EarlierSolution initial_function = {};
};

/// An iterate or a solution. It is a copy, since a host may keep thousands and drop them in any
/// order.
struct Function
{
  Picture picture;
  unsigned int ranks = 1;
  /// The centre of the domain, then the rows of a matrix that maps the unit ball to about it.
  std::vector<double> frame;
  /// From the coordinates of points in a row, to u and its gradient for each. In full there follow
  /// the Hessian and the two errors. Collective.
  std::function<void(const double *coordinates, std::size_t points, bool in_full, double *values)>
      sample;
  EarlierSolution as_a_start;
  std::shared_ptr<SupportLine> support_line;
};

/// All but the last may be empty.
struct Host
{
  /// Gets what the program would print, on the first rank.
  std::function<void(const std::string &)> print;
  /// Its second argument gives the iterate, as long as the call lasts.
  std::function<void(const Step &, const std::function<Function()> &)> on_step;
  std::function<double(unsigned int, double)> tolerance_sequence;
  std::function<bool()> wants_to_stop;
};

struct Outcome
{
  tables::Fields result;
  std::vector<tables::Fields> cycles;
  std::vector<tables::Fields> iterations;
  /// Null if the run ended during its set-up.
  std::shared_ptr<Function> function;
};

/// Collective. An InputError names the keyword or the line that is at fault.
Outcome run(const Call &call, const Host &host);
} // namespace maeig::hosted
