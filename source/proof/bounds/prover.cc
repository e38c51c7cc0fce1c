#include <maeig/base/activity.h>
#include <maeig/base/stopwatch.h>
#include <maeig/proof/bounds/prover.h>

namespace maeig
{
namespace
{
/// Rules of thumb. They decide the width and the time of a proof, and never whether it holds.
struct ProverTuning
{
  /// Per node at the boundary. With so many, the gap to a ball adds a third to the width.
  static constexpr double vertices_per_node = 16;
  /// Along edges, the gap is closed to this share of that on a ball.
  static constexpr double least_share_of_gap = 0.1;
  /// The iteration may add about this share to the width.
  static constexpr double share_of_iteration = 0.01;
  static constexpr unsigned int most_steps = 30;
  /// The gap of an outline widens the interval far less than this, so the rest is rounding.
  static constexpr double most_width_per_polytope = 20;
  /// Of lattices in a row.
  static constexpr unsigned int most_failures = 3;
};

/// Without a lower bound, it still tells how good the upper one is.
double width_of(const proof::Bounds &bounds)
{
  return (bounds.eigenvalue.lower ? bounds.eigenvalue : bounds.of_polytope).width();
}

std::string without_inclusion(const std::string &bound, const std::string &relation)
{
  return "there is no " + bound + ", since interval arithmetic cannot show that a polytope " +
         relation + " the domain. Write it without differences that cancel or divisions by zero";
}
} // namespace

template <int dim>
Prover<dim>::Prover(const Parameters &parameters, const Domain<dim> &given, const Team &team)
    : target(*parameters.refinement.bounds), domain(parameters, given), outline(domain.set, team),
      ladder(dim, target, parameters.refinement.maximum_unknowns)
{}

template <int dim>
std::optional<std::string> Prover<dim>::run(const Limits &limits,
                                            const std::function<void(const Proof<dim> &)> &report)
{
  const Activity activity("proving bounds");
  std::optional<std::string> objection;
  const auto must_stop = [&] { return best && (objection = limits.time()); };
  for (unsigned int failures = 0;;) {
    if (must_stop() || (best && (objection = limits.size(ladder.size()))))
      return objection;
    try {
      const Stopwatch clock;
      const std::optional<unsigned int> steps = solve(must_stop);
      if (!steps)
        return objection;
      Proof<dim> found = check();
      if (!found.bounds.eigenvalue.upper)
        return without_inclusion(best ? "narrower interval" : "bound", "lies in");
      found.steps = *steps;
      found.seconds = clock.seconds();
      best = found.bounds;
      report(found);
      if (width_of(*best) <= target)
        return best->eigenvalue.lower ? objection : without_inclusion("lower bound", "holds");
      if (best->eigenvalue.lower &&
          width_of(*best) > ProverTuning::most_width_per_polytope * best->of_polytope.width())
        return "rounding leaves the domain, as it is written, too uncertain. Move it to the "
               "origin, "
               "and write it without large numbers that cancel";
      ladder.climb(width_of(*best));
      failures = 0;
    } catch (const proof::Rejected &rejection) {
      if (++failures == ProverTuning::most_failures)
        return std::string(rejection.what()) + ". Ask for wider Bounds";
      ladder.climb(std::numeric_limits<double>::infinity());
    }
  }
}

template <int dim>
std::optional<unsigned int> Prover<dim>::solve(const std::function<bool()> &must_stop)
{
  const double vertices = ProverTuning::vertices_per_node * std::pow(ladder.size(), 1 - 1.0 / dim);
  outline.refine(vertices, ProverTuning::least_share_of_gap * mean_gap_of_a_ball(dim, vertices));
  roof = std::make_unique<WeightedRoof<dim>>(outline.hull, ladder.size(),
                                             ProverTuning::share_of_iteration * ladder.best_width(),
                                             roof.get(), outline.team);
  unsigned int steps = 0;
  while (steps < ProverTuning::most_steps && !roof->is_done()) {
    if (must_stop())
      return std::nullopt;
    roof->step();
    ++steps;
  }
  return steps;
}

template <int dim>
Proof<dim> Prover<dim>::check() const
{
  Proof<dim> found{{}, roof->certificate(), domain.body};
  domain.anchor(found.certificate, roof->lattice());
  found.bounds = proof::check(found.certificate, domain.body);
  found.nodes = found.certificate.n_nodes();
  found.vertices = found.certificate.points.size() - found.nodes;
  const auto rank = [](const proof::Bounds &bounds) {
    return std::pair(!bounds.eigenvalue.lower, width_of(bounds));
  };
  proof::require(!best || !found.bounds.eigenvalue.upper || rank(found.bounds) < rank(*best),
                 "finer lattices give no narrower interval");
  return found;
}

MAEIG_INSTANTIATE(class Prover);
} // namespace maeig
