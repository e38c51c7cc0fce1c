#include <maeig/base/text.h>
#include <maeig/input/parameters/other_words.h>

#include <boost/algorithm/string.hpp>

#include <array>

namespace maeig
{
std::optional<std::string> way_to_say(const std::string &name)
{
  constexpr const char *in_polar_coordinates =
      "A radius r at each angle is the 'Level set' hypot(x, y) < r, with atan2(y, x) as the angle.";
  // Each word stands between bars.
  const std::array<std::pair<const char *, std::string>, 12> ways{{
      {"|polar|polarbody|polarof|dual|dualbody|",
       format("The polar of a body with the support function h is the 'Level set' h < 1, and that "
              "of the hull of points v has the 'Half spaces' v, 1. %s",
              in_polar_coordinates)},
      {"|radial|radialfunction|radiusfunction|polarcoordinates|", in_polar_coordinates},
      {"|gauge|gaugefunction|minkowskifunctional|unitball|",
       "The unit ball of a gauge g is the 'Level set' g < 1."},
      {"|boundary|boundarypoints|curve|surface|outline|parametrization|",
       "Give points of the boundary as 'Vertices', its equation as the 'Level set', and u on it as "
       "'Boundary values'."},
      {"|points|hull|pointcloud|corners|",
       "Give the points as 'Vertices', with 'Convex hull' set if some lie inside."},
      {"|inequalities|constraints|facets|faces|normals|planes|halfplanes|halfspaces|equations|a|b|",
       "Give rows a, b that mean a·p ≤ b as 'Half spaces', or inequalities joined by && as the "
       "'Level set'."},
      {"|support|h|constantwidth|width|",
       "Give h as the 'Support function', such as norm([x, y]) + abs(x)."},
      {"|minkowskisum|minkowski|sum|offset|parallelbody|",
       "A Minkowski sum has the sum of their support functions as its 'Support function'; a ball "
       "of radius r adds r*norm([x, y, z])."},
      {"|zonotope|zonoid|generators|segments|",
       "Its 'Support function' has a term abs(a*x + b*y + c*z) for each segment from -(a, b, c) to "
       "(a, b, c)."},
      {"|union|convexunion|",
       "The hull of a union has the max() of their support functions as its 'Support function'."},
      {"|intersection|implicit|", "Give inequalities joined by && as the 'Level set'."},
      {"|radius|", "Give it as the 'Semi-axes'."},
  }};
  const std::string word =
      "|" + boost::erase_all_copy(boost::erase_all_copy(folded(name), "_"), " ") + "|";
  for (const auto &[words, way] : ways)
    if (boost::contains(words, word))
      return way;
  return std::nullopt;
}
} // namespace maeig
