#pragma once

#include <atomic>

namespace maeig
{
/// While it lives, says what the process is doing. Another thread may ask.
class Activity
{
public:
  /// @p text is a literal that completes "still ...".
  explicit Activity(const char *text) : outer(innermost.exchange(text)) {}

  ~Activity() { innermost = outer; }

  Activity(const Activity &) = delete;
  Activity &operator=(const Activity &) = delete;

  static const char *current() { return innermost; }

private:
  static inline std::atomic<const char *> innermost{"starting"};
  const char *outer;
};
} // namespace maeig
