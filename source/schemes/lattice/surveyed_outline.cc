#include <maeig/base/activity.h>
#include <maeig/base/collective.h>
#include <maeig/base/per_dimension.h>
#include <maeig/schemes/lattice/lattice_export.h>
#include <maeig/schemes/lattice/surveyed_outline.h>

namespace maeig
{
namespace
{
struct OutlineEstimate
{
  /// The shape derivative leaves this multiple of the square of the gap's effect. Fitted to the
  /// disk, the ball, the cylinder, the cone and the half ball; in 4D, to the ball.
  static constexpr PerDimension<double> second_order{40, 1, 0.7};
  /// With a source it misses up to a tenth of the effect on a ball, of which a fit leaves this
  /// share. Fitted to the powers 1, 3 and 6 of |u| on the disk.
  static constexpr double for_a_source = 0.01;
  /// Rules of thumb: the shares of the accuracy for that, for the sample and for the volume.
  /// The gap stays in u, and the first share keeps it below the error that h² leaves there.
  static constexpr PerDimension<double> share_of_second_order{0.001, 0.1, 0.3};
  static constexpr double share_of_sample = 0.09;
  static constexpr double share_of_volume = 0.04;
};

/// Derived: on a ball λ goes with the power −2d of the radius.
constexpr double effect_per_gap(const unsigned int dim)
{
  return 2.0 * dim;
}
} // namespace

template <int dim>
SurveyedOutline<dim>::SurveyedOutline(Outline<dim> rougher, const double accuracy)
    : Outline<dim>(std::move(rougher)), accuracy(accuracy)
{
  const double mean_gap = usual_effect() / effect_per_gap(dim);
  this->refine(vertices_for_mean_gap(dim, mean_gap), mean_gap);
}

template <int dim>
double SurveyedOutline<dim>::vertices_for(const double other_accuracy) const
{
  const double count = vertices_for_mean_gap(dim, usual_effect() / effect_per_gap(dim) *
                                                      std::sqrt(other_accuracy / accuracy));
  return this->set.polytope ? std::min<double>(count, this->set.polytope->vertices.size()) : count;
}

template <int dim>
double SurveyedOutline<dim>::usual_effect() const
{
  return std::sqrt(OutlineEstimate::share_of_second_order(dim) * accuracy /
                   OutlineEstimate::second_order(dim));
}

template <int dim>
const GapSample<dim> &SurveyedOutline<dim>::gap()
{
  const Activity activity("measuring the gap to the boundary");
  if (!known_gap)
    known_gap.emplace(*this, OutlineEstimate::share_of_sample * accuracy / effect_per_gap(dim));
  return *known_gap;
}

template <int dim>
Sampled SurveyedOutline<dim>::excess_of(const Roof<dim> &roof, const std::vector<double> &influence)
{
  if (this->is_whole())
    return {};
  const Sampled effect = gap_effect(roof, influence, gap());
  const double of_source = on_any_rank(this->team.communicator, !influence.empty())
                               ? OutlineEstimate::for_a_source * usual_effect()
                               : 0;
  return {effect.value, effect.error + of_source +
                            OutlineEstimate::second_order(dim) * effect.value * effect.value};
}

template <int dim>
const Sampled &SurveyedOutline<dim>::volume()
{
  const Activity activity("measuring the volume");
  if (!known_volume)
    known_volume = Outline<dim>::volume(OutlineEstimate::share_of_volume * accuracy);
  return *known_volume;
}

MAEIG_INSTANTIATE_TO_4D(class SurveyedOutline);
} // namespace maeig
