#include <maeig/base/text.h>
#include <maeig/geometry/convex/hull.h>
#include <maeig/geometry/level_sets/curved_body.h>
#include <maeig/geometry/shapes/shapes.h>
#include <maeig/input/formulas/parser.h>

namespace maeig::shapes
{
namespace
{
template <int dim>
Hull<dim> cross_polytope()
{
  std::vector<Point<dim>> vertices;
  for (unsigned int axis = 0; axis < dim; ++axis)
    for (const double sign : {-1, 1})
      vertices.push_back(sign * Point<dim>::unit_vector(axis));
  return Hull<dim>(vertices);
}

/// A collapsed cell hides a rounded corner from the error estimate, since every degree takes it for
/// a sharp one. So it is used only where the rounding, about 1/p, can count as a boundary error.
constexpr double exponent_of_a_square = 1e8;

/// Where a superellipse turns so sharply that collapsed cells serve it better.
std::vector<double> near_corners(const double p)
{
  if (p < 1.7)
    return {0, M_PI / 2, M_PI, 3 * M_PI / 2};
  if (p > exponent_of_a_square)
    return {M_PI / 4, 3 * M_PI / 4, 5 * M_PI / 4, 7 * M_PI / 4};
  return {};
}

/// With an exponent below 2, the curvature is unbounded on the axes. Flags have layers toward
/// there.
std::shared_ptr<const Body<2>> quadrants(const Projection<2> &project, const double p)
{
  const ImplicitSet<2> set(
      parse_formula(format("abs(x)^%1% + abs(y)^%1% - 1", exact_text(p)), {"x", "y"}), {});
  Patchwork<2> patchwork;
  patchwork.surfaces = {surfaces::arc(set, {1, 0}, {1, 0})};
  patchwork.census.edges = patchwork.census.junctions = 4;
  constexpr std::array<double, 8> wave{1, 1, 0, -1, -1, -1, 0, 1};
  for (unsigned int k = 0; k < wave.size(); ++k) {
    const bool is_vertex = k % 2 == 0;
    patchwork.patches.push_back(
        {k % 2, project({wave[k], wave[(k + 6) % 8]}), patchwork.surfaces, false, is_vertex});
    if (!is_vertex)
      patchwork.flags.insert(patchwork.flags.end(), {{k - 1, k}, {(k + 1) % 8, k}});
  }
  return std::make_shared<CurvedBody<2>>(std::move(patchwork));
}
} // namespace

template <int dim>
Domain<dim> superellipsoid(const Parameters &parameters, Notes &notes)
{
  const double p = parameters.domain.exponent;
  const auto frame = AffineMap<dim>::scaling(parameters.domain.semi_axes);
  if (p == 1) {
    Domain<dim> domain = exact_polytope(frame, cross_polytope<dim>());
    for (const Point<dim> &vertex : domain.set.polytope->vertices)
      domain.given_vertices.push_back(frame(vertex));
    return domain;
  }
  if (p == 2)
    return ellipsoid<dim>(parameters, notes);

  const auto set = ConvexSet<dim>::unit_ball(p);
  CurvedBoundary<dim> boundary{set.project, near_corners(p)};
  boundary.is_smooth = boundary.corners.empty();
  if constexpr (dim == 2)
    if (p < 2)
      boundary.faces = quadrants(set.project, p);
  return {frame, set, boundary,
          std::pow(2 * std::tgamma(1 + 1 / p), dim) / std::tgamma(1 + dim / p),
          p > exponent_of_a_square ? 1 / p : 0};
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(superellipsoid);
} // namespace maeig::shapes
