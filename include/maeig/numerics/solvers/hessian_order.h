#pragma once

#include <maeig/base/tensors.h>

#include <array>
#include <cmath>

namespace maeig
{
/// The algebra of S_k at one node: the k-th elementary symmetric function of the eigenvalues of H.
/// S_1 is the trace and S_d the determinant. H is admissible if S_1 to S_k are not negative, which
/// for k = d is to be convex.
class HessianOrder
{
public:
  template <int dim>
  using Symmetric = dealii::SymmetricTensor<2, dim>;

  /// The shift s that makes H + s I admissible with S_k = f, as F = −s with dF = C:dH − c df.
  template <int dim>
  struct Root
  {
    double value = 0;
    /// C, whose trace is 1.
    Symmetric<dim> by_hessian;
    /// c f; unlike c, it is bounded.
    double by_source = 0;
  };

  HessianOrder(const unsigned int k, const unsigned int dimension) : k(k), d(dimension) {}

  unsigned int value() const { return k; }

  /// Only the determinant obeys every affine map. The others obey rigid motions and scaling.
  bool is_determinant() const { return k == d; }

  double power(const double x) const
  {
    return k == 1 ? x : k == 2 ? x * x : k == 3 ? x * x * x : x * x * (x * x);
  }

  template <int dim>
  double invariant(const Symmetric<dim> &h) const
  {
    static_assert(dim <= 3);
    return k == dim ? determinant(h) : k == 1 ? trace(h) : second_invariant(h);
  }

  /// ∂S_k/∂H, which for k = d is the cofactor matrix.
  template <int dim>
  Symmetric<dim> derivative(const Symmetric<dim> &h) const
  {
    static_assert(dim <= 3);
    if constexpr (dim == 3)
      if (k == 3) {
        const auto entry = [&](const unsigned int c) { return h.access_raw_entry(c); };
        const auto [xx, yy, zz, xy, xz, yz] =
            std::array{entry(0), entry(1), entry(2), entry(3), entry(4), entry(5)};
        return Symmetric<3>({yy * zz - yz * yz, xx * zz - xz * xz, xx * yy - xy * xy,
                             xz * yz - xy * zz, xy * yz - xz * yy, xy * xz - yz * xx});
      }
    const auto identity = dealii::unit_symmetric_tensor<dim>();
    return k == 1 ? identity : trace(h) * identity - h;
  }

  template <int dim>
  bool admits(const Symmetric<dim> &h) const
  {
    return trace(h) >= 0 && (k < 2 || second_invariant(h) >= 0) && invariant(h) >= 0;
  }

  /// g − t, where g = (t^k − k! S_k + k! f)^(1/k) is the Laplacian that a fixed-point step asks
  /// for.
  double laplacian_defect(const double trace, const double invariant, const double source) const
  {
    if (k == 1)
      return source - trace;
    if (k == 2)
      return std::sqrt(std::max(trace * trace + 2 * (source - invariant), 0.0)) - trace;
    if (k == 4)
      return std::sqrt(std::sqrt(std::max(power(trace) + 24 * (source - invariant), 0.0))) - trace;
    // Near a solution, the series is exact to rounding, and much cheaper than the root.
    if (const double x = 6 * (source - invariant) / power(trace); std::abs(x) < 1e-3)
      return trace * x * (1.0 / 3 - x * (1.0 / 9 - x * (5.0 / 81 - x * 10 / 243)));
    return std::cbrt(power(trace) + 6 * (source - invariant)) - trace;
  }

  /// The S_k of the identity. In 4D there is only the determinant.
  double of_identity() const { return k == d ? 1 : d; }

  /// The least trace that an admissible H with S_k = @p source can have.
  double least_laplacian(const double source) const
  {
    return d * std::pow(source / of_identity(), 1.0 / k);
  }

  Root<2> root(const Symmetric<2> &h, double source) const;
  Root<3> root(const Symmetric<3> &h, double source) const;

private:
  unsigned int k;
  unsigned int d;
};
} // namespace maeig
