#pragma once

#include <maeig/geometry/affine_map.h>

namespace maeig
{
/// a b − c d, accurate however much it cancels (Kahan).
inline double difference_of_products(const double a, const double b, const double c, const double d)
{
  const double product = c * d;
  return std::fma(a, b, -product) + std::fma(-c, d, product);
}

/// Of the facet with these @p edges from one corner; its length is (d − 1)! times the area. The
/// plain formula is exact between nodes. Vertices may be nearly in line, and need a @p careful one.
template <int dim>
Tensor<1, dim> normal_of(const std::array<Tensor<1, dim>, dim - 1> &edges, const bool careful)
{
  if constexpr (dim == 2) {
    return cross_product_2d(edges[0]);
  } else {
    const auto &[a, b] = edges;
    if (!careful)
      return cross_product_3d(a, b);
    return Point<3>(difference_of_products(a[1], b[2], a[2], b[1]),
                    difference_of_products(a[2], b[0], a[0], b[2]),
                    difference_of_products(a[0], b[1], a[1], b[0]));
  }
}

/// A simplex of nodes and vertices.
template <int dim>
struct SimplexShape
{
  template <typename Lattice>
  SimplexShape(const Lattice &lattice, const std::array<unsigned int, dim + 1> &indices)
  {
    unsigned int n_vertices = 0;
    unsigned int node = 0;
    for (unsigned int k = 0; k <= dim; ++k) {
      corners[k] = lattice.point(indices[k]);
      n_vertices += indices[k] >= lattice.n_nodes ? 1 : 0;
      node = indices[k] < indices[node] ? k : node;
    }
    for (unsigned int k = 0; k <= dim; ++k) {
      std::array<Tensor<1, dim>, dim - 1> edges;
      for (unsigned int j = 0; j < dim - 1; ++j)
        edges[j] = corner_after(k, j + 2) - corner_after(k, 1);
      normals[k] = normal_of<dim>(edges, n_vertices > 1) * (dim == 3 && k % 2 == 1 ? -1 : 1);
    }
    // A node is well away from any facet of vertices, so this loses no digits.
    determinant = normals[node] * (corners[node] - corner_after(node, 1));
    if (determinant < 0)
      for (Tensor<1, dim> &normal : normals)
        normal *= -1;
    determinant = std::abs(determinant);
  }

  const Point<dim> &corner_after(const unsigned int k, const unsigned int steps) const
  {
    return corners[(k + steps) % (dim + 1)];
  }

  /// The barycentric coordinate of @p x for corner @p k.
  double share(const unsigned int k, const Point<dim> &x) const
  {
    return normals[k] * (x - corner_after(k, 1)) / determinant;
  }

  /// Of the affine function with these @p heights at the corners.
  Tensor<1, dim> slope(const std::array<double, dim + 1> &heights) const
  {
    // Taken from the lowest corner, since the normals at vertices would cancel.
    const double base = *std::min_element(heights.begin(), heights.end());
    Tensor<1, dim> sum;
    for (unsigned int k = 0; k <= dim; ++k)
      sum += (heights[k] - base) * normals[k];
    return sum / determinant;
  }

  std::array<Point<dim>, dim + 1> corners;
  /// Of the facet opposite each corner, inward.
  std::array<Tensor<1, dim>, dim + 1> normals;
  /// d! times the volume.
  double determinant = 0;
};

/// The slopes at a node form a polytope, its cell, which has a side for each edge at the node.
/// This is what a facet adds to the area of the side of @p edge, over the length of the edge, if
/// the slope jumps across the facet by its normal. In 3D the facet has the @p other edge too.
template <int dim>
double side_share(const Tensor<1, dim> &edge, const double rise, const Tensor<1, dim> &other,
                  const double other_rise)
{
  return dim == 2 ? 1 : (rise * (other * edge) / edge.norm_square() - other_rise) / 2;
}
} // namespace maeig
