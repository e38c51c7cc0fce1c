#pragma once

#include <maeig/schemes/lattice/gap_sample.h>
#include <maeig/schemes/lattice/roof.h>

namespace maeig
{
/// An outline that is fine enough for some relative accuracy of λ, with what it lacks of its set.
/// That is measured when it is first asked for. All calls are collective.
template <int dim>
class SurveyedOutline : public Outline<dim>
{
public:
  SurveyedOutline(Outline<dim> rougher, double accuracy);

  /// That it would have at most for another @p accuracy.
  double vertices_for(double accuracy) const;

  /// The share by which λ on the set is below that of the @p roof, which is a solution on the
  /// outline. The @p influence is that of RoofIteration.
  Sampled excess_of(const Roof<dim> &roof, const std::vector<double> &influence);

  /// It must not be the whole set.
  const GapSample<dim> &gap();

  /// Of the set.
  const Sampled &volume();

  const double accuracy;

private:
  /// Of the gap on λ, if the set is a ball.
  double usual_effect() const;

  std::optional<GapSample<dim>> known_gap;
  std::optional<Sampled> known_volume;
};
} // namespace maeig
