#pragma once

#include <chrono>

namespace maeig
{
/// Wall time since construction. Unlike TimerOutput::Scope it never communicates, so it is safe
/// while an exception unwinds one rank.
class Stopwatch
{
public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start).count(); }

private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start = Clock::now();
};
} // namespace maeig
