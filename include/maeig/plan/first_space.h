#pragma once

#include <maeig/plan/resolve.h>

namespace maeig
{
template <int dim>
struct FirstSpace
{
  std::unique_ptr<AdaptiveSpace<dim>> space;
  /// Whether it is of the kind that the checkpoint holds.
  bool resumes = false;
  std::optional<Fallback> fallback;
};

/// Builds the space that resolve() chooses. Throws an InputError if it would pass `Maximum
/// unknowns`.
template <int dim>
FirstSpace<dim> first_space(const Setting<dim> &setting, Circumstances circumstances);
} // namespace maeig
