#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/geometry/convex/rounded_faces.h>
#include <maeig/geometry/convex/surface_check.h>
#include <maeig/geometry/shapes/shapes.h>

namespace maeig::shapes
{
namespace
{
constexpr const char *vertices_entry = "Domain/Vertices";
constexpr const char *or_the_hull = "or set Domain/Convex hull = true";

using Faces = std::vector<std::vector<unsigned int>>;

/// Without the points that no face uses, if there are @p faces. Those are numbered anew.
template <int dim>
std::vector<Point<dim>> points_in_use(const std::vector<std::vector<double>> &vertices,
                                      Faces &faces)
{
  std::vector<Point<dim>> points;
  std::vector<unsigned int> numbers(vertices.size(), -1U);
  for (std::vector<unsigned int> &face : faces)
    for (unsigned int &corner : face)
      numbers[corner] = 0;
  for (std::size_t k = 0; k < vertices.size(); ++k)
    if (faces.empty() || numbers[k] == 0) {
      numbers[k] = points.size();
      points.push_back(to_point<dim>(vertices[k]));
    }
  for (std::vector<unsigned int> &face : faces)
    for (unsigned int &corner : face)
      corner = numbers[corner];
  return points;
}

template <int dim>
void refuse_inner_points(const Hull<dim> &hull, const std::vector<Point<dim>> &points,
                         const Faces &faces, const AffineMap<dim> &frame,
                         const std::vector<Point<dim>> &given, const double tolerance)
{
  if (faces.empty()) {
    if (const auto inside = hull.point_inside(points, tolerance))
      throw InputError(vertices_entry,
                       format("point %d, %s, lies inside the convex hull of the others, so a "
                              "polytope with that vertex is not convex. Remove or move it, %s.",
                              *inside + 1, point_text(given[*inside]), or_the_hull));
  } else if constexpr (has_meshes(dim)) {
    if (const auto fault = fault_of_surface(hull, points, faces, tolerance))
      throw InputError(vertices_entry,
                       format(fault->is_open ? "the surface is open near %s, and so is not that of "
                                               "a convex body. Close it, %s."
                                             : "the body is not convex near %s, where a face lies "
                                               "inside its hull. Mend it, %s.",
                              point_text(frame(fault->x)), or_the_hull));
  }
}

/// How far a point and the face that it should lie in may be apart in the @p frame. They can be
/// rounded in opposite directions.
template <int dim>
double blur_of_digits(const std::vector<Point<dim>> &given, const AffineMap<dim> &frame)
{
  return std::min(2 * rounding_of_digits(given) * invert(frame.matrix).norm(), 1e-3);
}
} // namespace

template <int dim>
Domain<dim> exact_polytope(const AffineMap<dim> &frame, const Hull<dim> &hull)
{
  const auto shared = std::make_shared<const Hull<dim>>(hull);
  return {frame, ConvexSet<dim>::of(shared), FlatBoundary<dim>{shared}, hull.volume()};
}

template <int dim>
Domain<dim> simplified_polytope(const AffineMap<dim> &frame, const Hull<dim> &hull,
                                const double target, const double blur)
{
  const double detail = std::clamp(target / 200, 1e-12, 1e-7);
  const double tolerance = std::max({detail, blur, 100 * frame.rounding_error()});
  const auto simple = std::make_shared<const Hull<dim>>(hull.simplified(tolerance));
  Domain<dim> domain = exact_polytope(frame, hull);
  domain.boundary = FlatBoundary<dim>{simple};
  // Among so many faces, or without a mesh, it is not worth measuring.
  if (!has_meshes(dim) || hull.vertices.size() > 10000)
    domain.boundary_error = tolerance;
  else
    for (const Point<dim> &vertex : hull.vertices)
      domain.boundary_error = std::max(domain.boundary_error, std::abs(simple->depth(vertex)));
  return domain;
}

template <int dim>
Domain<dim> polytope(const Parameters &parameters, Notes & /*notes*/)
{
  constexpr std::size_t most_vertices = 100000;
  Faces faces = parameters.domain.faces;
  std::vector<Point<dim>> given = points_in_use<dim>(parameters.domain.vertices, faces);
  const std::optional<AffineMap<dim>> frame = round_frame(given);
  if (!frame)
    throw InputError(
        vertices_entry,
        format("the domain is flat: the points lie in one %s, to rounding. Add a point outside it.",
               PerDimension("line", "plane", "hyperplane")(dim)));
  const std::vector<Point<dim>> points = frame->preimages(given);
  const Hull<dim> hull(points);
  if (hull.vertices.size() > most_vertices)
    throw InputError(vertices_entry,
                     format("their hull has more than the limit of %d vertices. Give fewer, or "
                            "a level set.",
                            most_vertices));

  if (!parameters.domain.convex_hull)
    refuse_inner_points(
        hull, points, faces, *frame, given,
        std::max({1e-9, blur_of_digits(given, *frame), 100 * frame->rounding_error()}));

  Domain<dim> domain = simplified_polytope(*frame, hull, parameters.refinement.target_accuracy);
  domain.given_vertices = std::move(given);
  return domain;
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(exact_polytope);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(simplified_polytope);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(polytope);
} // namespace maeig::shapes

namespace maeig
{
template <int dim>
Domain<dim> with_flat_faces(Domain<dim> polytope, const double target, const Flattening flattening,
                            Notes &notes)
{
  // A hull with more goes to the lattice, mended or not.
  constexpr std::size_t most_vertices = 2000;
  const Hull<dim> &hull = *polytope.set.polytope;
  if (hull.vertices.size() > most_vertices || target == 0)
    return polytope;
  const double tolerance = shapes::blur_of_digits(polytope.given_vertices, polytope.frame);
  if (tolerance < 1e-10)
    return polytope;
  const FlattenedHull<dim> flat = flattened(hull, tolerance);
  if (flat.hull.n_flags() >= polytope.flat()->hull->n_flags())
    return polytope;
  FlatBoundary<dim> mended{std::make_shared<const Hull<dim>>(flat.hull), false, true};
  // As the estimate counts it. Half of the target is left for the solver.
  const auto cost = [](const double distance) { return 4 * dim * distance; };
  if (2 * cost(flat.distance) > target) {
    notes.warn(
        format("The Vertices seem rounded: %d faces are flat to their digits. That may cost %.1e "
               "of λ, so the answer is for their hull as it is, which can be slower. Give more "
               "digits, or a Target accuracy above %.1e.",
               flat.hull.faces.size(), cost(flat.distance), 2.1 * cost(flat.distance)));
    if (2 * cost(flat.error_beyond_first_order) > target || !flattening.has_forces)
      return polytope;
    mended.error_beyond_first_order = flat.error_beyond_first_order;
  }
  if (flattening.is_allowed && polytope.blur == 0) {
    polytope.boundary = mended;
    polytope.boundary_error = flat.distance;
  }
  return polytope;
}

MAEIG_INSTANTIATE_FUNCTION(with_flat_faces);
} // namespace maeig
