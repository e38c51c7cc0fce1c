#pragma once

#include <maeig/parameters.h>

namespace maeig
{
/// A usual name for a special case of a Shape.
struct ShapeName
{
  /// Null if @p text is none.
  static const ShapeName *find(const std::string &text);

  /// Sets what the name implies. Throws an InputError if @p parameters contradict it.
  void set_dimension(Parameters &parameters, bool dimension_is_given) const;
  void apply_to(DomainParameters &domain, unsigned int dim) const;

  const char *name;
  const char *shape;
  /// 0 for any.
  unsigned int dimension;
  /// If all its sizes are equal, the name of the shape whose sizes are not.
  const char *unequal = nullptr;
  bool is_simplex = false;
};
} // namespace maeig
