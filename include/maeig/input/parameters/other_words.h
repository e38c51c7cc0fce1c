#pragma once

#include <optional>
#include <string>

namespace maeig
{
/// For a @p name that is no entry, but a usual word for something that entries can describe: how to
/// do that. The names of entries are in single quotes.
std::optional<std::string> way_to_say(const std::string &name);
} // namespace maeig
