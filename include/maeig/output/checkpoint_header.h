#pragma once

#include <maeig/parameters.h>
#include <maeig/problem/progress.h>

#include <map>

namespace maeig
{
/// The part of a checkpoint before the cells. It is JSON with named fields, so that a later release
/// can add to it and still read it.
struct CheckpointHeader
{
  /// The entries that make a problem what it is, by path. `Corner cells = auto` counts as the
  /// cells of the checkpoint.
  static std::map<std::string, std::string> identity_of(Parameters parameters, bool has_flags);

  static CheckpointHeader parse(const std::string &json);
  std::string text() const;

  std::map<std::string, std::string> identity;
  /// A number that tells coarse meshes apart.
  double fingerprint = 0;
  Progress progress;
};
} // namespace maeig
