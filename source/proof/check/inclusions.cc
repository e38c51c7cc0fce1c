#include <maeig/proof/check/inclusions.h>
#include <maeig/proof/check/ranges.h>

#include <numeric>

namespace maeig::proof
{
namespace
{
Interval around_zero(const double doubt)
{
  return {-doubt, doubt};
}

/// Of the inverse of the map.
template <std::size_t dim>
std::array<Box<dim>, dim> rows_of_inverse(const Certificate<dim> &certificate)
{
  std::array<Box<dim>, dim> rows;
  for (std::size_t k = 0; k < dim; ++k) {
    Coordinates<dim + 1> values{};
    values[k + 1] = 1;
    rows[k] = slope_through(corners_of_map(certificate), values);
  }
  return rows;
}

/// The inner scale of Lemma 4, if the domain has a point in the box of the @p offsets for each
/// vertex.
template <std::size_t dim>
Interval inner_scale(const std::vector<Box<dim>> &offsets, const Certificate<dim> &certificate,
                     const Facets<dim> &facets)
{
  require(offsets.size() == certificate.points.size() - certificate.n_nodes(),
          "a vertex has no anchor");
  Interval stray = 0;
  for (std::size_t k = 0; k < offsets.size(); ++k) {
    const Box<dim> own =
        difference(certificate.points[certificate.n_nodes() + k], certificate.centre);
    stray = CGAL::max(stray, CGAL::sqrt(squared_length(difference(own, offsets[k]))));
  }
  Interval inner = 1;
  for (const Facet<dim> &facet : facets)
    inner = CGAL::min(inner, 1 - stray / facet.distance);
  return inner;
}

/// Of the user's @p vertices, as offsets from the centre.
template <std::size_t dim>
std::vector<Box<dim>> preimages(const WrittenPoints<dim> &vertices,
                                const Certificate<dim> &certificate)
{
  const std::array<Box<dim>, dim> rows = rows_of_inverse(certificate);
  std::vector<Box<dim>> result(vertices.points.size());
  for (std::size_t i = 0; i < result.size(); ++i) {
    Box<dim> offset = difference(vertices.points[i], certificate.origin);
    for (std::size_t k = 0; k < dim; ++k) {
      offset[k] += around_zero(vertices.doubts[k]);
      if (!vertices.remainders.empty())
        offset[k] += vertices.remainders.at(i)[k] + Interval::smallest();
    }
    for (std::size_t k = 0; k < dim; ++k)
      result[i][k] = dot(rows[k], offset);
  }
  return result;
}

enum class Location { inside, outside, unknown };

/// The set on which a condition holds, a formula is negative, or the two sides of an equation
/// compare as they do at the centre.
template <std::size_t dim>
class FormulaSet
{
public:
  FormulaSet(const WrittenFormula<dim> &given, const Certificate<dim> &certificate)
      : given(given), formula(given.formula), certificate(certificate)
  {
    const Term whole = formula[formula.last()];
    if (whole.operation == Operation::equal) {
      for (const unsigned int side : {0, 1}) {
        formula.apply(Operation::less, whole.arguments[side], whole.arguments[1 - side]);
        if (locate(difference(certificate.centre, certificate.centre), 1) == Location::inside)
          return;
      }
      formula.constant(0);
    } else if (!whole.is_condition()) {
      const Expression::Id value = formula.last();
      formula.apply(Operation::less, value, formula.constant(0));
    }
  }

