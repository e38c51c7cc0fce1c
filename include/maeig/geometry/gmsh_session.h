#pragma once

#include <maeig/geometry/coarse_mesh.h>

#include <string>

namespace maeig
{
/// Keeps the Gmsh library initialized, silent, and clear of the user's configuration files.
class GmshSession
{
public:
  GmshSession();
  ~GmshSession();
  GmshSession(const GmshSession &) = delete;
  GmshSession &operator=(const GmshSession &) = delete;

  struct Cells
  {
    /// Only the points that a cell uses.
    std::vector<Point<3>> points;
    /// The corners of each cell, hypercubes in lexicographic order.
    std::vector<std::vector<unsigned int>> cells;
    bool had_curved_cells = false;
  };

  /// The elements of the current model that have the given dimension.
  static Cells cells(int dimension);

  /// Runs @p work, and returns the message of any error that Gmsh reports, or nothing.
  static std::string error_of(const std::function<void()> &work);
};
} // namespace maeig
