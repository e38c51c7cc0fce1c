#pragma once

#include <optional>
#include <vector>

namespace maeig
{
/// What one solved cycle on flag cells tells of the error. Both are relative, and in the measure of
/// the answer.
struct ErrorSigns
{
  /// What its Tails suggest.
  double tails = 0;
  /// Of the answer, from the solved cycle before; zero for the first.
  double change = 0;
};

/// The estimate is at least so many times the tails.
inline constexpr double safety_of_tails = 8;

inline constexpr unsigned int cycles_for_an_estimate = 3;

/// The error of the last of @p cycles, if there are enough of them. Tails can miss what the nodes
/// miss, and two cycles can agree by chance, so neither sign is trusted alone.
std::optional<double> error_on_flags(const std::vector<ErrorSigns> &cycles);
} // namespace maeig
