#pragma once

#include <maeig/geometry/convex/convex_set.h>
#include <maeig/input/formulas/expression.h>
#include <maeig/parameters.h>

#include <mutex>

namespace maeig
{
inline constexpr const char *support_entry = "Domain/Support function";

/// The user's h, a formula or a function, for the body as it lies in a frame. Several threads may
/// ask at once.
template <int dim>
class SupportFunction
{
public:
  using Directions = std::vector<Tensor<1, dim>>;

  SupportFunction(const DomainParameters &domain, const AffineMap<dim> &frame);

  /// For directions of any length. Throws an InputError where it has no value.
  std::vector<double> values(const Directions &directions) const;

  /// Its gradients at unit @p directions. On a kink that is one of either side. Without a formula
  /// they come from differences, which are more exact if h @p is_piecewise_linear, and their slack
  /// may be more than the one allowed.
  std::vector<SupportPoint<dim>> points(const Directions &directions, double slack,
                                        bool is_piecewise_linear = false) const;

  /// How far those may lie from the body.
  double noise() const;

  /// The user's unit direction for one of the frame.
  Point<dim> for_the_user(const Tensor<1, dim> &direction) const
  {
    const Point<dim> q(direction * from_user);
    return q / q.norm();
  }

  const AffineMap<dim> frame;
  /// Empty for a function.
  const std::optional<Expression> formula;

private:
  std::vector<SupportPoint<dim>> by_differences(const Directions &directions, double slack,
                                                double step) const;

  const Tensor<2, dim> from_user;
  const SupportValues function;
  mutable std::mutex calling;
};

/// The body of @p h, which must be round in its frame, and have the origin well inside. Single rays
/// are found to that relative @p tolerance.
template <int dim>
ConvexSet<dim> body_with_support(std::shared_ptr<const SupportFunction<dim>> h, double tolerance);
} // namespace maeig
