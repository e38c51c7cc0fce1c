#include <maeig/base/impatience.h>
#include <maeig/base/per_dimension.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/geometry/convex/directions.h>
#include <maeig/geometry/support/support_function.h>
#include <maeig/input/parameters/formula.h>

#include <numeric>

namespace maeig
{
namespace
{
/// Rules of thumb. They decide how often a gradient has to be tried again; its slack is measured.
struct DifferenceTuning
{
  /// The step, over the cube root of the rounding of h.
  static constexpr double step = 0.3;
  static constexpr double step_if_piecewise_linear = 1e-3;
  /// Where h is too sharply curved for a step, the next is so much smaller, down to the last.
  static constexpr double shrinking = 8;
  static constexpr double last_step = 1e-2;
  /// From a kink, the centre moves aside by so many steps.
  static constexpr double aside = 8;
  /// Third and fourth differences up to this multiple of the rounding show no kink.
  static constexpr double roughness = 100;
};

/// Along no axis or diagonal, and so on no usual kink.
template <int dim>
Tensor<1, dim> off_the_kinks()
{
  Tensor<1, dim> direction;
  for (unsigned int axis = 0; axis < dim; ++axis)
    direction[axis] = std::sin(1.0 + 2.7 * axis);
  return direction;
}

/// Five points in a row along each axis across a direction. h is of degree 1, which gives the rest
/// of its gradient.
template <int dim>
struct Stencil
{
  static constexpr std::size_t size = 1 + 4 * (dim - 1);

  explicit Stencil(const Tensor<1, dim> &direction)
      : centre(direction / direction.norm()), axes(across(centre))
  {}

  void add_directions(const double step, std::vector<Tensor<1, dim>> &directions) const
  {
    directions.push_back(centre);
    for (const Tensor<1, dim> &axis : axes)
      for (const double count : {1, -1, 2, -2})
        directions.push_back(centre + count * step * axis);
  }

  /// Differences across a kink would give a point outside the body, so then there is none.
  std::optional<Point<dim>> gradient(const double *h, const double step,
                                     const double rounding) const
  {
    Point<dim> x(h[0] * centre);
    for (unsigned int k = 0; k + 1 < dim; ++k) {
      const double *row = h + 1 + 4 * k;
      const double third = row[2] - row[3] - 2 * (row[0] - row[1]);
      const double fourth = row[2] + row[3] - 4 * (row[0] + row[1]) + 6 * h[0];
      if (std::abs(third) + std::abs(fourth) > DifferenceTuning::roughness * rounding)
        return std::nullopt;
      x += (row[0] - row[1] - third / 6) / (2 * step) * axes[k];
    }
    return x;
  }

