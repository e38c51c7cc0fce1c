#pragma once

#include <maeig/spaces/flag_space.h>

namespace maeig
{
/// The space that a run is to use, and what it is built from.
template <int dim>
struct Choice
{
  Plan plan;
  /// For flag cells.
  std::shared_ptr<const Body<dim>> body = {};
  BoundaryForm<dim> boundary = {};
  /// Whether the solution of the checkpoint is on these cells.
  bool resumes = false;
};

/// What a run has learnt beside its input.
struct Circumstances
{
  /// The cells of the checkpoint that it starts from.
  std::optional<StoredCells> stored;
  /// The factorization of its first flag cells would not fit.
  bool flags_lack_memory = false;
};

/// Settles every `auto`, and notes each reason in the plan. Files and the library both go through
/// it. Throws an InputError if the entries ask for cells that do not suit the problem.
template <int dim>
Choice<dim> resolve(const Setting<dim> &setting, const Circumstances &circumstances);
} // namespace maeig
