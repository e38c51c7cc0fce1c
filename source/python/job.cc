#include <maeig/base/runtime.h>
#include <maeig/errors.h>
#include <maeig/python/job.h>

#include <atomic>
#include <condition_variable>
#include <csignal>

namespace maeig::hosted
{
namespace
{
std::atomic<int> jobs_running{0};

void leave_signals_to_the_host()
{
  sigset_t signals;
  ::sigfillset(&signals);
  for (const int own : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGXCPU, SIGPROF})
    ::sigdelset(&signals, own);
  ::pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}
} // namespace

struct Job::Shared
{
  void work(const Request &request, const bool sends_lines, const bool sends_steps)
  {
    leave_signals_to_the_host();
    Host host{{}, {}, [this] { return is_stopped.load(); }};
    if (sends_lines)
      host.print = [this](const std::string &text) { send({Kind::line, text}); };
    if (sends_steps)
      host.on_step = [this](const std::string &text) { send({Kind::step, text}); };
    Message last{Kind::finished, {}};
    try {
      const SingleThreaded single_threaded;
      outcome = run(request, host);
    } catch (const InputError &error) {
      last = {Kind::bad_input, error.what()};
    } catch (const std::bad_alloc &) {
      last = {Kind::out_of_memory, "Lower maximum_unknowns, or use more machines."};
    } catch (const std::exception &error) {
      last = {Kind::failed, error.what()};
    } catch (...) {
      last = {Kind::failed, "a library failed without a message, perhaps for lack of memory."};
    }
    const std::lock_guard guard(lock);
    message = last;
    is_received = false;
    --jobs_running;
    changed.notify_all();
  }

  void send(const Message &next)
  {
    std::unique_lock guard(lock);
    message = next;
    changed.notify_all();
    changed.wait(guard, [&] { return message.kind == Kind::nothing || is_stopped; });
    message = {};
  }

  bool has_ended() const { return message.kind >= Kind::finished; }

  std::mutex lock;
  std::condition_variable changed;
  Message message;
  bool is_received = false;
  std::atomic<bool> is_stopped{false};
  Outcome outcome;
};

Job::Job(Request request, const bool sends_lines, const bool sends_steps)
    : shared(std::make_shared<Shared>()),
      worker(&Shared::work, shared, std::move(request), sends_lines, sends_steps)
{
  ++jobs_running;
}

Job::~Job()
{
  stop();
  if (receive(0).kind >= Kind::finished)
    worker.join();
  else
    worker.detach();
}

Job::Message Job::receive(const double seconds)
{
  std::unique_lock guard(shared->lock);
  if (shared->is_received && !shared->has_ended()) {
    shared->message = {};
    shared->changed.notify_all();
  }
  const auto has_news = [&] {
    return shared->is_stopped ? shared->has_ended() : shared->message.kind != Kind::nothing;
  };
  shared->is_received =
      shared->changed.wait_for(guard, std::chrono::duration<double>(seconds), has_news);
  return shared->is_received ? shared->message : Message();
}

void Job::stop()
{
  const std::lock_guard guard(shared->lock);
  shared->is_stopped = true;
  shared->changed.notify_all();
}

Outcome Job::take_outcome()
{
  const std::lock_guard guard(shared->lock);
  return shared->has_ended() ? std::move(shared->outcome) : Outcome();
}

bool Job::any_is_running()
{
  return jobs_running > 0;
}
} // namespace maeig::hosted
