#include <maeig/base/runtime.h>
#include <maeig/errors.h>
#include <maeig/front_ends/python/job.h>

#include <sys/eventfd.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <csignal>

namespace maeig::hosted
{
namespace
{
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
  ~Shared() { ::close(bell); }

  void work(const Call &call, const std::set<Kind> &wanted)
  {
    leave_signals_to_the_host();
    const Host host = host_for(wanted);
    call.support_line->ask = [this](const std::vector<double> &directions) {
      std::vector<double> values = send({Kind::directions, {}, {}, directions});
      if (values.empty())
        throw SystemError("the support function has failed, or the run was interrupted.");
      return values;
    };
    Message last{Kind::finished, {}};
    try {
      const SingleThreaded single_threaded;
      outcome = run(call, host);
    } catch (const InputError &error) {
      last = {Kind::bad_input, error.what()};
    } catch (const std::bad_alloc &) {
      last = {Kind::out_of_memory, "Lower maximum_unknowns, or use more machines."};
    } catch (const std::exception &error) {
      last = {Kind::failed, error.what()};
    } catch (...) {
      last = {Kind::failed, "a library failed without a message, perhaps for lack of memory."};
    }
    call.support_line->ask = nullptr;
    const std::lock_guard guard(lock);
    message = last;
    is_received = false;
    ::eventfd_write(bell, 1);
    changed.notify_all();
  }

  Host host_for(const std::set<Kind> &wanted)
  {
    Host host{{}, {}, {}, [this] { return is_stopped.load(); }};
    if (wanted.count(Kind::line) > 0)
      host.print = [this](const std::string &text) { send({Kind::line, text}); };
    if (wanted.count(Kind::step) > 0)
      host.on_step = [this](const Step &step, const std::function<Function()> &present) {
        send({Kind::step, {}, tables::fields_of(step)}, &present);
      };
    if (wanted.count(Kind::tolerance) > 0)
      host.tolerance_sequence = [this](const unsigned int k, const double residual) {
        // A run that was stopped ends after this step, which is to be a short one.
        constexpr double loose = 0.99;
        const std::vector<double> xi = send({Kind::tolerance, {}, {}, {1.0 * k, residual}});
        return xi.empty() ? loose : xi[0];
      };
    return host;
  }

  /// Returns the reply, which is empty if the run is stopped. Only one thread sends at a time.
  std::vector<double> send(Message next, const std::function<Function()> *present = nullptr)
  {
    std::unique_lock guard(lock);
    message = std::move(next);
    iterate = present;
    ::eventfd_write(bell, 1);
    changed.wait(guard, [&] { return message.kind == Kind::nothing || is_stopped; });
    message = {};
    iterate = nullptr;
    return std::exchange(reply, {});
  }

  bool has_ended() const { return message.kind >= Kind::finished; }

  /// A forked child has a copy of this, but not its thread.
  bool is_inherited() const { return process != ::getpid(); }

  void stop()
  {
    const std::lock_guard guard(lock);
    is_stopped = true;
    changed.notify_all();
  }

  const pid_t process = ::getpid();
  const int bell = ::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
  std::mutex lock;
  std::condition_variable changed;
  Message message;
  std::vector<double> reply;
  /// While it rests after a step.
  const std::function<Function()> *iterate = nullptr;
  bool is_received = false;
  std::atomic<bool> is_stopped{false};
  Outcome outcome;
};

Job::Job(Call call, std::set<Kind> wanted) : shared(std::make_shared<Shared>())
{
  if (shared->bell < 0)
    throw SystemError("too many files are open. Close some, or raise ulimit -n.");
  worker = std::make_unique<std::thread>(&Shared::work, shared, std::move(call), std::move(wanted));
  const std::lock_guard guard(listing);
  all.erase(std::remove_if(all.begin(), all.end(), std::mem_fn(&std::weak_ptr<Shared>::expired)),
            all.end());
  all.push_back(shared);
}

Job::~Job()
{
  if (shared->is_inherited()) {
    [[maybe_unused]] const std::thread *not_ours_to_end = worker.release();
    return;
  }
  stop();
  if (receive().kind >= Kind::finished)
    worker->join();
  else
    worker->detach();
}

Job::Message Job::receive()
{
  if (shared->is_inherited())
    return {Kind::failed, "the run stayed in the process that this one was forked from."};
  const std::lock_guard guard(shared->lock);
  eventfd_t rings = 0;
  ::eventfd_read(shared->bell, &rings);
  if (shared->is_received && !shared->has_ended()) {
    shared->message = {};
    shared->changed.notify_all();
  }
  shared->is_received =
      shared->is_stopped ? shared->has_ended() : shared->message.kind != Kind::nothing;
  return shared->is_received ? shared->message : Message();
}

void Job::reply(std::vector<double> numbers)
{
  const std::lock_guard guard(shared->lock);
  shared->reply = std::move(numbers);
}

std::optional<Function> Job::iterate()
{
  if (shared->is_inherited())
    return std::nullopt;
  // The run cannot wake without it.
  const std::lock_guard guard(shared->lock);
  return shared->iterate != nullptr && shared->message.kind == Kind::step
             ? std::optional((*shared->iterate)())
             : std::nullopt;
}

int Job::descriptor() const
{
  return shared->bell;
}

void Job::stop()
{
  if (!shared->is_inherited())
    shared->stop();
}

Outcome Job::take_outcome()
{
  const std::lock_guard guard(shared->lock);
  return shared->has_ended() ? std::move(shared->outcome) : Outcome();
}

bool Job::end_all(const double seconds)
{
  const std::lock_guard list_guard(listing);
  bool have_ended = true;
  for (const std::weak_ptr<Shared> &entry : all)
    if (const std::shared_ptr<Shared> job = entry.lock(); job && !job->is_inherited()) {
      job->stop();
      std::unique_lock guard(job->lock);
      have_ended = job->changed.wait_for(guard, std::chrono::duration<double>(seconds), [&] {
        return job->has_ended();
      }) && have_ended;
    }
  return have_ended;
}
} // namespace maeig::hosted
