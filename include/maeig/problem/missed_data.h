#pragma once

#include <maeig/geometry/convex/detail_search.h>
#include <maeig/problem/convexity_checks.h>
#include <maeig/problem/estimate.h>
#include <maeig/problem/plan.h>
#include <maeig/problem/posed_problem.h>

namespace maeig
{
/// The error that no comparison of cycles shows: what the user's formulas do between the nodes.
template <int dim>
class MissedData
{
public:
  /// Its arguments must outlive it.
  MissedData(const Parameters &parameters, const PlacedDomain<dim> &domain,
             const PosedProblem<dim> &problem);

  /// Collective. Adds that error to the @p estimate, or warns if the @p plan makes none. If it is
  /// most of the error, returns its part next to each node of this rank.
  std::optional<Vector> add_to(std::optional<Estimate> &estimate, const PlacedNodes<dim> &nodes,
                               const Iterate &iterate, const Plan &plan, Notes &notes);

  /// From now on the level set is left out. That suits the lattice, which takes support points of
  /// the set itself, in many more directions than it has nodes at the boundary.
  void trust_the_boundary();

  /// Whether the Boundary values have a detail that these points of the boundary do not show.
  bool hides_boundary_values_from(const std::vector<Point<dim>> &points);

private:
  struct Assessment
  {
    /// Relative, as an Estimate is.
    double error = 0;
    /// For each node of this rank, the part of that error that lies next to it.
    std::vector<double> shares;
    /// On the first rank: the entry and the place of the largest part.
    std::string worst;
  };

  struct Datum
  {
    const char *entry;
    Habitat habitat;
    Expression formula;
    std::optional<DetailSearch<dim>> search = {};
  };
  class Survey;

  /// It takes no time if the formulas are plain. An error far below the @p target is not looked
  /// into.
  Assessment assess(const PlacedNodes<dim> &nodes, const Iterate &iterate, double target);

  /// Drops the formulas that are plain. Without a shape, the hull of the @p boundary stands for it.
  void prepare(const std::vector<Point<dim>> &boundary);

  const PlacedDomain<dim> &domain;
  const PosedProblem<dim> &problem;
  std::vector<Datum> data;
  /// From a frame in which the domain is round. Empty until it is prepared.
  std::optional<AffineMap<dim>> to_solver;
};

/// The Boundary values, if they are an affine function at the @p samples and between them.
template <int dim>
std::optional<AffineFunction<dim>>
affine_boundary_values(const Parameters &parameters, const PlacedDomain<dim> &domain,
                       const PosedProblem<dim> &problem, const DomainSamples<dim> &samples);
} // namespace maeig
