#pragma once

#include <maeig/geometry/convex/directions.h>
#include <maeig/geometry/level_sets/implicit_set.h>

namespace maeig
{
/// Points on the boundary of a set, among them one on each face however small, and the piece of the
/// formula that bounds the set at each.
template <int dim>
class Survey
{
public:
  struct PointOnPiece
  {
    Point<dim> point;
    unsigned int piece = 0;
  };

  /// Of the @p candidates, those that would cut the set are no pieces. Throws FacesNotFound if no
  /// piece is zero at some point.
  Survey(const ImplicitSet<dim> &set, const std::vector<Expression> &candidates);

  std::vector<ImplicitSet<dim>> pieces;
  std::vector<PointOnPiece> samples;
  /// The depth of the deepest face that is too small to keep.
  double neglected = 0;

private:
  void add_sample(const Point<dim> &point);

  /// How much nearer @p point is to @p piece than to the other pieces that have a sample.
  double lead_of(unsigned int piece, const Point<dim> &point) const;

  /// Looks between the samples, wherever @p piece comes close to the boundary.
  void seek_small_faces(const ImplicitSet<dim> &set, unsigned int piece);

  std::vector<bool> has_sample;
};

/// Points all over the boundary of @p set, on no axis or plane of symmetry.
template <int dim>
std::vector<Point<dim>> scattered_boundary_points(const ImplicitSet<dim> &set, unsigned int steps);

} // namespace maeig