  /// Of the point at @p scale times the @p offset from the centre.
  Location locate(const Box<dim> &offset, const Interval &scale) const
  {
    std::vector<Interval> x(certificate.origin.begin(), certificate.origin.end());
    for (std::size_t k = 0; k < dim; ++k)
      for (std::size_t axis = 0; axis < dim; ++axis)
        x[axis] += scale * offset[k] * certificate.axes[k][axis];
    for (std::size_t axis = 0; axis < dim; ++axis)
      x[axis] /= given.sizes[axis] + around_zero(given.doubts[axis]);
    const Range truth = range_of(formula, x);
    if (!truth.values || truth.values->sup() == 0)
      return Location::outside;
    return truth.is_total && truth.values->inf() == 1 ? Location::inside : Location::unknown;
  }

private:
  const WrittenFormula<dim> &given;
  Expression formula;
  const Certificate<dim> &certificate;
};

/// A number below 1/2 such that each of the @p offsets @p passes with it, or with a smaller one.
template <typename Offsets, typename Test>
std::optional<double> small_gap(const Offsets &offsets, const Test &passes)
{
  double gap = 1e-15;
  for (const auto &offset : offsets)
    while (!passes(offset, Interval(gap)))
      if ((gap *= 1.1) >= 0.5)
        return std::nullopt;
  return gap;
}
} // namespace

template <std::size_t dim>
Scales enclose(const WrittenPoints<dim> &vertices, const Certificate<dim> &certificate,
               const Facets<dim> &facets)
{
  const std::vector<Box<dim>> offsets = preimages(vertices, certificate);
  std::vector<Box<dim>> anchors;
  for (const Index anchor : certificate.anchors) {
    require(anchor < offsets.size(), "an anchor is no vertex of the domain");
    anchors.push_back(offsets[anchor]);
  }
  const Interval inner = inner_scale(anchors, certificate, facets);
  Interval outer = 0;
  for (const Facet<dim> &facet : facets)
    for (const Box<dim> &offset : offsets)
      outer = CGAL::max(outer, -dot(facet.slope, offset));
  require(inner.inf() > 0 && CGAL::is_finite(outer), "the polytope is far from the domain");
  return {inner.inf(), outer.sup()};
}

template <std::size_t dim>
Scales enclose(const WrittenFormula<dim> &formula, const Certificate<dim> &certificate,
               const Facets<dim> &facets)
{
  const FormulaSet<dim> set(formula, certificate);
  std::vector<Box<dim>> vertices;
  for (std::size_t i = certificate.n_nodes(); i < certificate.points.size(); ++i)
    vertices.push_back(difference(certificate.points[i], certificate.centre));
  const std::optional<double> inward =
      small_gap(vertices, [&](const Box<dim> &vertex, const Interval &gap) {
        return set.locate(vertex, 1 - gap) == Location::inside;
      });
  if (!inward)
    return {};
  const double inner = (1 - Interval(*inward)).inf();

  const Interval count = static_cast<int>(dim);
  const std::optional<double> outward =
      small_gap(facets, [&](const Facet<dim> &facet, const Interval &gap) {
        Box<dim> centroid;
        centroid.fill(0);
        for (const Index vertex : facet.indices)
          for (std::size_t k = 0; k < dim; ++k)
            centroid[k] += vertices[vertex - certificate.n_nodes()][k] / count;
        return set.locate(centroid, inner / (1 - gap / count)) == Location::outside;
      });
  if (!outward)
    return {inner, std::nullopt};
  return {inner, (inner / (1 - Interval(*outward))).sup()};
}

template <std::size_t dim>
Scales enclose(const WrittenSupport &support, const Certificate<dim> &certificate,
               const Facets<dim> &facets)
{
  const std::array<Box<dim>, dim> rows = rows_of_inverse(certificate);
  bool has_values = true;
  // The support function of the offsets from the centre.
  const auto reach = [&](const auto &slope) {
    std::vector<Interval> q(dim, Interval(0));
    Interval of_origin = 0;
    for (std::size_t axis = 0; axis < dim; ++axis) {
      for (std::size_t k = 0; k < dim; ++k)
        q[axis] += slope[k] * rows[k][axis];
      of_origin += q[axis] * certificate.origin[axis];
    }
    const Range range = range_of(support.h, q);
    has_values = has_values && range.is_total && range.values && CGAL::is_finite(*range.values);
    return has_values ? *range.values - of_origin : Interval(0);
  };
  std::vector<Box<dim>> anchors;
  for (const Coordinates<dim> &normal : certificate.normals) {
    // Any step will do, and this one balances curvature and rounding.
    const double step =
        0x1p-25 * std::sqrt(std::inner_product(normal.begin(), normal.end(), normal.begin(), 0.0));
    require(std::isnormal(step), "a vertex has no normal");
    const Interval here = reach(normal);
    Box<dim> &box = anchors.emplace_back();
    for (std::size_t k = 0; k < dim; ++k) {
      const auto quotient = [&](const double shift) {
        Box<dim> moved = difference(normal, Coordinates<dim>{});
        moved[k] += shift;
        return (reach(moved) - here) / shift;
      };
      const double low = quotient(-step).inf();
      const double high = quotient(step).sup();
      require(!has_values || low <= high, "the support function is not convex");
      box[k] = {std::min(low, high), high};
    }
  }
  const Interval inner = inner_scale(anchors, certificate, facets);
  if (!has_values || !(inner.inf() > 0))
    return {};
  Interval outer = 0;
  for (const Facet<dim> &facet : facets)
    outer = CGAL::max(outer, reach(difference(Coordinates<dim>{}, facet.slope)));
  return {inner.inf(), has_values ? std::optional(outer.sup()) : std::nullopt};
}

template Scales enclose(const WrittenSupport &, const Certificate<2> &, const Facets<2> &);
template Scales enclose(const WrittenSupport &, const Certificate<3> &, const Facets<3> &);
template Scales enclose(const WrittenPoints<2> &, const Certificate<2> &, const Facets<2> &);
template Scales enclose(const WrittenPoints<3> &, const Certificate<3> &, const Facets<3> &);
template Scales enclose(const WrittenFormula<2> &, const Certificate<2> &, const Facets<2> &);
template Scales enclose(const WrittenFormula<3> &, const Certificate<3> &, const Facets<3> &);
} // namespace maeig::proof
