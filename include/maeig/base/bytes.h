#pragma once

#include <istream>
#include <string_view>

/// Numbers as binary files hold them, in the byte order of the machine.
namespace maeig
{
template <typename T>
std::string_view bytes_of(const T *values, const std::size_t count = 1)
{
  return {reinterpret_cast<const char *>(values), count * sizeof(T)};
}

template <typename T>
void read_into(std::istream &stream, T *values, const std::size_t count = 1)
{
  stream.read(reinterpret_cast<char *>(values), static_cast<std::streamsize>(count * sizeof(T)));
}

/// The next double of a record, which may stand for a count.
template <typename T = double>
T next_number(std::istream &stream)
{
  double number = 0;
  read_into(stream, &number);
  return static_cast<T>(number);
}
} // namespace maeig
