#include <maeig/linear/direct_solver.h>

#include <dmumps_c.h>

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>
#include <numeric>

namespace maeig
{
namespace MPI = dealii::Utilities::MPI;

/// ICNTL and INFOG are numbered from 1, as in the MUMPS manual.
struct DirectSolver::Mumps
{
  enum Job { initialize = -1, finalize = -2, analyse = 1, factorize = 2, solve = 3 };

  int &icntl(const int i) { return data.icntl[i - 1]; }

  int infog(const int i) const { return data.infog[i - 1]; }

  bool run(const Job job)
  {
    data.job = job;
    data.nnz = data.nnz_loc = static_cast<MUMPS_INT8>(values.size());
    data.irn = data.irn_loc = rows.data();
    data.jcn = data.jcn_loc = columns.data();
    data.a = data.a_loc = values.data();
    data.rhs = whole_vector.data();
    dmumps_c(&data);
    return infog(1) >= 0;
  }

  DMUMPS_STRUC_C data{};
  bool analysed = false;
  std::vector<int> rows;
  std::vector<int> columns;
  std::vector<double> values;
  /// On rank 0: a right-hand side or solution, and each rank's part of it.
  std::vector<double> whole_vector;
  std::vector<int> counts;
  std::vector<int> offsets;
};

DirectSolver::DirectSolver(const NodeLayout &layout, const bool positive_definite,
                           const double memory_limit)
    : mumps(std::make_unique<Mumps>()), layout(layout), positive_definite(positive_definite),
      memory_limit(memory_limit)
{
  mumps->data.comm_fortran = MPI_Comm_c2f(layout.communicator());
  mumps->data.par = 1;
  mumps->data.sym = positive_definite ? 1 : 0;
  mumps->run(Mumps::initialize);
  mumps->data.n = static_cast<int>(layout.partitioner->size());
  for (const int output_stream : {1, 2, 3, 4})
    mumps->icntl(output_stream) = 0;
  mumps->icntl(6) = 0;   // no permutation or
  mumps->icntl(8) = 0;   // scaling, which a matrix like K does not need
  mumps->icntl(7) = 0;   // minimum degree ordering, which is quick and repeatable
  mumps->icntl(13) = 1;  // no ScaLAPACK for the last front
  mumps->icntl(14) = 30; // percent of extra work space
  // Every rank gives its own entries, unless there is only one; MUMPS is quicker with that.
  mumps->icntl(18) = layout.partitioner->n_mpi_processes() > 1 ? 3 : 0;

  const int count = static_cast<int>(layout.n_owned());
  mumps->counts.resize(MPI::n_mpi_processes(layout.communicator()));
  MPI_Allgather(&count, 1, MPI_INT, mumps->counts.data(), 1, MPI_INT, layout.communicator());
  std::exclusive_scan(mumps->counts.begin(), mumps->counts.end(),
                      std::back_inserter(mumps->offsets), 0);
  if (MPI::this_mpi_process(layout.communicator()) == 0)
    mumps->whole_vector.resize(mumps->data.n);
}

DirectSolver::~DirectSolver()
{
  // Finalizing is collective, and an exception may be unwinding this rank alone.
  if (std::uncaught_exceptions() == 0 || mumps->counts.size() == 1)
    mumps->run(Mumps::finalize);
}

void DirectSolver::collect_entries(const std::function<void(const RowSink &)> &assemble)
{
  std::vector<int> number(layout.kinds.size());
  for (unsigned int i = 0; i < number.size(); ++i)
    number[i] = static_cast<int>(layout.partitioner->local_to_global(i)) + 1;

  mumps->values.clear();
  const RowSink sink = [&](const unsigned int row, const unsigned int *columns,
                           const double *values, const unsigned int count) {
    for (unsigned int k = 0; k < count; ++k)
      if (!positive_definite || number[columns[k]] <= number[row]) {
        mumps->values.push_back(values[k]);
        if (!mumps->analysed) {
          mumps->rows.push_back(number[row]);
          mumps->columns.push_back(number[columns[k]]);
        }
      }
  };
  assemble(sink);
  const double one = 1;
  for (unsigned int i = 0; i < layout.n_owned(); ++i)
    if (layout.kinds[i] != NodeKind::free)
      sink(i, &i, &one, 1);
}

DirectSolver::Status DirectSolver::factorize(const std::function<void(const RowSink &)> &assemble)
{
  // Our copy of the entries, with room to grow, and what the analysis makes of them.
  constexpr double bytes_per_entry = 40;
  const double entry_bytes =
      bytes_per_entry *
      MPI::sum(static_cast<double>(layout.cell_nodes.size()) * layout.nodes_per_cell,
               layout.communicator());
  if (entry_bytes > memory_limit)
    return Status::too_large;
  collect_entries(assemble);
  if (!std::exchange(mumps->analysed, true) && !mumps->run(Mumps::analyse))
    return Status::too_large;

  constexpr int out_of_memory = -13;
  constexpr int singular = -10;
  // INFOG(17) is the estimate of the analysis, in MB. Pivoting can need more work space than that.
  for (double growth = 1; entry_bytes / 2 + growth * 1e6 * mumps->infog(17) <= memory_limit;
       growth *= 2) {
    if (mumps->run(Mumps::factorize))
      return Status::factorized;
    if (mumps->infog(1) == out_of_memory)
      break;
    if (mumps->infog(1) == singular || growth > 4)
      return Status::singular;
    mumps->icntl(14) = 2 * mumps->icntl(14) + 100;
  }
  return Status::too_large;
}

void DirectSolver::solve(Vector &solution, const Vector &right_hand_side) const
{
  const int count = static_cast<int>(layout.n_owned());
  MPI_Gatherv(right_hand_side.begin(), count, MPI_DOUBLE, mumps->whole_vector.data(),
              mumps->counts.data(), mumps->offsets.data(), MPI_DOUBLE, 0, layout.communicator());
  const bool solved = mumps->run(Mumps::solve);
  AssertThrow(solved,
              dealii::ExcMessage("MUMPS returned error " + std::to_string(mumps->infog(1))));
  MPI_Scatterv(mumps->whole_vector.data(), mumps->counts.data(), mumps->offsets.data(), MPI_DOUBLE,
               solution.begin(), count, MPI_DOUBLE, 0, layout.communicator());
}

double free_memory(MPI_Comm communicator)
{
  double bytes =
      static_cast<double>(::sysconf(_SC_PHYS_PAGES)) * static_cast<double>(::sysconf(_SC_PAGESIZE));
  std::ifstream memory_info("/proc/meminfo");
  double number = 0;
  for (std::string word; memory_info >> word;)
    if (word == "MemAvailable:" && memory_info >> number)
      bytes = 1024 * number;
  if (std::ifstream("/sys/fs/cgroup/memory.max") >> number)
    bytes = std::min(bytes, number);

  MPI_Comm host = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
  bytes /= MPI::n_mpi_processes(host);
  MPI_Comm_free(&host);

  rlimit address_space{};
  if (::getrlimit(RLIMIT_AS, &address_space) == 0 && std::ifstream("/proc/self/statm") >> number)
    bytes = std::min(bytes, static_cast<double>(address_space.rlim_cur) -
                                number * static_cast<double>(::sysconf(_SC_PAGESIZE)));
  return MPI::min(bytes, communicator) * MPI::n_mpi_processes(communicator);
}
} // namespace maeig
