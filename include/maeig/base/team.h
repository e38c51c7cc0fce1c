#pragma once

#include <maeig/base/collective.h>

#include <mpi.h>

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <vector>

namespace maeig
{
/// The numbers from `first` to before `end`.
struct Span
{
  std::size_t size() const { return end - first; }

  bool contains(const std::size_t number) const { return first <= number && number < end; }

  std::size_t n_blocks(const std::size_t length) const { return (size() + length - 1) / length; }

  /// Part @p index, if it is cut into parts of that @p length.
  Span block(const std::size_t index, const std::size_t length) const
  {
    return {std::min(first + index * length, end), std::min(first + (index + 1) * length, end)};
  }

  std::size_t first = 0;
  std::size_t end = 0;
};

/// The ranks of a communicator, each with its threads. Work is cut into tasks that do not depend on
/// their numbers, and results are joined in the order of the tasks, so neither changes an answer.
/// Only the calling thread communicates. Items that go between ranks are plain data.
class Team
{
public:
  Team(MPI_Comm communicator, unsigned int threads);

  /// The same threads, without the other ranks.
  Team alone() const;

  /// Calls @p work for each task of this rank, on its threads. It throws what a task throws.
  void for_each(std::size_t tasks, const std::function<void(std::size_t)> &work) const;

  /// What @p work(task, items) appends for each task of this rank, in a row.
  template <typename Item, typename Work>
  std::vector<Item> collect(const std::size_t tasks, const Work &work) const
  {
    std::vector<std::vector<Item>> parts(tasks);
    for_each(tasks, [&](const std::size_t task) {
      std::vector<Item> part;
      work(task, part);
      parts[task] = std::move(part);
    });
    std::size_t count = 0;
    for (const std::vector<Item> &part : parts)
      count += part.size();
    std::vector<Item> items;
    items.reserve(count);
    for (const std::vector<Item> &part : parts)
      items.insert(items.end(), part.begin(), part.end());
    return items;
  }

  /// The same for @p tasks that are divided among all ranks. Each gets all items, or the error of
  /// any.
  template <typename Item, typename Work>
  std::vector<Item> collect_from_all(const std::size_t tasks, const Work &work) const
  {
    const Span own = share_of(rank, tasks);
    std::vector<Item> items;
    on_each_rank(communicator, [&] {
      items = collect<Item>(own.size(), [&](const std::size_t task, std::vector<Item> &part) {
        work(own.first + task, part);
      });
    });
    return joined(std::move(items));
  }

  /// The sums of what @p work gives for each task of each rank.
  template <std::size_t n, typename Work>
  std::array<double, n> sum(const std::size_t tasks, const Work &work) const
  {
    std::vector<std::array<double, n>> parts(tasks);
    for_each(tasks, [&](const std::size_t task) { parts[task] = work(task); });
    std::array<double, n> sums{};
    for (const std::array<double, n> &part : parts)
      for (std::size_t k = 0; k < n; ++k)
        sums[k] += part[k];
    if (n > 0 && n_ranks > 1)
      MPI_Allreduce(MPI_IN_PLACE, sums.data(), n, MPI_DOUBLE, MPI_SUM, communicator);
    return sums;
  }

  /// The same for the blocks of @p all, of that @p length, which are divided among all ranks.
  template <std::size_t n, typename Work>
  std::array<double, n> sum_over_blocks(const Span &all, const std::size_t length,
                                        const Work &work) const
  {
    std::array<double, n> sums{};
    for (const std::array<double, n> &part : collect_from_all<std::array<double, n>>(
             all.n_blocks(length), [&](const std::size_t task, auto &parts) {
               parts.push_back(work(all.block(task, length)));
             }))
      for (std::size_t k = 0; k < n; ++k)
        sums[k] += part[k];
    return sums;
  }

  Span share_of(const unsigned int some_rank, const std::size_t tasks) const
  {
    return {tasks * some_rank / n_ranks, tasks * (some_rank + 1) / n_ranks};
  }

  /// The @p items of all ranks in a row, on each rank.
  template <typename Item>
  std::vector<Item> joined(std::vector<Item> items) const
  {
    if (n_ranks == 1)
      return items;
    std::vector<Item> all;
    join(items.data(), items.size(), sizeof(Item), room_in(all));
    return all;
  }

  /// Sends each of the @p items to the rank that is its @p receiver, and gives those for this one.
  template <typename Item, typename Receiver>
  std::vector<Item> delivered(std::vector<Item> items, const Receiver &receiver) const
  {
    if (n_ranks == 1)
      return items;
    std::vector<std::vector<Item>> bags(n_ranks);
    for (const Item &item : items)
      bags[receiver(item)].push_back(item);
    items.clear();
    std::vector<int> counts;
    for (const std::vector<Item> &bag : bags) {
      counts.push_back(static_cast<int>(bag.size()));
      items.insert(items.end(), bag.begin(), bag.end());
    }
    std::vector<Item> received;
    deliver(items.data(), counts, sizeof(Item), room_in(received));
    return received;
  }

  MPI_Comm communicator;
  unsigned int rank = 0;
  unsigned int n_ranks = 1;
  unsigned int n_threads;

private:
  /// Gives the place for so many items.
  using Room = std::function<void *(std::size_t)>;

  template <typename Item>
  static Room room_in(std::vector<Item> &items)
  {
    return [&items](const std::size_t count) {
      items.resize(count);
      return items.data();
    };
  }

  void join(const void *items, std::size_t count, std::size_t bytes_each, const Room &room) const;
  void deliver(const void *items, const std::vector<int> &counts, std::size_t bytes_each,
               const Room &room) const;

  class Workers;
  std::shared_ptr<Workers> workers;
};
} // namespace maeig