  Tensor<1, dim> centre;
  std::array<Tensor<1, dim>, dim - 1> axes;
};

template <int dim>
double usual_step(const AffineMap<dim> &frame)
{
  return DifferenceTuning::step * std::cbrt(frame.rounding_error());
}
} // namespace

template <int dim>
SupportFunction<dim>::SupportFunction(const DomainParameters &domain, const AffineMap<dim> &frame)
    : frame(frame), formula(domain.support_values
                                ? std::nullopt
                                : std::optional(Formula(support_entry, domain.support_function, dim)
                                                    .expression.without_repeats())),
      from_user(invert(frame.matrix)), function(domain.support_values)
{}

template <int dim>
double SupportFunction<dim>::noise() const
{
  return frame.rounding_error() * (formula ? 10 : 1 / usual_step(frame));
}

template <int dim>
std::vector<double> SupportFunction<dim>::values(const Directions &directions) const
{
  Impatience::heed();
  std::vector<double> coordinates(dim * directions.size());
  for (std::size_t k = 0; k < directions.size(); ++k)
    (directions[k] * from_user).unroll(&coordinates[dim * k], &coordinates[dim * k] + dim);
  std::vector<double> h(directions.size());
  if (formula) {
    for (std::size_t k = 0; k < h.size(); ++k)
      h[k] = formula->evaluate(&coordinates[dim * k]);
  } else if (!h.empty()) {
    const std::lock_guard guard(calling);
    h = function(coordinates);
  }
  if (h.size() != directions.size())
    throw InputError(support_entry,
                     format("it gives %d values for %d directions. Give one for each.", h.size(),
                            directions.size()));
  for (std::size_t k = 0; k < h.size(); ++k) {
    if (!std::isfinite(h[k]))
      throw InputError(support_entry,
                       format("it is not finite in the direction %s. That of a bounded body has a "
                              "value in every direction.",
                              point_text(for_the_user(directions[k]))));
    for (unsigned int axis = 0; axis < dim; ++axis)
      h[k] -= frame.offset[axis] * coordinates[dim * k + axis];
  }
  return h;
}

template <int dim>
std::vector<SupportPoint<dim>> SupportFunction<dim>::points(const Directions &directions,
                                                            const double slack,
                                                            const bool is_piecewise_linear) const
{
  const double step =
      is_piecewise_linear ? DifferenceTuning::step_if_piecewise_linear : usual_step(frame);
  if (!formula)
    return by_differences(directions, slack, step);
  // Exactly on a kink, the terms of a formula may each take another side.
  static const Tensor<1, dim> nudge = 4e-15 * off_the_kinks<dim>();
  std::vector<SupportPoint<dim>> found(directions.size());
  for (std::size_t k = 0; k < found.size(); ++k) {
    Point<dim> q = for_the_user(directions[k] + nudge);
    Point<dim> x;
    const double h = formula->differentiate(&q[0], &x[0]);
    found[k] = std::isfinite(h + x.square())
                   ? SupportPoint<dim>{Point<dim>(from_user * (x - frame.offset))}
                   : by_differences({directions[k]}, slack, step)[0];
  }
  return found;
}

/// Each round asks for all directions that are still open at once: first around the direction
/// itself, then on either side of it, and then again with a smaller step.
template <int dim>
std::vector<SupportPoint<dim>> SupportFunction<dim>::by_differences(const Directions &directions,
                                                                    const double slack,
                                                                    double step) const
{
  const double rounding = frame.rounding_error();
  const double allowed = std::max(slack, 10 * rounding / step);
  std::vector<SupportPoint<dim>> found(directions.size(), {{}, HUGE_VAL});
  std::vector<double> reaches;
  std::vector<std::size_t> open(directions.size());
  std::iota(open.begin(), open.end(), 0);
  for (unsigned int round = 0;
       !open.empty() && step > DifferenceTuning::last_step * usual_step(frame); ++round) {
    const bool is_aside = round % 2 == 1;
    std::vector<Stencil<dim>> stencils;
    for (const std::size_t k : open)
      if (!is_aside)
        stencils.emplace_back(directions[k]);
      else
        for (const Tensor<1, dim> &axis : across(directions[k] + 0.2 * off_the_kinks<dim>()))
          for (const double sign : {1, -1})
            stencils.emplace_back(directions[k] + sign * DifferenceTuning::aside * step *
                                                      (axis + 0.3 * off_the_kinks<dim>()));
    Directions asked;
    asked.reserve(stencils.size() * Stencil<dim>::size);
    for (const Stencil<dim> &stencil : stencils)
      stencil.add_directions(step, asked);
    const std::vector<double> h = values(asked);
    for (std::size_t s = 0; s < stencils.size(); ++s) {
      const std::size_t k = open[s / (stencils.size() / open.size())];
      if (round == 0)
        reaches.push_back(h[s * Stencil<dim>::size]);
      if (const auto x = stencils[s].gradient(&h[s * Stencil<dim>::size], step, rounding))
        if (const double own = reaches[k] - directions[k] * *x; own < found[k].slack)
          found[k] = {*x, std::max(own, 0.0)};
    }
    open.erase(std::remove_if(open.begin(), open.end(),
                              [&](const std::size_t k) { return found[k].slack <= allowed; }),
               open.end());
    step /= is_aside ? DifferenceTuning::shrinking : 1;
  }
  for (const std::size_t k : open)
    found[k].slack = std::min(found[k].slack, std::abs(reaches[k]));
  return found;
}

MAEIG_INSTANTIATE_TO_4D(class SupportFunction);
} // namespace maeig
