#include <maeig/base/team.h>

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <numeric>
#include <thread>

namespace maeig
{
/// A TBB arena that only our own threads enter. TBB's workers would obey a limit that belongs to
/// the host program, and outlive the run, which a host that forks must not find.
class Team::Workers
{
public:
  explicit Workers(const unsigned int count) : arena(static_cast<int>(count), count) {}

  ~Workers()
  {
    dismissal = {};
    for (std::thread &thread : threads)
      thread.join();
  }

  void run(const std::size_t tasks, const std::function<void(std::size_t)> &work)
  {
    if (!dismissal)
      start();
    arena.execute([&] {
      tbb::parallel_for(std::size_t{0}, tasks, [&](const std::size_t task) { work(task); });
    });
  }

private:
  /// A thread takes on the arena's tasks while it waits for one that is never run.
  void start()
  {
    arena.execute([&] { dismissal = shift.defer([] {}); });
    try {
      while (static_cast<int>(threads.size()) + 1 < arena.max_concurrency())
        threads.emplace_back([this] { arena.execute([&] { shift.wait(); }); });
    } catch (const std::system_error &) {
      // The threads that the system has allowed do the work.
    }
  }

  tbb::task_arena arena;
  tbb::task_group shift;
  tbb::task_handle dismissal;
  std::vector<std::thread> threads;
};

namespace
{
/// One item, so that counts stay within an int.
struct ItemType
{
  explicit ItemType(const std::size_t bytes)
  {
    MPI_Type_contiguous(static_cast<int>(bytes), MPI_BYTE, &handle);
    MPI_Type_commit(&handle);
  }

  ~ItemType() { MPI_Type_free(&handle); }

  MPI_Datatype handle = MPI_DATATYPE_NULL;
};

/// With the end of the last.
std::vector<int> offsets_for(const std::vector<int> &counts)
{
  std::vector<int> offsets(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), offsets.begin() + 1);
  return offsets;
}
} // namespace

Team::Team(MPI_Comm communicator, const unsigned int threads)
    : communicator(communicator), n_threads(threads),
      workers(threads > 1 ? std::make_shared<Workers>(threads) : nullptr)
{
  int number = 0;
  MPI_Comm_rank(communicator, &number);
  rank = number;
  MPI_Comm_size(communicator, &number);
  n_ranks = number;
}

Team Team::alone() const
{
  Team team = *this;
  team.communicator = MPI_COMM_SELF;
  team.rank = 0;
  team.n_ranks = 1;
  return team;
}

void Team::for_each(const std::size_t tasks, const std::function<void(std::size_t)> &work) const
{
  if (workers && tasks > 1)
    return workers->run(tasks, work);
  for (std::size_t task = 0; task < tasks; ++task)
    work(task);
}

void Team::join(const void *items, const std::size_t count, const std::size_t bytes_each,
                const Room &room) const
{
  const auto own = static_cast<int>(count);
  std::vector<int> counts(n_ranks);
  MPI_Allgather(&own, 1, MPI_INT, counts.data(), 1, MPI_INT, communicator);
  const std::vector<int> offsets = offsets_for(counts);
  const ItemType type(bytes_each);
  MPI_Allgatherv(items, own, type.handle, room(offsets.back()), counts.data(), offsets.data(),
                 type.handle, communicator);
}

void Team::deliver(const void *items, const std::vector<int> &counts, const std::size_t bytes_each,
                   const Room &room) const
{
  std::vector<int> arriving(n_ranks);
  MPI_Alltoall(counts.data(), 1, MPI_INT, arriving.data(), 1, MPI_INT, communicator);
  const std::vector<int> offsets = offsets_for(arriving);
  const ItemType type(bytes_each);
  MPI_Alltoallv(items, counts.data(), offsets_for(counts).data(), type.handle, room(offsets.back()),
                arriving.data(), offsets.data(), type.handle, communicator);
}
} // namespace maeig
