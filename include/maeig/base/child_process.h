#pragma once

#include <functional>
#include <limits>
#include <stdexcept>
#include <string>

namespace maeig
{
struct ChildFailure : std::runtime_error
{
  using std::runtime_error::runtime_error;
};

/// Runs @p work in a copy of this process, and returns the bytes that it gives. Whatever it
/// changes, and however it ends, this process is as before. It must not use MPI. Throws a
/// ChildFailure if it throws, crashes or takes more than @p cpu_seconds.
std::string in_child_process(const std::function<std::string()> &work,
                             double cpu_seconds = std::numeric_limits<double>::infinity());
} // namespace maeig
