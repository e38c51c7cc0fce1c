#pragma once

#include <array>
#include <cstddef>

/// Small matrices of any size. deal.II inverts none above three rows.
namespace maeig
{
template <std::size_t n>
using Square = std::array<std::array<double, n>, n>;

template <std::size_t n>
double determinant_of(const Square<n> &matrix);

template <std::size_t n>
inline double cofactor(const Square<n> &matrix, const std::size_t row, const std::size_t column)
{
  Square<n - 1> minor;
  for (std::size_t i = 0; i + 1 < n; ++i)
    for (std::size_t j = 0; j + 1 < n; ++j)
      minor[i][j] = matrix[i < row ? i : i + 1][j < column ? j : j + 1];
  return (row + column) % 2 == 0 ? determinant_of(minor) : -determinant_of(minor);
}

template <std::size_t n>
inline double determinant_of(const Square<n> &matrix)
{
  if constexpr (n == 1) {
    return matrix[0][0];
  } else {
    double sum = 0;
#pragma GCC unroll 4
    for (std::size_t column = 0; column < n; ++column)
      sum += matrix[0][column] * cofactor(matrix, 0, column);
    return sum;
  }
}

/// Row k has the product 1 with row k of the @p matrix, and 0 with the others.
template <std::size_t n>
Square<n> dual_rows(const Square<n> &matrix)
{
  const double inverse = 1 / determinant_of(matrix);
  Square<n> dual;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < n; ++i)
#pragma GCC unroll 4
    for (std::size_t j = 0; j < n; ++j)
      dual[i][j] = cofactor(matrix, i, j) * inverse;
  return dual;
}

template <std::size_t n>
inline double dot(const std::array<double, n> &a, const std::array<double, n> &b)
{
  double sum = a[0] * b[0];
  for (std::size_t k = 1; k < n; ++k)
    sum += a[k] * b[k];
  return sum;
}

template <std::size_t n>
std::array<double, n> times(const Square<n> &matrix, const std::array<double, n> &vector)
{
  std::array<double, n> product;
  for (std::size_t k = 0; k < n; ++k)
    product[k] = dot(matrix[k], vector);
  return product;
}

template <typename Number>
constexpr Number power_of(const Number base, const unsigned int exponent)
{
  return exponent == 0 ? 1 : base * power_of(base, exponent - 1);
}

constexpr double factorial_of(const unsigned int n)
{
  return n < 2 ? 1 : n * factorial_of(n - 1);
}
} // namespace maeig
