#include <maeig/geometry/directions.h>
#include <maeig/lattice/lattice_sizes.h>
#include <maeig/plan/prospects.h>

// Every constant here is fitted to times such as those of `benchmark.py --polytopes` and
// `--lattice`.
namespace maeig
{
LatticeProspect::LatticeProspect(const Parameters &parameters, const bool is_polytope,
                                 const std::optional<double> source_power)
    : power(parameters.dimension == 2 ? 0.55 : 0.85),
      error_after_a_second(parameters.dimension == 2 ? 1.5e-7
                           : is_polytope             ? 1e-4
                                                     : 2e-4),
      target(parameters.refinement.target_accuracy)
{
  // With a source the fits are trusted less, and the larger it is at the boundary, the more the
  // margin counts.
  if (source_power) {
    error_after_a_second *= 10 + 1000 * std::pow(4, -std::max(*source_power, 0.0));
    power = *source_power < 1 ? 1.3 : power;
  }
  LatticeSize largest{parameters.dimension, 0};
  while (LatticeSize{largest.dim, largest.level + 1}.nodes() <=
         parameters.refinement.maximum_unknowns)
    ++largest.level;
  const double nodes_per_second = largest.dim == 2 ? 25000 : 8000;
  best_error = error_after(largest.nodes() / nodes_per_second);
}

double LatticeProspect::error_after(const double seconds) const
{
  return std::max(error_after_a_second * std::pow(seconds, -1 / power), best_error);
}

double LatticeProspect::allowance() const
{
  // Where it misses the target, it is still better than other cells that would take this long.
  constexpr double longest_wait = 600;
  return reaches_target() ? 1 + 1.5 * std::pow(error_after_a_second / target, power) : longest_wait;
}

double FlagProspect::seconds(const double target) const
{
  const double per_flag = dim == 2 ? 0.003 + 0.009 / symmetries : 0.01 + 0.03 / symmetries;
  // Newton's method is slow on thin flags, and among many that are all different some are thin.
  const double crowding =
      std::max(has_thin_flags ? 3.0 : 1.0, flags / symmetries / (dim == 2 ? 200 : 50));
  const double per_digit = dim == 2 ? 1.6 : 1.4 + 1.6 / std::sqrt(symmetries);
  const double digits = std::max(std::log10((dim == 2 ? 1e-5 : 1e-4) / target), 0.0);
  return flags * per_flag * crowding * std::pow(per_digit, digits);
}

double seconds_per_unknown(const unsigned int dim, const Step &step,
                           const std::optional<FlagProspect> &flags)
{
  if (flags)
    return (dim == 2 ? 3e-6 : 1.6e-5) * (0.2 + 0.8 / flags->symmetries) *
           std::max(step.inner_iterations, 1U);
  return step.kind == StepKind::newton ? 8e-6 : 8e-7 * step.inner_iterations;
}

namespace
{
/// The share of the radius that polynomials of the highest degree miss, from its Chebyshev series
/// along lines across each boundary cell.
template <int dim>
double roughness(const Projection<dim> &project)
{
  constexpr unsigned int highest_degree = 8;
  constexpr unsigned int samples = 2 * highest_degree + 1;
  const auto tail_along = [&](Point<dim> x, const unsigned int axis) {
    std::array<double, samples> series{};
    const double end = x[axis];
    for (unsigned int i = 0; i < samples; ++i) {
      const double angle = M_PI * (i + 0.5) / samples;
      x[axis] = end * (1 + std::cos(angle)) / 2;
      const double radius = project(equiangular(x)).norm();
      for (unsigned int k = 0; k < samples; ++k)
        series[k] += radius * std::cos(k * angle);
    }
    double tail = 0;
    for (unsigned int k = highest_degree + 1; k < samples; ++k)
      tail += 2 * std::abs(series[k]) / series[0];
    return tail;
  };

  double largest = 0;
  for (unsigned int orthant = 0; orthant < (1U << dim); ++orthant)
    for (unsigned int normal = 0; normal < dim; ++normal)
      for (unsigned int step = 1; step < dim; ++step)
        for (const double across : {0.1, 0.5, 0.9}) {
          const unsigned int along = (normal + step) % dim;
          Point<dim> x;
          for (unsigned int axis = 0; axis < dim; ++axis)
            x[axis] = ((orthant >> axis & 1U) != 0 ? 1 : -1) *
                      (axis == normal || axis == along ? 1 : across);
          largest = std::max(largest, tail_along(x, along));
        }
  return largest;
}
} // namespace

template <int dim>
bool suits_a_mesh(const ConvexSet<dim> &set)
{
  // Superellipses pass up to an exponent of about 30, and superellipsoids from 1.8 to 6.
  constexpr double most_roughness = dim == 2 ? 1e-3 : 1e-4;
  constexpr double sharpest_bend = 0.03;
  return roughness(set.project) < most_roughness && set.least_radius() > sharpest_bend;
}

template bool suits_a_mesh(const ConvexSet<2> &);
template bool suits_a_mesh(const ConvexSet<3> &);
} // namespace maeig
