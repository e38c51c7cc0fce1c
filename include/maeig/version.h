#pragma once

#include <string>

namespace maeig
{
/// In the form "maeig MAJOR.MINOR.PATCH (deal.II VERSION, BUILD TYPE)".
std::string version();
} // namespace maeig
