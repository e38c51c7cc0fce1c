#pragma once

#include <maeig/python/hosted_run.h>

#include <memory>
#include <thread>

namespace maeig::hosted
{
/// A run in a thread of its own, which never calls the host. So the host stays free for its
/// signals, however long an iteration takes.
class Job
{
public:
  enum class Kind { nothing, line, step, finished, bad_input, out_of_memory, failed };

  struct Message
  {
    Kind kind = Kind::nothing;
    std::string text;
  };

  Job(Request request, bool sends_lines, bool sends_steps);

  /// A run that has not ended is told to, and is left to itself.
  ~Job();

  Job(const Job &) = delete;
  Job &operator=(const Job &) = delete;

  /// Waits for at most so many @p seconds. After a line or a step, the run rests until the next
  /// call. The last message is repeated.
  Message receive(double seconds);

  /// The run ends after its present iteration, and sends no more lines or steps.
  void stop();

  /// Once it has finished.
  Outcome take_outcome();

  /// Whether any job of this process is still at work.
  static bool any_is_running();

private:
  struct Shared;

  std::shared_ptr<Shared> shared;
  std::thread worker;
};
} // namespace maeig::hosted
