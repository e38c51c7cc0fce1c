#pragma once

#include <maeig/geometry/convex_set.h>
#include <maeig/geometry/hull.h>

namespace maeig
{
/// A number that was found by sampling, and a bound on its error that rarely fails.
struct Sampled
{
  double value = 0;
  double error = 0;
};

/// A polytope inside a convex set, whose vertices are support points of the set. The gap in a
/// direction is how much farther the set reaches there.
template <int dim>
class Outline
{
public:
  /// A rough one, unless its @p vertices are given.
  explicit Outline(const ConvexSet<dim> &set, const std::vector<Point<dim>> &vertices = {});

  /// Adds vertices where the gap is the widest, until there are about @p count or it is far below
  /// that of a ball with so many. A polytope that has no more is taken whole.
  void refine(double count);

  /// Whether it is the set itself.
  bool is_whole() const;

  /// Of the set, from rays through each face.
  Sampled volume() const;

  /// Gives the weight of a unit direction, in which the polytope has the given reach.
  using Weight = std::function<double(const Tensor<1, dim> &, double reach)>;

  /// The integral of the gap over all unit directions, from about @p directions of them.
  Sampled weighted_gap(const Weight &weight, double directions) const;

  Hull<dim> hull;

private:
  struct Candidate
  {
    Point<dim> x;
    double gap;
    unsigned int plane;
  };

  /// Those of @p candidates whose gap is above @p level and that no other makes needless.
  std::vector<Point<dim>> chosen(std::vector<Candidate> candidates, double level,
                                 double most) const;

  ConvexSet<dim> set;
};
} // namespace maeig
