#pragma once

#include <maeig/proof/check/written_body.h>

#include <variant>

namespace maeig::proof
{
/// The domain: the hull of some points, or a convex set that a formula or its support function
/// describes.
template <std::size_t dim>
using Body = std::variant<WrittenPoints<dim>, WrittenFormula<dim>, WrittenSupport>;

/// An end is missing if the inclusion that it needs could not be checked. Each has few decimal
/// digits, and holds also as that decimal number.
struct Enclosure
{
  /// Relative; infinite without both ends.
  double width() const;

  std::optional<double> lower;
  std::optional<double> upper;
  int digits = 0;
};

struct Bounds
{
  /// Of λ.
  Enclosure eigenvalue;
  /// Of λ|Ω|².
  Enclosure invariant;
  /// Of λ(Q), in the lattice's coordinates.
  Enclosure of_polytope;
};

/// What the @p certificate proves of the @p body. Throws Rejected if a claim in it is false.
template <std::size_t dim>
Bounds check(const Certificate<dim> &certificate, const Body<dim> &body);
} // namespace maeig::proof
