#include <maeig/base/per_dimension.h>
#include <maeig/schemes/lattice/lattice_function.h>

namespace maeig
{
namespace
{
/// Of the local fits. The second needs fewer nodes, and so reaches nearer to the boundary.
constexpr unsigned int highest_degree = 5;
constexpr unsigned int lowest_degree = 3;

/// The error at a point from the differences of two lattices there: in u or its gradient, and in
/// the next derivative, since the first may vanish by chance. Fitted to the cases of
/// tests/benchmark/sample_estimates.py with the seed 0.
struct DifferenceEstimate
{
  double operator()(const double difference, const double next, const double spacings_inside,
                    const unsigned int least_degree, const unsigned int dim) const
  {
    const double factor = least_degree == 0 ? near_the_boundary
                          : least_degree < highest_degree
                              ? with_a_fit
                              : std::min(with_a_fit, extrapolated(dim) / spacings_inside);
    return factor * (difference + reach * next);
  }

  double near_the_boundary;
  double with_a_fit;
  /// What extrapolation leaves falls with the distance from the boundary.
  PerDimension<double> extrapolated;
  /// In spacings.
  double reach;
  /// On the error that the iteration leaves.
  PerDimension<double> per_iteration;
};

constexpr DifferenceEstimate estimate_of_u{0.65, 0.3, {1.2, 2.4, 2.4}, 4, {0.1, 0.35, 0.35}};
constexpr DifferenceEstimate estimate_of_gradient{
    1.8, 0.85, {5.4, 12, 12}, 1.7, {0.15, 0.25, 0.25}};

/// Without a coarser lattice, a difference is taken as this multiple of h² D²u.
constexpr double difference_without_comparison = 0.1;
} // namespace

template <int dim>
LatticeFunction<dim>::LatticeFunction(const Roof<dim> &roof, std::vector<double> correction,
                                      const double scale)
    : smooth(roof), scale(scale), corrected(roof.heights)
{
  correction.resize(roof.own.size());
  correction = roof.team.joined(std::move(correction));
  typename SmoothRoof<dim>::Walker walker(smooth);
  for (unsigned int node = 0; node < correction.size(); ++node) {
    if (!smooth.is_visible(node)) {
      walker.height_over(node);
      correction[node] =
          walker.mean_of([&](const unsigned int other) { return correction[other]; });
    }
    corrected.set(node, corrected[node] + correction[node]);
  }
}

/// All lattices of a dimension are similar.
template <int dim>
const std::vector<LocalFit<dim>> &LatticeFunction<dim>::fits() const
{
  static const std::vector<LocalFit<dim>> known{{lattice(), highest_degree},
                                                {lattice(), lowest_degree}};
  return known;
}

template <int dim>
Evaluation<dim> LatticeFunction<dim>::Reader::operator()(const Point<dim> &x, const Detail detail)
{
  const Lattice<dim> &lattice = function.lattice();
  const Point<dim> place(lattice.from_frame * (x - lattice.to_frame.offset));

  for (std::size_t k = 0; detail != Detail::rough && k < function.fits().size(); ++k)
    if (const auto fit = function.fits()[k](function.corrected, place)) {
      degree = function.fits()[k].degree;
      return mapped(*fit, lattice.from_frame, -function.scale);
    }
  degree = 0;
  Evaluation<dim> height{walker(x), {}};
  // On the boundary, u is known.
  height.u += std::min(height.u, walker.mean_of([&](const unsigned int node) {
    return function.corrected[node] - function.smooth.heights[node];
  }));
  height.u = std::max(height.u, 0.0);
  if (detail == Detail::full)
    height.hessian = -transpose(lattice.from_frame) * walker.mean_of([&](const unsigned int node) {
      return function.smooth.curvature_at(node);
    }) * lattice.from_frame;
  return mapped(height, AffineMap<dim>().matrix, -function.scale);
}

template <int dim>
Lowest<dim> lowest_point(const LatticeFunction<dim> &function, const AffineFunction<dim> &lift,
                         const ConvexSet<dim> &set)
{
  const Lattice<dim> &lattice = function.lattice();
  Lowest<dim> lowest{HUGE_VAL, {}};
  for (unsigned int node = 0; node < lattice.n_nodes(); ++node)
    if (const Point<dim> x = lattice.to_frame(lattice.point(node));
        function.at_node(node) + lift(x) < lowest.value)
      lowest = {function.at_node(node) + lift(x), x};
  typename LatticeFunction<dim>::Reader reader(function);
  constexpr unsigned int newton_steps = 4;
  Point<dim> x = lowest.x;
  for (unsigned int step = 0; step <= newton_steps; ++step) {
    const Evaluation<dim> here = reader(x, Detail::full);
    if (here.u + lift(x) < lowest.value || (step == newton_steps && reader.degree > 0))
      lowest = {here.u + lift(x), x};
    const Tensor<1, dim> change = -invert(here.hessian) * (here.gradient + lift.slope);
    // On a ridge, or next to the boundary, the paraboloid is no guide.
    if (!(change.norm() < 2 * function.spacing()) || lattice.outline->depth(x + change) < 0)
      break;
    x += change;
  }
  if (const double slope = lift.slope.norm(); slope > 0)
    if (const Point<dim> end = set.support_points({-lift.slope / slope}, 1e-10)[0].x;
        lift(end) <= lowest.value)
      return {lift(end), end};
  return lowest;
}

template <int dim>
LocalFunction<dim> from_two_lattices(std::shared_ptr<const LatticeFunction<dim>> fine,
                                     std::shared_ptr<const LatticeFunction<dim>> coarse,
                                     const UnseenErrors &unseen)
{
  using Reader = typename LatticeFunction<dim>::Reader;
  return [fine, coarse, unseen, on_fine = Reader(*fine),
          on_coarse = coarse ? std::optional<Reader>(*coarse)
                             : std::nullopt](const Point<dim> &x, const Demand demand) mutable {
    Evaluation<dim> found = on_fine(x, demand.detail);
    const double h = fine->spacing();
    // Of the values, the gradients and the Hessians.
    const double usual = difference_without_comparison * found.hessian.norm();
    std::array<double, 3> differences{h * h * usual, h * usual, usual};
    unsigned int least_degree = 0;
    if (on_coarse && (on_fine.degree > 0 || demand.detail == Detail::full)) {
      const Evaluation<dim> other = (*on_coarse)(x, demand.detail);
      const Evaluation<dim> change{{found.u - other.u, found.gradient - other.gradient},
                                   found.hessian - other.hessian};
      differences = {std::abs(change.u), change.gradient.norm(), change.hessian.norm()};
      least_degree =
          on_fine.degree == 0 ? 0 : std::max(std::min(on_fine.degree, on_coarse->degree), 1U);
      if (on_fine.degree == highest_degree && on_coarse->degree > 0) {
        const double share = 1 / (power_of(coarse->spacing() / h, 2) - 1);
        found.u += share * change.u;
        found.gradient += share * change.gradient;
        found.hessian += share * change.hessian;
      }
    }
    const double depth = -fine->at_node(fine->smooth.heights.top);
    // About the distance from the boundary, since u is convex and the frame is round.
    const double inside = depth > 0 ? std::abs(found.u) / depth : 0;
    found.u_error =
        estimate_of_u(differences[0], h * differences[1], inside / h, least_degree, dim) +
        (estimate_of_u.per_iteration(dim) * unseen.iteration + unseen.gap + unseen.noise) * depth;
    found.gradient_error =
        estimate_of_gradient(differences[1], h * differences[2], inside / h, least_degree, dim) +
        (estimate_of_gradient.per_iteration(dim) * unseen.iteration + unseen.gap + unseen.noise) *
            depth / (inside + h);
    return NearSample<dim>{found, 0};
  };
}

MAEIG_INSTANTIATE_TO_4D(class LatticeFunction);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(lowest_point);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(from_two_lattices);
} // namespace maeig
