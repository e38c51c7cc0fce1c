#include <maeig/base/per_dimension.h>
#include <maeig/geometry/convex/directions.h>
#include <maeig/proof/bounds/noted_support.h>

namespace maeig
{
namespace
{
/// Several times that of the check, whose axes are others.
constexpr double step_of_differences = 2e-7;
} // namespace

template <int dim>
NotedSupport<dim>::NotedSupport(const DomainParameters &domain, const AffineMap<dim> &frame,
                                const double accuracy)
    : h(domain, frame), accuracy(std::max({accuracy, 10 * step_of_differences,
                                           10 * frame.rounding_error() / step_of_differences}))
{}

template <int dim>
std::array<double, dim> NotedSupport<dim>::key_of(const Point<dim> &point)
{
  std::array<double, dim> key{};
  point.unroll(key.begin(), key.end());
  return key;
}

template <int dim>
double NotedSupport<dim>::width_at(const Tensor<1, dim> &direction) const
{
  std::vector<Tensor<1, dim>> around{direction};
  for (unsigned int axis = 0; axis < dim; ++axis)
    for (const double step : {step_of_differences, -step_of_differences})
      around.push_back(direction + step * Point<dim>::unit_vector(axis));
  const std::vector<double> values = h.values(around);
  double width = 0;
  for (unsigned int axis = 0; axis < dim; ++axis)
    width = std::max(width, values[2 * axis + 1] + values[2 * axis + 2] - 2 * values[0]);
  return width / step_of_differences;
}

template <int dim>
SupportPoint<dim> NotedSupport<dim>::find(const Tensor<1, dim> &direction)
{
  std::pair best{width_at(direction), direction};
  for (double aside = 4 * step_of_differences; best.first > accuracy && aside < 0.3; aside *= 2) {
    const Tensor<1, dim> moved = direction + aside * askew<dim>(std::log(aside))[dim - 1];
    if (const double width = width_at(moved / moved.norm()); width < best.first)
      best = {width, moved / moved.norm()};
  }
  const SupportPoint<dim> found = h.points({best.second}, 0)[0];
  const std::lock_guard guard(noting);
  // Which of several is kept must not depend on the order of the threads.
  auto &kept = normals.try_emplace(key_of(found.x), best).first->second;
  if (std::pair(best.first, key_of(Point<dim>(best.second))) <
      std::pair(kept.first, key_of(Point<dim>(kept.second))))
    kept = best;
  return found;
}

MAEIG_INSTANTIATE(class NotedSupport);
} // namespace maeig
