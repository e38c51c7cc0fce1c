#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace maeig
{
/// Input that cannot be solved. The message names the cause and the remedy.
class InputError : public std::runtime_error
{
public:
  explicit InputError(const std::string &message) : std::runtime_error(message) {}

  InputError(std::string entry, const std::string &message)
      : std::runtime_error(entry + ": " + message), entry_path(std::move(entry))
  {}

  /// The entry at fault, such as "Domain/Vertices", or empty.
  const std::string &entry() const { return entry_path; }

private:
  std::string entry_path;
};

/// A failure of the system, such as a file that cannot be written.
class SystemError : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};
} // namespace maeig
