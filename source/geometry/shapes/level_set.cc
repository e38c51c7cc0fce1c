#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/geometry/convex/detail_search.h>
#include <maeig/geometry/convex/directions.h>
#include <maeig/geometry/convex/hull.h>
#include <maeig/geometry/level_sets/part_search.h>
#include <maeig/geometry/level_sets/searches.h>
#include <maeig/geometry/level_sets/survey.h>
#include <maeig/geometry/shapes/shapes.h>
#include <maeig/input/formulas/level_sets.h>
#include <maeig/input/parameters/formula.h>

namespace maeig::shapes
{
namespace
{
constexpr const char *level_set_entry = "Domain/Level set";

/// The boundary of the set, as a Projection. It refuses a set that has none on some ray.
template <int dim>
struct LevelSet : ImplicitSet<dim>
{
  using ImplicitSet<dim>::ImplicitSet;
  using ImplicitSet<dim>::frame;

  Point<dim> operator()(const Point<dim> &direction) const
  {
    const double reach = 1e50 * direction.norm() / (frame.matrix * direction).norm();
    if (const std::optional<Point<dim>> point = this->exit(direction, reach))
      return *point;
    throw InputError(
        level_set_entry,
        format("the domain is unbounded: it still holds %s. The formula must be negative, "
               "or the inequality true, only inside.",
               point_text(frame(reach / direction.norm() * direction))));
  }

  std::vector<Point<dim>> boundary_points(const unsigned int steps) const
  {
    std::vector<Point<dim>> points = sample_directions<dim>(steps);
    std::transform(points.begin(), points.end(), points.begin(), *this);
    return points;
  }

  /// Of an equation, as signed_form() has it.
  bool is_other_side = false;

