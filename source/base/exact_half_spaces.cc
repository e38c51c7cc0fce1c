#include <maeig/base/exact_half_spaces.h>
#include <maeig/base/joggled_hull.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>

#include <CGAL/Filtered_kernel.h>
#include <CGAL/Gmpq.h>
#include <CGAL/QP_functions.h>
#include <CGAL/QP_models.h>
#include <CGAL/Simple_cartesian.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/convex_hull_2.h>
#include <CGAL/convex_hull_3.h>

#include <charconv>
#include <numeric>
#include <set>

namespace maeig::exact
{
namespace
{
using Rational = CGAL::Gmpq;
using Numbers = std::vector<Rational>;
using RationalKernel = CGAL::Filtered_kernel<CGAL::Simple_cartesian<Rational>, false>;
using Place = RationalKernel::Point_3;

std::optional<Rational> as_decimal(std::string_view word)
{
  constexpr int largest_exponent = 400;
  int exponent = 0;
  if (const std::size_t mark = word.find_first_of("eE"); mark != std::string_view::npos) {
    const char *first = word.data() + mark + (word.substr(mark + 1, 1) == "+" ? 2 : 1);
    const auto [end, error] = std::from_chars(first, word.end(), exponent);
    if (error != std::errc() || end != word.end() || exponent > largest_exponent ||
        exponent < -largest_exponent)
      return std::nullopt;
    word = word.substr(0, mark);
  }
  const bool is_negative = word.substr(0, 1) == "-";
  std::string digits(word.substr(is_negative || word.substr(0, 1) == "+" ? 1 : 0));
  if (const std::size_t point = digits.find('.'); point != std::string::npos)
    exponent -= static_cast<int>(digits.erase(point, 1).size() - point);
  if (digits.empty() || digits.find_first_not_of("0123456789") != std::string::npos)
    return std::nullopt;
  return Rational(
      CGAL::Gmpz((is_negative ? "-" : "") + digits + std::string(std::max(exponent, 0), '0')),
      CGAL::Gmpz("1" + std::string(std::max(-exponent, 0), '0')));
}

Numbers numbers_of(const std::vector<std::string_view> &words)
{
  constexpr std::size_t longest = 2000;
  Numbers numbers;
  for (const std::string_view word : words) {
    const std::size_t bar = word.find('/');
    const auto top = word.size() <= longest ? as_decimal(word.substr(0, bar)) : std::nullopt;
    const auto bottom = as_decimal(top && bar < word.size() ? word.substr(bar + 1) : "1");
    if (!top || !bottom || *bottom == 0)
      throw InputError(format("'%s' is not a finite number. Write one like 0.25 or 1/4.",
                              abridged(std::string(word))));
    numbers.push_back(*top / *bottom);
  }
  return numbers;
}

/// And what it lacks of @p x.
std::pair<double, double> nearest_double(const Rational &x)
{
  const auto [low, high] = CGAL::to_interval(x);
  if (!std::isfinite(low) || !std::isfinite(high))
    throw InputError("a vertex is beyond double precision. Choose other units.");
  const double nearest = x - low <= high - x ? low : high;
  return {nearest, CGAL::to_double(x - nearest)};
}

Vertices rounded(const std::vector<Numbers> &points)
{
  Vertices vertices;
  for (const Numbers &point : points) {
    vertices.points.emplace_back();
    vertices.remainders.emplace_back();
    for (const Rational &x : point) {
      const auto [nearest, remainder] = nearest_double(x);
      vertices.points.back().push_back(nearest);
      vertices.remainders.back().push_back(remainder);
    }
  }
  return vertices;
}

Rational slack_of(const Numbers &row, const Numbers &x)
{
  return std::inner_product(x.begin(), x.end(), row.begin() + 1, row[0]);
}

/// The linear program makes the least slack as large as it can. It gets only the rows that its
/// answers violate, which are few of many.
std::optional<Numbers> inner_point(const std::vector<Numbers> &rows)
{
  const int n_axes = static_cast<int>(rows.front().size()) - 1;
  CGAL::Quadratic_program<Rational> program(CGAL::LARGER, false, 0, false, 0);
  program.set_c(n_axes, -1);
  program.set_u(n_axes, true, 1);
  Numbers x(n_axes, 0);
  for (int count = 0;; ++count) {
    const Numbers *worst = nullptr;
    Rational least = 0;
    for (const Numbers &row : rows)
      if (const Rational slack = slack_of(row, x); slack <= least) {
        least = slack;
        worst = &row;
      }
    if (worst == nullptr)
      return x;
    for (int axis = 0; axis < n_axes; ++axis)
      program.set_a(axis, count, (*worst)[axis + 1]);
    program.set_a(n_axes, count, -1);
    program.set_b(count, -(*worst)[0]);
    const auto solution = CGAL::solve_linear_program(program, Rational());
    Numbers values;
    std::transform(solution.variable_values_begin(), solution.variable_values_end(),
                   std::back_inserter(values),
                   [](const auto &value) { return value.numerator() / value.denominator(); });
    if (values.back() <= 0)
      return std::nullopt;
    x.assign(values.begin(), values.end() - 1);
  }
}

/// Of the faces of the hull of these @p poles. In the plane they stand upright on its sides.
std::vector<RationalKernel::Plane_3> planes_around(const std::vector<Place> &poles,
                                                   const std::size_t dim)
{
  std::vector<RationalKernel::Plane_3> planes;
  if (dim == 2) {
    std::vector<RationalKernel::Point_2> flat;
    std::vector<RationalKernel::Point_2> corners;
    for (const Place &pole : poles)
      flat.emplace_back(pole.x(), pole.y());
    CGAL::convex_hull_2(flat.begin(), flat.end(), std::back_inserter(corners));
    for (std::size_t k = 0; k < corners.size(); ++k) {
      const RationalKernel::Line_2 side(corners[k], corners[(k + 1) % corners.size()]);
      planes.emplace_back(side.a(), side.b(), 0, side.c());
    }
    return planes;
  }
  using Mesh = CGAL::Surface_mesh<Place>;

  /// It keeps a plane as three points, and intervals then decide most signs.
  struct Traits : CGAL::Convex_hull_traits_3<RationalKernel, Mesh, CGAL::Tag_true>
  {
  };

  Mesh hull;
  CGAL::convex_hull_3(poles.begin(), poles.end(), hull, Traits());
  for (const auto face : hull.faces()) {
    const auto side = hull.halfedge(face);
    planes.emplace_back(hull.point(hull.source(side)), hull.point(hull.target(side)),
                        hull.point(hull.target(hull.next(side))));
  }
  return planes;
}

/// Of the set where 1 + p·x ≥ 0 for all @p poles p, which have three coordinates in the plane too.
/// Empty if it is unbounded.
std::set<Numbers> vertices_in_space(const std::vector<Numbers> &poles, const std::size_t dim)
{
  // The origin is on their hull only if the set is unbounded.
  std::vector<Place> places{CGAL::ORIGIN};
  for (const Numbers &pole : poles)
    places.emplace_back(pole[0], pole[1], pole[2]);
  std::set<Numbers> vertices;
  for (const RationalKernel::Plane_3 &plane : planes_around(places, dim)) {
    if (plane.d() == 0)
      return {};
    const auto x = plane.orthogonal_vector() / plane.d();
    vertices.emplace(x.cartesian_begin(), x.cartesian_begin() + dim);
  }
  return vertices;
}

/// The x with 1 + p·x = 0 for each of the @p rows p, if there is just one.
std::optional<Numbers> common_point(std::vector<Numbers> rows)
{
  const std::size_t dim = rows.size();
  for (Numbers &row : rows)
    row.emplace_back(-1);
  for (std::size_t k = 0; k < dim; ++k) {
    const auto pivot =
        std::find_if(rows.begin() + k, rows.end(), [&](const Numbers &row) { return row[k] != 0; });
    if (pivot == rows.end())
      return std::nullopt;
    std::swap(rows[k], *pivot);
    for (std::size_t other = 0; other < dim; ++other)
      if (const Rational share = rows[other][k] / rows[k][k]; other != k)
        for (std::size_t column = k; column <= dim; ++column)
          rows[other][column] -= share * rows[k][column];
  }
  Numbers x;
  for (std::size_t k = 0; k < dim; ++k)
    x.push_back(rows[k][dim] / rows[k][k]);
  return x;
}

/// The same in 4D, where floating point decides which planes meet.
std::set<Numbers> vertices_in_4d(const std::vector<Numbers> &poles)
{
  std::vector<joggled::Coordinates> rough(poles.size());
  for (std::size_t k = 0; k < poles.size(); ++k)
    std::transform(poles[k].begin(), poles[k].end(), rough[k].begin(),
                   std::mem_fn(&Rational::to_double));
  std::set<Numbers> vertices;
  for (const auto &[a, b, c, d] : joggled::planes_at_vertices(rough))
    if (const std::optional<Numbers> x = common_point({poles[a], poles[b], poles[c], poles[d]}))
      vertices.insert(*x);
  return vertices;
}

/// Seen from a point inside, each plane has a pole. The faces of their hull are the vertices. Empty
/// if there is no body.
std::vector<Numbers> exact_vertices(const std::vector<Numbers> &given)
{
  const std::size_t dim = given.front().size() - 1;
  std::vector<Numbers> rows;
  for (Numbers row : given) {
    row.resize(std::max<std::size_t>(dim, 3) + 1, 0);
    if (row[0] < 0 ||
        std::any_of(row.begin() + 1, row.end(), [](const Rational &a) { return a != 0; }))
      rows.push_back(std::move(row));
  }
  const std::optional<Numbers> inside = rows.size() > dim ? inner_point(rows) : std::nullopt;
  if (!inside)
    return {};
  std::vector<Numbers> poles;
  for (const Numbers &row : rows) {
    const Rational slack = slack_of(row, *inside);
    for (Rational &a : poles.emplace_back(row.begin() + 1, row.end()))
      a /= slack;
  }
  std::vector<Numbers> vertices;
  for (Numbers x : dim == 4 ? vertices_in_4d(poles) : vertices_in_space(poles, dim)) {
    std::transform(x.begin(), x.end(), inside->begin(), x.begin(), std::plus<>());
    vertices.push_back(std::move(x));
  }
  return vertices;
}
} // namespace

std::optional<NumberRows> vertices_of_intersection(const NumberRows &rows)
{
  std::vector<Numbers> numbers;
  for (const std::vector<double> &row : rows)
    numbers.emplace_back(row.begin(), row.end());
  const std::vector<Numbers> vertices = exact_vertices(numbers);
  return vertices.empty() ? std::nullopt : std::optional(rounded(vertices).points);
}

Vertices vertices_of_intersection(const TextRows &rows)
{
  std::vector<Numbers> numbers(rows.size());
  std::transform(rows.begin(), rows.end(), numbers.begin(), numbers_of);
  const std::vector<Numbers> vertices = exact_vertices(numbers);
  if (vertices.empty())
    throw InputError(
        "the inequalities describe a set that is empty, flat or unbounded. Each row is "
        "b, then a, and means b + a·x ≥ 0.");
  return rounded(vertices);
}

Vertices points_with_weights(const TextRows &rows)
{
  std::vector<Numbers> points;
  for (const std::vector<std::string_view> &words : rows) {
    Numbers &point = points.emplace_back(numbers_of(words));
    const Rational weight = point.front();
    if (weight <= 0)
      throw InputError(format("row %d is a ray, so the set is unbounded. Give only vertices, whose "
                              "rows start with 1.",
                              points.size()));
    point.erase(point.begin());
    for (Rational &coordinate : point)
      coordinate /= weight;
  }
  return rounded(points);
}
} // namespace maeig::exact
