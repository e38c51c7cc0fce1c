#include <maeig/level_sets/ray_caster.h>
#include <maeig/level_sets/support_search.h>
#include <maeig/level_sets/survey.h>

namespace maeig
{
namespace
{
/// Stays accurate when the rows are nearly equal.
template <int dim>
double determinant_of_close_rows(Tensor<2, dim> rows)
{
  for (unsigned int k = 1; k < dim; ++k)
    rows[k] -= rows[0];
  return determinant(rows);
}

/// d planes a·x = 1 whose normals surround a direction, so that nothing between them is farther in
/// that direction than their corner.
template <int dim>
class Wedge
{
public:
  /// One that holds any round set.
  explicit Wedge(const Tensor<1, dim> &direction) : direction(direction)
  {
    constexpr double distance = 16;
    const auto sideways = across(direction);
    for (unsigned int k = 0; k < dim; ++k) {
      const double angle = 2 * M_PI * k / dim;
      planes[k] =
          (direction + std::cos(angle) * sideways.front() + std::sin(angle) * sideways.back()) /
          distance;
    }
    find_corner();
  }

  /// Takes in a @p plane that cuts off the corner: a step of the dual simplex method.
  void exchange(const Tensor<1, dim> &plane)
  {
    const double sign = determinant_of_close_rows(planes) > 0 ? 1 : -1;
    const auto share_of = [&](const unsigned int k, const Tensor<1, dim> &vector) {
      Tensor<2, dim> rows = planes;
      rows[k] = vector;
      return sign * determinant_of_close_rows(rows);
    };
    unsigned int leaving = 0;
    double least = std::numeric_limits<double>::infinity();
    for (unsigned int k = 0; k < dim; ++k)
      if (const double share = share_of(k, plane); share > 0)
        if (const double ratio = share_of(k, direction / height()) / share; ratio < least) {
          least = ratio;
          leaving = k;
        }
    planes[leaving] = plane;
    find_corner();
  }

  double height() const { return direction * corner; }

  Point<dim> corner;

private:
  void find_corner()
  {
    if constexpr (dim == 2)
      corner = Point<2>(cross_product_2d(planes[1] - planes[0]));
    else
      corner = Point<3>(cross_product_3d(planes[1] - planes[0], planes[2] - planes[0]));
    corner /= corner * planes[0];
  }

  Tensor<1, dim> direction;
  Tensor<2, dim> planes;
};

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
    SupportPoint<dim> found = search(direction, std::max(slack, noise), true);
    if (found.slack > std::max(slack, noise)) {
      // A formula can be right and yet lose its derivatives to rounding.
      tangents.clear();
      found = search(direction, std::max(slack, noise), false);
    }
    return found;
  }

private:
  struct Tangent
  {
    Point<dim> x;
    Tensor<1, dim> plane;
  };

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
      const Point<dim> x = set->exit_near(wedge.corner, 2 * lead, slack / 10);
      best.x = direction * (x - best.x) > 0 ? x : best.x;
      const std::optional<Tangent> tangent =
          trusts_derivatives ? by_formula(x, slack) : std::nullopt;
      remember(tangent ? *tangent : by_differences(x));
    }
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
    constexpr std::size_t capacity = 40;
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
    return set->exit_near(x.norm() > 0.3 && x.norm() < 3 ? x : x / x.norm(), 2e-3, 1e-12);
  };
  return {project, CuttingPlanes<dim>(set, 1e-12 + 10 * given.frame.rounding_error())};
}

template ConvexSet<2> with_support_points(const ImplicitSet<2> &);
template ConvexSet<3> with_support_points(const ImplicitSet<3> &);
} // namespace maeig
