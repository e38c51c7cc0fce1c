// The polar body is the level set h < 1, and its tangent planes are the support points. Its reach
// in a direction is 1 over the length of the ray there, which Kelley's cutting planes bracket.
#include <maeig/base/per_dimension.h>
#include <maeig/geometry/convex/wedge.h>
#include <maeig/geometry/support/support_function.h>

#include <numeric>

namespace maeig
{
namespace
{
/// The length of the ray along the unit vector r is the least of h(r + t), over all t across r.
/// Where h is smooth, the method of Broyden, Fletcher, Goldfarb and Shanno finds that in a few
/// steps.
template <int dim>
class QuasiNewton
{
public:
  explicit QuasiNewton(const Tensor<1, dim> &direction) : normal(direction) {}

  /// Takes the part of the support point that is across the ray. Returns whether that still helps.
  bool step(const Tensor<1, dim> &miss)
  {
    constexpr unsigned int most_setbacks = 3;
    if (const Tensor<1, dim> change = miss - last_miss; move * change > 0) {
      const Tensor<2, dim> turn =
          AffineMap<dim>().matrix - outer_product(move, change) / (move * change);
      inverse = turn * inverse * transpose(turn) + outer_product(move, move) / (move * change);
    }
    setbacks += miss.norm() < 0.5 * least_miss ? 0 : 1;
    least_miss = std::min(least_miss, miss.norm());
    last_miss = miss;
    normal += move = -inverse * miss;
    return setbacks < most_setbacks && move.norm() < 2;
  }

  Tensor<1, dim> normal;

private:
  /// Of the Hessian, which in a round frame is about the identity.
  Tensor<2, dim> inverse = AffineMap<dim>().matrix;
  Tensor<1, dim> move;
  Tensor<1, dim> last_miss;
  double least_miss = HUGE_VAL;
  unsigned int setbacks = 0;
};

template <int dim>
class RayBracket
{
public:
  explicit RayBracket(const Ray<dim> &ray)
      : direction(ray.through / ray.through.norm()),
        wedge(ray.between ? Wedge<dim>(direction, *ray.between) : Wedge<dim>(direction))
  {
    // From a small simplex, cutting planes are as quick.
    if (!ray.between)
      newton = std::make_unique<QuasiNewton<dim>>(direction);
  }

  /// Newton's, or the normal of the simplex of known points through which the ray passes.
  Tensor<1, dim> question() const
  {
    const Tensor<1, dim> normal = newton ? newton->normal : Tensor<1, dim>(wedge.corner);
    return normal / normal.norm();
  }

  /// Takes the support point for that @p normal. Returns whether another would be of use.
  bool narrow(const Tensor<1, dim> &normal, const SupportPoint<dim> &found, const double tolerance)
  {
    least_gauge = std::max(least_gauge, direction * normal / (normal * found.x + found.slack));
    known[count++ % known.size()] = found.x;
    const bool was_newtons = newton != nullptr;
    if (newton) {
      const Tensor<1, dim> miss = found.x - (found.x * direction) * direction;
      if (miss.norm() + found.slack <= tolerance)
        return false;
      if (newton->step(miss))
        return true;
      newton.reset();
    }
    const double deep_enough = 1 + tolerance / 4;
    bool has_moved = was_newtons;
    for (std::size_t exchanges = 0; exchanges < known.size(); ++exchanges) {
      const Point<dim> &deepest =
          *std::max_element(known.begin(), known.end(), [&](const auto &a, const auto &b) {
            return a * wedge.corner < b * wedge.corner;
          });
      if (!(deepest * wedge.corner > deep_enough))
        break;
      wedge.exchange(deepest);
      has_moved = true;
    }
    constexpr unsigned int most_points = 200;
    return has_moved && count < most_points && wedge.height() > least_gauge * (1 + tolerance);
  }

  /// On the nearest supporting plane, which is far closer than the simplex where the body is round.
  Point<dim> exit() const { return Point<dim>(direction / least_gauge); }

private:
  Tensor<1, dim> direction;
  Wedge<dim> wedge;
  double least_gauge = 0;
  std::unique_ptr<QuasiNewton<dim>> newton;
  std::array<Point<dim>, 2 * dim> known{};
  unsigned int count = 0;
};

/// All rays take each step together.
template <int dim>
std::vector<Point<dim>> exits_of(const SupportFunction<dim> &h, const std::vector<Ray<dim>> &rays,
                                 double tolerance)
{
  tolerance = std::max(tolerance, h.formula ? 0 : 10 * h.noise());
  std::vector<RayBracket<dim>> brackets(rays.begin(), rays.end());
  std::vector<std::size_t> open(rays.size());
  std::iota(open.begin(), open.end(), 0);
  std::vector<Tensor<1, dim>> normals;
  while (!open.empty()) {
    normals.clear();
    for (const std::size_t k : open)
      normals.push_back(brackets[k].question());
    const std::vector<SupportPoint<dim>> found = h.points(normals, tolerance / 2);
    std::size_t kept = 0;
    for (std::size_t j = 0; j < open.size(); ++j)
      if (brackets[open[j]].narrow(normals[j], found[j], tolerance))
        open[kept++] = open[j];
    open.resize(kept);
  }
  std::vector<Point<dim>> points(rays.size());
  std::transform(brackets.begin(), brackets.end(), points.begin(),
                 std::mem_fn(&RayBracket<dim>::exit));
  return points;
}
} // namespace

template <int dim>
ConvexSet<dim> body_with_support(std::shared_ptr<const SupportFunction<dim>> h,
                                 const double tolerance)
{
  // Then a call of the host's function has some ten thousand directions.
  constexpr std::size_t task_factor = 8;
  return {[h, tolerance](const Point<dim> &x) { return exits_of<dim>(*h, {{x}}, tolerance)[0]; },
          [h](const Tensor<1, dim> &direction, const double slack) {
            return h->points({direction}, slack)[0];
          },
          {},
          {[h](const auto &directions, const double slack) { return h->points(directions, slack); },
           [h](const auto &rays, const double allowed) { return exits_of(*h, rays, allowed); },
           h->formula ? 1 : task_factor}};
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(body_with_support);
} // namespace maeig
