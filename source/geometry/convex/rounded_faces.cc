#include <maeig/geometry/convex/rounded_faces.h>

#include <charconv>

namespace maeig
{
namespace
{
/// Moves the corners of a @p face into the plane that fits them, and returns the longest way.
double press(std::vector<Point<3>> &vertices, const std::vector<unsigned int> &face)
{
  const Point<3> middle = mean(vertices, face);
  dealii::SymmetricTensor<2, 3> moments;
  for (const unsigned int v : face)
    moments += symmetrize(outer_product(vertices[v] - middle, vertices[v] - middle));
  const Tensor<1, 3> normal = eigenvectors(moments).back().second;
  double longest = 0;
  for (const unsigned int v : face) {
    const double height = normal * (vertices[v] - middle);
    vertices[v] -= height * normal;
    longest = std::max(longest, std::abs(height));
  }
  return longest;
}

template <int dim>
double beyond_first_order(const Hull<dim> &hull, const Hull<dim> &flat, const double distance)
{
  std::vector<Point<dim>> kept;
  double shortest = 1;
  for (const std::vector<unsigned int> &face : flat.faces)
    for (std::size_t k = 0; k < face.size(); ++k) {
      const Point<dim> &vertex = flat.vertices[face[k]];
      kept.push_back(hull.nearest_vertex(vertex));
      shortest = std::min(shortest, vertex.distance(flat.vertices[face[(k + 1) % face.size()]]));
    }
  // Moving a vertex turns its edges, and the second order goes with that angle.
  double error = 10 * distance * distance / shortest;
  const Hull<dim> of_those(kept);
  for (const Point<dim> &vertex : hull.vertices)
    error = std::max(error, -of_those.depth(vertex));
  return error;
}
} // namespace

template <int dim>
double rounding_of_digits(const std::vector<Point<dim>> &points)
{
  int digits = 6;
  int decimals = 6;
  double largest = 0;
  bool are_floats = true;
  for (const Point<dim> &point : points)
    for (unsigned int axis = 0; axis < dim; ++axis)
      if (const double x = std::abs(point[axis]); std::isnormal(x)) {
        std::array<char, 32> text{};
        char *end = std::to_chars(text.begin(), text.end(), x, std::chars_format::scientific).ptr;
        const char *mark = std::find(text.data(), end, 'e');
        const int figures = std::max(static_cast<int>(mark - text.data()) - 1, 1);
        digits = std::max(digits, figures);
        decimals = std::max(decimals, figures - 1 - std::atoi(mark + 1));
        largest = std::max(largest, x);
        are_floats = are_floats && x < 1e38 && static_cast<float>(x) == x;
      }
  // Up to nine digits may come from single precision too.
  constexpr int digits_of_a_float = 9;
  const double of_floats = are_floats || digits <= digits_of_a_float ? 6e-8 * largest : 0;
  return of_floats +
         std::pow(10, std::max<double>(std::floor(std::log10(largest)) + 1 - digits, -decimals)) /
             2;
}

template <int dim>
FlattenedHull<dim> flattened(const Hull<dim> &hull, const double tolerance)
{
  constexpr double flat = 1e-13;
  Hull<dim> result = hull.simplified(tolerance);
  if constexpr (dim == 3) {
    std::vector<Point<3>> moved = result.vertices;
    // Pressing one face bends its neighbours a little less each time.
    double longest = 1;
    for (unsigned int sweep = 0; sweep < 2000 && longest > flat / 100; ++sweep) {
      longest = 0;
      for (const std::vector<unsigned int> &face : result.faces)
        if (face.size() > 3)
          longest = std::max(longest, press(moved, face));
    }
    std::vector<bool> is_corner(moved.size());
    std::vector<Point<3>> corners;
    for (const std::vector<unsigned int> &face : result.faces)
      for (const unsigned int v : face)
        if (!is_corner[v]) {
          is_corner[v] = true;
          corners.push_back(moved[v]);
        }
    result = Hull<3>(corners).simplified(std::max(flat, 100 * longest));
  }
  double distance = 0;
  for (const Point<dim> &vertex : hull.vertices)
    distance = std::max(distance, -result.depth(vertex));
  for (const Point<dim> &vertex : result.vertices)
    distance = std::max(distance, -hull.depth(vertex));
  const double remainder = beyond_first_order(hull, result, distance);
  return {std::move(result), distance, remainder};
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(rounding_of_digits);
MAEIG_INSTANTIATE_FUNCTION(flattened);
} // namespace maeig
