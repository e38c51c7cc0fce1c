#include <maeig/geometry/convex/wedge.h>
#include <maeig/geometry/level_sets/ray_caster.h>
#include <maeig/geometry/level_sets/searches.h>
#include <maeig/geometry/level_sets/survey.h>

namespace maeig
{
namespace
{
/// Kelley's method. Tangent planes enclose the set; the ray to their farthest corner gives a point
/// of the set and a further plane. That brackets the answer, and needs no smoothness.
template <int dim>
class CuttingPlanes
{
public:
  /// Rounding moves the boundary by up to @p noise.
  CuttingPlanes(std::shared_ptr<const RayCaster<dim>> set, const double noise)
      : set(std::move(set)), noise(noise)
  {}

  SupportPoint<dim> operator()(const Tensor<1, dim> &direction, const double slack)
  {
    if (const auto quick = from_the_last_wedge(direction, std::max(slack, noise)))
      return *quick;
    SupportPoint<dim> found = search(direction, std::max(slack, noise), true);
    if (found.slack > std::max(slack, noise)) {
      // A formula can be right and yet lose its derivatives to rounding.
      tangents.clear();
      found = search(direction, std::max(slack, noise), false);
      last_wedge.reset();
    }
    return found;
  }

private:
  using Tangent = typename RayCaster<dim>::Tangent;

  /// Where the boundary is smooth, d close tangents tell how a point moves with its normal. So
  /// Newton's method finds d others around the @p direction, which bracket the answer.
  std::optional<SupportPoint<dim>> from_the_last_wedge(const Tensor<1, dim> &direction,
                                                       const double slack)
  {
    constexpr unsigned int most_steps = 3;
    /// Normals that are farther apart lie across an edge, or are no guide for the direction.
    constexpr double widest_angle = 0.15;
    for (unsigned int step = 0; last_wedge; ++step) {
      std::array<Tangent, dim> &wedge = *last_wedge;
      Tensor<2, dim> planes;
      Tensor<2, dim> points;
      SupportPoint<dim> best{wedge[0].x};
      double angle = 0;
      for (unsigned int k = 0; k < dim; ++k) {
        planes[k] = wedge[k].plane - (k > 0 ? wedge[0].plane : Tensor<1, dim>());
        points[k] = wedge[k].x - (k > 0 ? wedge[0].x : Point<dim>());
        best.x = direction * (wedge[k].x - best.x) > 0 ? wedge[k].x : best.x;
        angle = std::max(angle, (wedge[k].plane / wedge[k].plane.norm() - direction).norm());
      }
      // The first is the height of the corner, and the others are parts of it.
      const Tensor<2, dim> to_shares = invert(planes);
      const Tensor<1, dim> shares = direction * to_shares;
      double rest = shares[0];
      bool is_surrounded = true;
      for (unsigned int k = 1; k < dim; ++k)
        is_surrounded = is_surrounded && shares[k] >= 0 && (rest -= shares[k]) >= 0;
      best.slack = shares[0] - direction * best.x;
      if (is_surrounded && std::abs(best.slack) <= slack)
        return SupportPoint<dim>{best.x, std::max(best.slack, 0.0)};
      if (step == most_steps || !(angle < widest_angle))
        break;

      // Normals at an angle α from the direction leave the radius of curvature times α² open.
      const Tensor<2, dim> to_point = to_shares * points;
      const auto point_for = [&](const Tensor<1, dim> &normal) {
        return Point<dim>(normal * to_point / (normal * to_shares)[0]);
      };
      const Point<dim> centre = point_for(direction);
      const std::array<Tensor<1, dim>, dim> spokes = spokes_around(direction);
      double radius = 0;
      for (const Tensor<1, dim> &spoke : spokes)
        radius += std::abs(spoke * (point_for(direction + 1e-3 * spoke) - centre)) / (1e-3 * dim);
      const double opening = std::min(std::sqrt(0.6 * slack / radius), widest_angle / 4);
      for (unsigned int k = 0; k < dim; ++k)
        if (const auto found =
                set->tangent_near(point_for(direction + opening * spokes[k]), slack / 4))
          remember(wedge[k] = *found);
        else
          return std::nullopt;
    }
    return std::nullopt;
  }

  /// Keeps the tangents of the @p wedge, if they are all known.
  void note(const Wedge<dim> &wedge)
  {
    last_wedge.emplace();
    for (unsigned int k = 0; k < dim; ++k) {
      const auto found = std::find_if(tangents.begin(), tangents.end(),
                                      [&](const Tangent &t) { return t.plane == wedge.planes[k]; });
      if (found == tangents.end())
        return last_wedge.reset();
      (*last_wedge)[k] = *found;
    }
  }

