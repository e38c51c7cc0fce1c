#pragma once

#include <maeig/proof/check/polytope.h>
#include <maeig/proof/check/written_body.h>

namespace maeig::proof
{
/// Scaled about its centre by `inner`, Q lies in the domain. Scaled by `outer`, it holds it.
struct Scales
{
  std::optional<double> inner;
  std::optional<double> outer;
};

/// Lemma 4: for the hull of these @p vertices.
template <std::size_t dim>
Scales enclose(const WrittenPoints<dim> &vertices, const Certificate<dim> &certificate,
               const Facets<dim> &facets);

/// Lemma 5: for the set that the @p formula describes, if that is convex.
template <std::size_t dim>
Scales enclose(const WrittenFormula<dim> &formula, const Certificate<dim> &certificate,
               const Facets<dim> &facets);

/// Lemma 6: for the body with that @p support function, if it is convex and of degree 1.
template <std::size_t dim>
Scales enclose(const WrittenSupport &support, const Certificate<dim> &certificate,
               const Facets<dim> &facets);

/// The simplex of zero and the axes of the map.
template <std::size_t dim>
Corners<dim> corners_of_map(const Certificate<dim> &certificate)
{
  Corners<dim> corners{};
  std::copy(certificate.axes.begin(), certificate.axes.end(), corners.begin() + 1);
  return corners;
}
} // namespace maeig::proof
