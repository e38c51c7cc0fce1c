#include <maeig/geometry/convex/affine_map.h>

namespace maeig
{
template <int dim>
AffineMap<dim> AffineMap<dim>::scaling(const std::vector<double> &scales)
{
  AffineMap map;
  for (unsigned int axis = 0; axis < dim; ++axis)
    map.matrix[axis][axis] = scales[scales.size() == 1 ? 0 : axis];
  return map;
}

template <int dim>
std::vector<Point<dim>> AffineMap<dim>::preimages(const std::vector<Point<dim>> &points) const
{
  const Tensor<2, dim> inverse = invert(matrix);
  std::vector<Point<dim>> result;
  result.reserve(points.size());
  for (const Point<dim> &point : points)
    result.emplace_back(inverse * (point - offset));
  return result;
}

template <int dim>
double AffineMap<dim>::rounding_error() const
{
  const Tensor<2, dim> columns_of_inverse = transpose(invert(matrix));
  double error = 0;
  for (unsigned int axis = 0; axis < dim; ++axis)
    error += columns_of_inverse[axis].norm() * (matrix[axis].norm() + std::abs(offset[axis]));
  return error * std::numeric_limits<double>::epsilon();
}

template <int dim>
AffineMap<dim> AffineMap<dim>::along_principal_axes() const
{
  // Rotations of the columns keep the small axes of a thin domain, which A Aᵀ would round away.
  Tensor<2, dim> columns = transpose(matrix);
  // The triangular form comes first, so that a round domain keeps the user's axes.
  for (unsigned int i = 0; i < dim; ++i)
    for (unsigned int j = i + 1; j < dim; ++j)
      rotate(columns[i], columns[j], std::atan2(columns[j][i], columns[i][i]));

  constexpr unsigned int jacobi_sweeps = 8;
  constexpr double negligible_cosine = 1e-4;
  for (unsigned int sweep = 0; sweep < jacobi_sweeps; ++sweep)
    for (unsigned int i = 0; i < dim; ++i)
      for (unsigned int j = i + 1; j < dim; ++j) {
        Tensor<1, dim> &a = columns[i];
        Tensor<1, dim> &b = columns[j];
        if (std::abs(a * b) > negligible_cosine * a.norm() * b.norm())
          rotate(a, b, std::atan(2 * (a * b) / (a * a - b * b)) / 2);
      }
  return {transpose(columns), offset};
}

MAEIG_INSTANTIATE_TO_4D(struct AffineMap);
} // namespace maeig
