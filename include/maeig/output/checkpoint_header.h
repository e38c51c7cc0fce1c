#pragma once

#include <maeig/parameters.h>
#include <maeig/problem/progress.h>

#include <map>

namespace maeig
{
/// The part of a checkpoint before the cells. It is JSON with named fields, so that a later release
/// can add to it and still read it. One that names no `Hessian order` or `Source` is from the
/// equation of the determinant, and one that names no flattened faces is from the hull as it is.
struct CheckpointHeader
{
  /// The entries that make a problem what it is, by path. `auto` counts as the @p stored cells.
  static std::map<std::string, std::string> identity_of(Parameters parameters, CellsUsed stored);

  /// A cycle that does not name its cells is on the @p stored ones.
  static CheckpointHeader parse(const std::string &json, CellsUsed stored);
  std::string text() const;

  std::map<std::string, std::string> identity;
  /// A number that tells coarse meshes apart.
  double fingerprint = 0;
  Progress progress;
  bool has_flattened_faces = false;
};
} // namespace maeig
