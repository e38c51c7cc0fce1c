#include <maeig/base/console.h>
#include <maeig/base/stopwatch.h>

#include <unistd.h>

#include <cstdlib>
#include <iostream>
#include <mutex>

namespace maeig::console
{
namespace
{
std::mutex output_lock;
Stopwatch silence;

/// mpirun gives each rank a terminal even if its own output goes to a file.
const bool is_redrawable =
    ::isatty(STDOUT_FILENO) == 1 && std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr;

void write_out(const std::string &text)
{
  const std::lock_guard guard(output_lock);
  std::cout << (is_redrawable ? "\r\x1B[K" : "") << text << std::flush;
  silence = {};
}
} // namespace

void print(const std::string &lines)
{
  write_out(lines + '\n');
}

bool wants_progress(const double patience)
{
  const std::lock_guard guard(output_lock);
  return silence.seconds() > (is_redrawable ? 0.1 : 3) + patience;
}

void show_progress(const std::string &line)
{
  write_out(is_redrawable ? line : line + '\n');
}
} // namespace maeig::console
