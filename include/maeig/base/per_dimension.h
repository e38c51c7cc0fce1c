#pragma once

#include <stdexcept>
#include <type_traits>

/// Instantiates a template of the dimension in the plane and in space. The first takes `class NAME`
/// or `struct NAME`, and the second the name of a function that has no overloads. A use of either
/// in 4D fails to link.
#define MAEIG_INSTANTIATE(type)                                                                    \
  template type<2>;                                                                                \
  template type<3>
#define MAEIG_INSTANTIATE_FUNCTION(name)                                                           \
  template decltype(name<2>) name<2>;                                                              \
  template decltype(name<3>) name<3>

/// The same for what is right in 4D too.
#define MAEIG_INSTANTIATE_TO_4D(type)                                                              \
  MAEIG_INSTANTIATE(type);                                                                         \
  template type<4>
#define MAEIG_INSTANTIATE_FUNCTION_TO_4D(name)                                                     \
  MAEIG_INSTANTIATE_FUNCTION(name);                                                                \
  template decltype(name<4>) name<4>

namespace maeig
{
inline constexpr unsigned int highest_dimension = 4;
inline constexpr const char *axis_names = "xyzw";

/// Whether there are meshes, flag cells and proofs. Otherwise there is only the lattice.
constexpr bool has_meshes(const unsigned int dim)
{
  return dim <= 3;
}

/// A constant with a value for each dimension.
template <typename Value>
class PerDimension
{
public:
  constexpr PerDimension(const Value in_2d, const Value in_3d, const Value in_4d)
      : values{in_2d, in_3d, in_4d}
  {}

  constexpr Value operator()(const unsigned int dim) const { return values[dim - 2]; }

private:
  Value values[highest_dimension - 1];
};

/// Of the steps across a cube of directions, and the like.
using Counts = PerDimension<unsigned int>;

/// A constant of the dimensions that have meshes.
template <typename Value>
struct PerMeshDimension
{
  constexpr Value operator()(const unsigned int dim) const
  {
    return dim == 2 ? in_2d : dim == 3 ? in_3d : throw std::logic_error("4D has no meshes");
  }

  Value in_2d;
  Value in_3d;
};

/// Calls @p work with the @p dimension as a constant of the compiler's.
template <int highest = highest_dimension, typename Work>
decltype(auto) in_dimension(const unsigned int dimension, const Work &work)
{
  if constexpr (highest > 2)
    if (dimension < highest)
      return in_dimension<highest - 1>(dimension, work);
  if (dimension != highest)
    throw std::logic_error("that is not done in this dimension");
  return work(std::integral_constant<int, highest>());
}
} // namespace maeig
