#pragma once

#include <maeig/parameters.h>
#include <maeig/result.h>

namespace maeig
{
/// If the estimates of @p cycles fall too slowly to reach the target within the @p limits, says so,
/// and names a target that is reached.
std::optional<std::string> hopeless_outlook(const std::vector<Cycle> &cycles,
                                            const RefinementParameters &limits);
} // namespace maeig