  SupportPoint<dim> search(const Tensor<1, dim> &direction, const double slack,
                           const bool trusts_derivatives)
  {
    constexpr unsigned int most_rays = 80;
    Wedge<dim> wedge(direction);
    SupportPoint<dim> best{{}, 1};
    for (const Tangent &tangent : tangents)
      best.x = direction * (tangent.x - best.x) > 0 ? tangent.x : best.x;
    for (unsigned int ray = 0; ray < most_rays; ++ray) {
      enclose(wedge);
      // A corner below a point of the set shows that some plane is wrong.
      const double lead = wedge.height() - direction * best.x;
      if (!(lead > -slack))
        break;
      if ((best.slack = std::max(lead, 0.0)) <= slack)
        break;
      std::optional<Tangent> tangent =
          trusts_derivatives ? set->tangent_near(wedge.corner, slack / 4) : std::nullopt;
      const Point<dim> x =
          tangent ? tangent->x : set->exit_near(wedge.corner, 2 * lead, slack / 10);
      best.x = direction * (x - best.x) > 0 ? x : best.x;
      if (trusts_derivatives && !tangent)
        tangent = by_formula(x, slack);
      remember(tangent ? *tangent : by_differences(x));
    }
    note(wedge);
    return best;
  }

  /// Lowers the corner until no known plane cuts it off.
  void enclose(Wedge<dim> &wedge) const
  {
    for (std::size_t exchanges = 0; exchanges < tangents.size(); ++exchanges) {
      const Tangent *deepest = nullptr;
      double depth = 1 + noise / 4;
      for (const Tangent &tangent : tangents)
        if (const double level = tangent.plane * wedge.corner; level > depth) {
          depth = level;
          deepest = &tangent;
        }
      if (deepest == nullptr)
        return;
      wedge.exchange(deepest->plane);
    }
  }

  void remember(const Tangent &tangent)
  {
    constexpr std::size_t capacity = 24;
    if (tangents.size() < capacity)
      tangents.push_back(tangent);
    else
      tangents[oldest++ % capacity] = tangent;
  }

  /// At a point less than @p slack inside. Nothing where the formula jumps, ends or has no slope.
  std::optional<Tangent> by_formula(const Point<dim> &x, const double slack) const
  {
    const auto [value, slope] = set->differentiate(x);
    const double rise = slope * x;
    if (std::isnormal(rise) && std::abs(value) < slack * rise)
      return Tangent{x, slope / (rise - value)};
    return std::nullopt;
  }

  /// From rays alone. Differences across a kink give no tangent, so the point steps aside from it.
  Tangent by_differences(Point<dim> x)
  {
    constexpr unsigned int attempts = 6;
    const double step = 0.03 * std::sqrt(noise);
    const auto gauge = [&](const Point<dim> &y) {
      return y.norm() / set->exit_near(y, 2 * step, 1e-15).norm();
    };
    Tensor<1, dim> plane;
    for (unsigned int attempt = 0; attempt < attempts; ++attempt) {
      const double level = gauge(x);
      x /= level;
      plane = x / x.square();
      double bend = 0;
      const auto sideways = across<dim>(x);
      for (const Tensor<1, dim> &axis : sideways) {
        const double ahead = gauge(x + step * axis);
        const double behind = gauge(x - step * axis);
        plane += (ahead - behind) / (2 * step) * axis;
        bend += ahead + behind - 2;
      }
      if (bend < 1e-5 * std::pow(4, attempt) * step || attempt + 1 == attempts)
        break;
      for (const Tensor<1, dim> &axis : sideways)
        x += 4 * step * std::sin(++sidesteps * 2.4) * axis;
    }
    return {x, plane};
  }

  std::shared_ptr<const RayCaster<dim>> set;
  double noise;
  std::vector<Tangent> tangents;
  std::optional<std::array<Tangent, dim>> last_wedge;
  std::size_t oldest = 0;
  unsigned int sidesteps = 0;
};
} // namespace

template <int dim>
ConvexSet<dim> with_support_points(const ImplicitSet<dim> &given)
{
  const auto set = std::make_shared<const RayCaster<dim>>(given);
  // Most rays come from a face of a fine polytope in the set.
  const auto project = [set](const Point<dim> &x) {
    const Point<dim> start = x.norm() > 0.3 && x.norm() < 3 ? x : x / x.norm();
    const auto tangent = set->tangent_near(start, 1e-12);
    return tangent ? tangent->x : set->exit_near(start, 2e-3, 1e-12);
  };
  return {project,
          CuttingPlanes<dim>(set, 1e-12 + 10 * given.frame.rounding_error() + given.noise)};
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(with_support_points);
} // namespace maeig
