#pragma once

#include <maeig/front_ends/python/hosted_run.h>

#include <memory>
#include <mutex>
#include <set>
#include <thread>

namespace maeig::hosted
{
/// A run in a thread of its own, which never calls the host. So the host stays free for its
/// signals, however long an iteration takes.
class Job
{
public:
  /// `directions` and `tolerance` are questions, which need a reply.
  enum class Kind {
    nothing,
    line,
    step,
    directions,
    tolerance,
    finished,
    bad_input,
    out_of_memory,
    failed
  };

  struct Message
  {
    Kind kind = Kind::nothing;
    std::string text;
    tables::Fields step = {};
    std::vector<double> numbers = {};
  };

  /// It sends those of the kinds line, step and tolerance that are @p wanted.
  Job(Call call, std::set<Kind> wanted);

  /// A run that has not ended is told to, and is left to itself.
  ~Job();

  Job(const Job &) = delete;
  Job &operator=(const Job &) = delete;

  /// It does not wait. After all but the last message, the run rests until the next call. The last
  /// message is repeated.
  Message receive();

  /// To the last message, before the next call of receive().
  void reply(std::vector<double> numbers);

  /// Of the step that was the last message. Nothing if the run has gone on. Collective.
  std::optional<Function> iterate();

  /// It can be read when there may be a message.
  int descriptor() const;

  /// The run ends after its present iteration, and sends no more lines or steps.
  void stop();

  /// Once it has finished.
  Outcome take_outcome();

  /// Stops every job of this process, and waits for at most so many @p seconds. Returns whether all
  /// have ended.
  static bool end_all(double seconds);

private:
  struct Shared;

  /// Of all jobs that may be at work.
  static inline std::mutex listing;
  static inline std::vector<std::weak_ptr<Shared>> all;

  std::shared_ptr<Shared> shared;
  std::unique_ptr<std::thread> worker;
};
} // namespace maeig::hosted
