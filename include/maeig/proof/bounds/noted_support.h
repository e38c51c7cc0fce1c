#pragma once

#include <maeig/geometry/support/support_function.h>

#include <map>

namespace maeig
{
/// Finds support points that a proof can confirm. It does that by differences of h, so their
/// directions have to keep away from its kinks, and have to be remembered.
template <int dim>
class NotedSupport
{
public:
  /// Differences are to place each point to within that @p accuracy.
  NotedSupport(const DomainParameters &domain, const AffineMap<dim> &frame, double accuracy);

  /// For a direction close to the given one. Several threads may ask at once.
  SupportPoint<dim> find(const Tensor<1, dim> &direction);

  /// Of a point that was found.
  Tensor<1, dim> normal_at(const Point<dim> &point) const
  {
    return normals.at(key_of(point)).second;
  }

private:
  static std::array<double, dim> key_of(const Point<dim> &point);

  /// Of the box that differences around the @p direction leave for its support point.
  double width_at(const Tensor<1, dim> &direction) const;

  const SupportFunction<dim> h;
  const double accuracy;
  std::mutex noting;
  /// With that width.
  std::map<std::array<double, dim>, std::pair<double, Tensor<1, dim>>> normals;
};
} // namespace maeig
