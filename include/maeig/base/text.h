#pragma once

#include <boost/format.hpp>

#include <locale>
#include <string>
#include <vector>

namespace maeig
{
/// Formats as printf does, in any locale and for any streamable type. As an object it cannot be
/// mistaken for std::format under C++20.
inline constexpr auto format = [](const std::string &pattern, const auto &...arguments) {
  boost::format formatter(pattern, std::locale::classic());
  (formatter % ... % arguments);
  return formatter.str();
};

/// The shortest text that reads back as exactly @p value.
std::string exact_text(double value);

/// @p text, or its start and "..." if it is too long for a message.
std::string abridged(const std::string &text);

/// "a, b and c". Of many @p items it gives the first, and counts the rest.
std::string listed(const std::vector<std::string> &items);

/// In seconds, minutes or hours, whichever reads best.
std::string duration_text(double seconds);

/// "(x, y)" or "(x, y, z)", for messages.
template <typename Point>
std::string point_text(const Point &point)
{
  std::string text;
  for (unsigned int axis = 0; axis < Point::dimension; ++axis)
    text += format(axis == 0 ? "(%.10g" : ", %.10g", point[axis]);
  return text + ")";
}
} // namespace maeig
