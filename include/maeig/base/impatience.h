#pragma once

#include <functional>
#include <stdexcept>
#include <utility>

namespace maeig
{
/// Work was given up before it had any result.
struct Abandoned : std::runtime_error
{
  Abandoned() : std::runtime_error("abandoned") {}
};

/// Lets a host end long work that has no steps, such as the examination of a domain. It holds for
/// this thread while it lives.
class Impatience
{
public:
  explicit Impatience(std::function<bool()> has_had_enough) { test = std::move(has_had_enough); }

  ~Impatience() { test = nullptr; }

  Impatience(const Impatience &) = delete;
  Impatience &operator=(const Impatience &) = delete;

  /// Throws Abandoned if the host has had enough, but only within on_each_rank(), which tells the
  /// other ranks.
  static void heed()
  {
    if (may_throw && test && test())
      throw Abandoned();
  }

  static inline thread_local bool may_throw = false;

private:
  static inline thread_local std::function<bool()> test;
};
} // namespace maeig
