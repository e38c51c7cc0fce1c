#pragma once

#include <string>

namespace maeig
{
/// Such as "maeig 1.0.0 (deal.II 9.4.1, Release)".
std::string version();
} // namespace maeig
