#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace maeig
{
/// One rank's linear cells and the values on them, from which a VTU file can be made.
class Picture
{
public:
  /// Passes on the parts of that file. The points and the corners must then stay as they are.
  void encode(const std::function<void(std::string_view)> &append);

  /// The .pvtu file that joins the pieces of the given names.
  static std::string joining_file(const std::vector<std::string> &pieces);

  unsigned int dim = 0;
  bool has_simplices = false;
  std::int32_t rank = 0;
  /// Of a 4D solution: the w at which it is cut.
  std::optional<double> slice;
  /// Three coordinates for each.
  std::vector<double> points;
  std::vector<std::int32_t> corners;
  /// For each cell.
  std::vector<float> indicators;
  /// At the points: u, its determinant, the residual, and the least eigenvalue of its Hessian.
  std::array<std::vector<double>, 4> fields;

private:
  std::string encoded_grid() const;

  std::string grid;
};
} // namespace maeig
