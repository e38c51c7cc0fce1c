#pragma once

#include <maeig/geometry/convex/convex_set.h>
#include <maeig/numerics/analysis/measures.h>
#include <maeig/numerics/analysis/point_sampler.h>
#include <maeig/schemes/lattice/local_fit.h>
#include <maeig/schemes/lattice/smooth_roof.h>

namespace maeig
{
/// The solution on one lattice as a function of the frame, which vanishes on the boundary. Every
/// rank has all of it, as a copy.
template <int dim>
class LatticeFunction
{
public:
  /// It is −@p scale times the heights of the @p roof and their @p correction, which is for this
  /// rank's nodes and may be empty. Collective.
  LatticeFunction(const Roof<dim> &roof, std::vector<double> correction, double scale);

  /// Each thread needs its own. It is quickest for a point close to the last.
  class Reader
  {
  public:
    explicit Reader(const LatticeFunction &function) : function(function), walker(function.smooth)
    {}

    /// From a local fit where there is room for one, and else from the smooth roof. It has no
    /// error estimates.
    Evaluation<dim> operator()(const Point<dim> &x, Detail detail);

    /// Of the fit that this came from, or 0.
    unsigned int degree = 0;

  private:
    const LatticeFunction &function;
    typename SmoothRoof<dim>::Walker walker;
  };

  double at_node(const unsigned int node) const { return -scale * corrected[node]; }

  const Lattice<dim> &lattice() const { return *corrected.lattice; }

  double spacing() const { return std::pow(lattice().to_frame.determinant(), 1.0 / dim); }

  const SmoothRoof<dim> smooth;
  const double scale;

private:
  /// Of the highest degree first.
  const std::vector<LocalFit<dim>> &fits() const;

  Heights<dim> corrected;
};

/// Of the @p function plus a @p lift, on the @p set that its outline lies in. All is in the frame.
template <int dim>
Lowest<dim> lowest_point(const LatticeFunction<dim> &function, const AffineFunction<dim> &lift,
                         const ConvexSet<dim> &set);

/// What a comparison of two lattices does not show, relative to the size of the frame and of u.
struct UnseenErrors
{
  /// The widest gap of the outline, which both lattices may share.
  double gap = 0;
  double iteration = 0;
  /// Of the outermost nodes, which lie as good as at random.
  double noise = 0;
};

/// The @p fine function, with what the @p coarse one tells of its error. That one may be missing.
/// The result is a function of the frame too.
template <int dim>
LocalFunction<dim> from_two_lattices(std::shared_ptr<const LatticeFunction<dim>> fine,
                                     std::shared_ptr<const LatticeFunction<dim>> coarse,
                                     const UnseenErrors &unseen);
} // namespace maeig