  [[noreturn]] void refuse_as_not_convex(const Point<dim> &point) const
  {
    throw InputError(level_set_entry,
                     format("the domain is not convex near %s. Give a formula that is "
                            "negative on a convex set.",
                            point_text(frame(point))));
  }
};

template <int dim>
Point<dim> interior_point(const LevelSet<dim> &set, const std::vector<double> &given)
{
  if (!given.empty()) {
    const Point<dim> point = to_point<dim>(given);
    if (!set.contains(point))
      throw InputError(
          "Domain/Interior point",
          format("the level set is not negative at %s. Give a point inside the domain.",
                 point_text(point)));
    return point;
  }
  if (const auto point =
          find_negative_point<dim>([&](const Point<dim> &x) { return set.value(x); }))
    return *point;
  throw InputError(level_set_entry,
                   "the domain is empty or flat: no point was found where the formula is "
                   "negative. Check its sign, or give an Interior point.");
}

/// Rays find the ends of a thin domain only roughly, so the frame is improved until it settles.
template <int dim>
void make_round(LevelSet<dim> &set)
{
  unsigned int settled_rounds = 0;
  for (unsigned int round = 0; round < 60 && set.frame.rounding_error() < 1e-4; ++round) {
    const std::optional<AffineMap<dim>> step =
        round_frame(set.boundary_points(Counts(64, 12, 4)(dim)));
    if (!step)
      break;
    if (!set.contains(step->offset))
      set.refuse_as_not_convex(step->offset);
    set.frame = set.frame.after(*step).along_principal_axes();
    const Tensor<2, dim> stretch = step->matrix * transpose(step->matrix) - AffineMap<dim>().matrix;
    if (stretch.norm() + step->offset.norm() < 0.2 && ++settled_rounds == 4)
      return;
  }
  throw InputError(level_set_entry,
                   format("the domain near %s is unbounded, or too flat for double precision. "
                          "Give a formula that is negative on a bounded set with some thickness.",
                          point_text(set.frame.offset)));
}

/// Points of the boundary at which the formula does something that it does at none of the @p rays.
template <int dim>
std::vector<Point<dim>> unseen_by(const std::vector<Point<dim>> &rays, const LevelSet<dim> &set)
{
  const DetailSearch<dim> search(with_visible_switches(set.formula()), set.frame, set,
                                 Habitat::boundary_of_its_set);
  std::vector<Point<dim>> points;
  const auto cost = [](const auto &spot) { return spot.effect * std::pow(spot.size, dim - 1); };
  if (!search.is_plain())
    for (const auto &spot : search.run({rays, {}, cost, 1e-14}).unseen)
      points.push_back(spot.x);
  return points;
}

/// A place where the set ends only because an argument of a max or min has no value.
template <int dim>
std::optional<Point<dim>> end_by_missing_value(const Formula &formula, const LevelSet<dim> &set,
                                               const std::vector<Point<dim>> &boundary)
{
  const ImplicitSet<dim> lenient(
      signed_form(formula.expression.ignoring_missing_values(), set.is_other_side), set.frame);
  for (const Point<dim> &point : boundary)
    if (const Point<dim> beyond = (1 + 1e-6) * point;
        lenient.contains(beyond) && !set.contains(beyond))
      return set.frame(point);
  return std::nullopt;
}

/// How far from the boundary rounding leaves the sign of the @p formula open. Zero if that is no
/// more than usual.
template <int dim>
double blur_of(const Expression &formula, const LevelSet<dim> &set)
{
  const auto is_open = [&](const Point<dim> &point) {
    const Point<dim> x = set.frame(point);
    std::vector<proof::Span> variables;
    for (unsigned int axis = 0; axis < dim; ++axis)
      variables.push_back({x[axis], x[axis]});
    const proof::Span span = proof::spans_of_terms(formula, variables).back();
    return span.low < 0 && span.high >= 0 && std::isfinite(span.width());
  };
  const double usual = usual_blur(set.frame.rounding_error());
  double blur = usual;
  for (const Point<dim> &point : scattered_boundary_points(set, Counts(4, 2, 2)(dim))) {
    const auto open_until = [&](const double side) {
      double distance = blur;
      while (distance < 1 && is_open((1 + side * distance) * point))
        distance *= 1.5;
      return distance;
    };
    // Doubt about all of one side is no shift of the boundary, but a branch that intervals
    // overrate.
    const auto [less, more] = std::minmax({open_until(-1), open_until(1)});
    blur = more < 1 ? more : less;
  }
  return blur > usual ? blur : 0;
}

/// The body around its point, in its frame.
template <int dim>
LevelSet<dim> placed_side(const Formula &formula, const std::vector<double> &point,
                          const bool is_other_side)
{
  LevelSet<dim> set(signed_form(formula.expression, is_other_side), {});
  set.is_other_side = is_other_side;
  set.frame.offset = interior_point(set, point);
  make_round(set);
  set.noise = blur_of(set.formula(), set);
  return set;
}

/// Far away an equation may have both signs, and then either side may be the bounded one.
template <int dim>
LevelSet<dim> placed_set(const Formula &formula, const std::vector<double> &point)
{
  try {
    return placed_side<dim>(formula, point, false);
  } catch (const InputError &first_error) {
    if (formula.expression[formula.expression.last()].operation != Operation::equal)
      throw;
    try {
      return placed_side<dim>(formula, point, true);
    } catch (const InputError &) {
      throw InputError(first_error);
    }
  }
}

template <int dim>
void refuse_dents(const LevelSet<dim> &set, const std::vector<Point<dim>> &boundary)
{
  std::vector<Point<dim>> points = unseen_by(boundary, set);
  points.insert(points.end(), boundary.begin(), boundary.end());
  if (const auto dent = Hull<dim>(points).point_inside(
          points, 1e-8 + 100 * set.frame.rounding_error() + 4 * set.noise))
    set.refuse_as_not_convex(points[*dent]);
}

/// Refuses a hole that samples show, and returns one in another part of the set. A part that is so
/// large and near leaves doubt about which is meant.
template <int dim>
std::optional<Point<dim>> sample_rays(const LevelSet<dim> &set,
                                      const std::vector<Point<dim>> &boundary)
{
  constexpr int samples = 48;
  std::optional<Point<dim>> outside;
  for (const Point<dim> &point : boundary)
    for (int i = 1; i < samples; ++i) {
      if (const Point<dim> inner = point * i / samples; !set.contains(inner))
        set.refuse_as_not_convex(inner);
      if (const Point<dim> outer = point * samples / (samples - i); !outside && set.contains(outer))
        outside = outer;
    }
  return outside;
}

/// Without the digits that are only the rounding of the frame.
template <int dim>
std::string place_text(const AffineMap<dim> &frame, const Point<dim> &point)
{
  Point<dim> x = frame(point);
  for (unsigned int axis = 0; axis < dim; ++axis)
    x[axis] = std::abs(x[axis]) > 1e-12 * frame.matrix[axis].norm() ? x[axis] : 0;
  return point_text(x);
}

template <int dim>
void report_on(const PartSearch<dim> &search, const AffineMap<dim> &frame, Notes &notes)
{
  // A mesh would not see what is smaller.
  constexpr double worth_a_remark = 1e-6;
  if (search.other_part)
    notes.warn(format(
        "The level set is also negative at %s, in another part. Only the part around %s is solved.",
        place_text(frame, *search.other_part), place_text(frame, {})));
  else if (search.undecided)
    notes.warn(format(
        "%s: intervals cannot decide whether there is a hole or another part near %s. Only the "
        "convex body around %s is solved. A formula with fewer terms that cancel can be decided.",
        level_set_entry, place_text(frame, *search.undecided), place_text(frame, {})));
  if (search.resolution > worth_a_remark)
    notes.remarks.push_back(format("Level set: within %.0e of the boundary, relative to its size, "
                                   "intervals cannot rule out a hole or another part",
                                   search.resolution));
  if (std::isfinite(search.reach) && !search.other_part)
    notes.remarks.push_back(format(
        "Level set: beyond %.0e times its size, only samples rule out another part", search.reach));
}

/// Unless it is a polytope, its faces are left unexplored.
template <int dim>
Domain<dim> bounded_by(const LevelSet<dim> &set, const double target)
{
  if (const std::optional<std::vector<Point<dim>>> vertices = vertices_if_polytope<dim>(set)) {
    Domain<dim> domain = simplified_polytope(set.frame, Hull<dim>(*vertices), target);
    for (const Point<dim> &vertex : *vertices)
      domain.boundary_error = std::max(domain.boundary_error, vertex.distance(set(vertex)));
    return domain;
  }
  CurvedBoundary<dim> boundary{set};
  if constexpr (dim == 2)
    boundary.corners = find_corners(boundary.project);
  boundary.is_unexplored = true;
  return {set.frame, with_support_points<dim>(set), boundary};
}
} // namespace

template <int dim>
Domain<dim> level_set(const Parameters &parameters, Notes &notes)
{
  const DomainParameters &given = parameters.domain;
  const Formula formula(level_set_entry, given.level_set, dim);
  const LevelSet<dim> set = placed_set<dim>(formula, given.interior_point);
  const std::vector<Point<dim>> boundary = set.boundary_points(Counts(512, 24, 9)(dim));
  refuse_dents(set, boundary);
  PartSearch<dim> search(set, set);
  if (search.hole)
    set.refuse_as_not_convex(*search.hole);
  if (search.other_part || search.undecided || search.resolution > 0)
    if (const std::optional<Point<dim>> rival = sample_rays(set, boundary)) {
      if (given.interior_point.empty() && !set.is_other_side)
        throw InputError(
            level_set_entry,
            format("the domain is not convex: it has one part around %s and another at %s. "
                   "Give an Interior point to pick one.",
                   place_text(set.frame, {}), place_text(set.frame, *rival)));
      search.other_part = rival;
    }

  Domain<dim> domain = bounded_by(set, parameters.refinement.target_accuracy);
  domain.level_set = std::make_shared<const ImplicitSet<dim>>(set);
  report_on(search, set.frame, notes);
  const Formula as_written(level_set_entry, given.level_set, dim, Expression::Constants::kept);
  domain.blur = blur_by(blur_of(signed_form(as_written.expression, set.is_other_side), set),
                        set.frame.rounding_error(), level_set_entry, notes);
  if (const std::optional<Point<dim>> end = end_by_missing_value(formula, set, boundary))
    notes.warn(format(
        "%s: the domain ends at %s because an argument of max or min has no value beyond, as "
        "sqrt(x) for x < 0. To pass over such an argument, write fmax or fmin.",
        level_set_entry, point_text(*end)));
  return domain;
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(level_set);
} // namespace maeig::shapes
