#pragma once

#include <string>

/// Standard output, for any thread.
namespace maeig::console
{
void print(const std::string &lines);

/// Whether it has been silent for long enough to show progress: a moment on a terminal, seconds
/// elsewhere.
bool wants_progress(double patience = 0);

/// On a terminal, the next output replaces @p line.
void show_progress(const std::string &line);
} // namespace maeig::console
