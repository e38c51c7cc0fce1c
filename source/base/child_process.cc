#include <maeig/base/child_process.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <csignal>
#include <cstring>

namespace maeig
{
namespace
{
/// The last byte of a whole answer.
constexpr char succeeded = '+';
constexpr char has_thrown = '-';

void detach_from_parent(const double cpu_seconds)
{
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  // The handlers of MPI and of the caller would print, or wait for other ranks.
  for (const int signal : {SIGABRT, SIGSEGV, SIGBUS, SIGFPE, SIGXCPU})
    std::signal(signal, SIG_DFL);
  // Ctrl-C reaches both processes, and the parent decides.
  std::signal(SIGINT, SIG_IGN);
  std::signal(SIGTERM, SIG_IGN);
  const int nowhere = ::open("/dev/null", O_RDWR);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    ::dup2(nowhere, stream);

  const rlimit no_core{0, 0};
  ::setrlimit(RLIMIT_CORE, &no_core);
  if (std::isfinite(cpu_seconds)) {
    const rlimit time{static_cast<rlim_t>(cpu_seconds), static_cast<rlim_t>(cpu_seconds) + 1};
    ::setrlimit(RLIMIT_CPU, &time);
  }
}

[[noreturn]] void answer(const std::function<std::string()> &work, const int pipe)
{
  std::string bytes;
  try {
    bytes = work() + succeeded;
  } catch (const std::string &message) {
    bytes = message + has_thrown;
  } catch (const std::exception &error) {
    bytes = error.what() + std::string(1, has_thrown);
  } catch (...) {
    bytes = std::string("unknown error") + has_thrown;
  }
  for (std::size_t sent = 0; sent < bytes.size();)
    if (const ssize_t count = ::write(pipe, bytes.data() + sent, bytes.size() - sent); count > 0)
      sent += count;
    else if (errno != EINTR)
      ::_exit(1);
  ::_exit(0);
}
} // namespace

std::string in_child_process(const std::function<std::string()> &work, const double cpu_seconds)
{
  std::array<int, 2> pipe{};
  const pid_t child = ::pipe2(pipe.data(), O_CLOEXEC) == 0 ? ::fork() : -1;
  if (child < 0)
    throw SystemError(format("cannot start a process: %s. Free memory, or raise ulimit -u.",
                             std::strerror(errno)));
  if (child == 0) {
    ::close(pipe[0]);
    detach_from_parent(cpu_seconds);
    answer(work, pipe[1]);
  }

  ::close(pipe[1]);
  std::string bytes;
  std::array<char, 65536> block{};
  for (ssize_t count = 0; (count = ::read(pipe[0], block.data(), block.size())) != 0;)
    if (count > 0)
      bytes.append(block.data(), count);
    else if (errno != EINTR)
      break;
  ::close(pipe[0]);
  int status = 0;
  while (::waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }

  if (WIFSIGNALED(status))
    throw ChildFailure(WTERMSIG(status) == SIGXCPU
                           ? "it does not finish"
                           : format("it crashes: %s", ::strsignal(WTERMSIG(status))));
  if (bytes.empty() || status != 0)
    throw ChildFailure("it gives up");
  const char ending = bytes.back();
  bytes.pop_back();
  if (ending != succeeded)
    throw ChildFailure(bytes);
  return bytes;
}
} // namespace maeig
