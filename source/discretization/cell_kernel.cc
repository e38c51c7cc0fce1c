#include <maeig/discretization/cell_kernel.h>

#include <array>
#include <utility>

// Debian builds deal.II without SIMD, so its FEEvaluation works on one cell at a time. This kernel
// is compiled once per instruction set and picked at run time, which keeps the binary portable.
// Its helpers must be inlined to be compiled for the instruction set of their caller.

namespace maeig
{
namespace
{
constexpr unsigned int lanes = CellBatches::lanes;
using Lanes [[gnu::vector_size(lanes * sizeof(double))]] = double;
using StoredLanes
    [[gnu::vector_size(lanes * sizeof(double)), gnu::aligned(sizeof(double)), gnu::may_alias]] =
        double;

constexpr int power(const int base, const int exponent)
{
  return exponent == 0 ? 1 : base * power(base, exponent - 1);
}

/// Sum factorization on a hypercube with n nodes and n Gauss points along each axis.
template <int dimension, int n>
struct Hypercube
{
  static constexpr int dim = dimension;
  static constexpr int n_nodes = power(n, dim);
  static constexpr int n_points = n_nodes;

  /// Applies an n × n matrix along one axis. @p in and @p out may be the same.
  template <int axis, bool transposed, bool add>
  [[gnu::always_inline]] static void sweep(const double *matrix, const Lanes *in, Lanes *out)
  {
    constexpr int stride = power(n, axis);
    for (int block = 0; block < n_nodes; block += n * stride)
      for (int first = block; first < block + stride; ++first) {
        Lanes line[n];
#pragma GCC unroll 9
        for (int j = 0; j < n; ++j)
          line[j] = in[first + j * stride];
        for (int i = 0; i < n; ++i) {
          Lanes sum = add ? out[first + i * stride] : Lanes{};
#pragma GCC unroll 9
          for (int j = 0; j < n; ++j)
            sum += matrix[transposed ? j * n + i : i * n + j] * line[j];
          out[first + i * stride] = sum;
        }
      }
  }

  template <bool transposed>
  [[gnu::always_inline]] static void change_basis(const double *matrix, Lanes *values)
  {
    sweep<0, transposed, false>(matrix, values, values);
    sweep<1, transposed, false>(matrix, values, values);
    if constexpr (dim == 3)
      sweep<2, transposed, false>(matrix, values, values);
  }

  [[gnu::always_inline]] static void differentiate(const CellBatches &cells, Lanes *values,
                                                   Lanes (*gradient)[n_points])
  {
    change_basis<false>(cells.to_gauss_values, values);
    sweep<0, false, false>(cells.gauss_derivatives, values, gradient[0]);
    sweep<1, false, false>(cells.gauss_derivatives, values, gradient[1]);
    if constexpr (dim == 3)
      sweep<2, false, false>(cells.gauss_derivatives, values, gradient[2]);
  }

  [[gnu::always_inline]] static void integrate(const CellBatches &cells, Lanes (*flux)[n_points],
                                               Lanes *values)
  {
    sweep<0, true, false>(cells.gauss_derivatives, flux[0], values);
    sweep<1, true, true>(cells.gauss_derivatives, flux[1], values);
    if constexpr (dim == 3)
      sweep<2, true, true>(cells.gauss_derivatives, flux[2], values);
    test(cells, values);
  }

  /// From values at the points, weights included, to their sums against each basis function.
  [[gnu::always_inline]] static void test(const CellBatches &cells, Lanes *values)
  {
    change_basis<true>(cells.to_gauss_values, values);
  }
};

/// Linear functions on a simplex, whose gradient is constant.
template <int dimension>
struct Simplex
{
  static constexpr int dim = dimension;
  static constexpr int n_nodes = dim + 1;
  static constexpr int n_points = 1;

  [[gnu::always_inline]] static void differentiate(const CellBatches & /*cells*/,
                                                   const Lanes *values, Lanes (*gradient)[1])
  {
    for (int i = 0; i < dim; ++i)
      gradient[i][0] = values[i + 1] - values[0];
  }

  [[gnu::always_inline]] static void integrate(const CellBatches & /*cells*/, Lanes (*flux)[1],
                                               Lanes *values)
  {
    values[0] = Lanes{};
    for (int i = 0; i < dim; ++i) {
      values[i + 1] = flux[i][0];
      values[0] -= flux[i][0];
    }
  }

  [[gnu::always_inline]] static void test(const CellBatches & /*cells*/, Lanes *values)
  {
    const Lanes share = values[0] / double{n_nodes};
    for (int i = 0; i < n_nodes; ++i)
      values[i] = share;
  }
};

/// Multiplies the vector at each point by the metric, or by its transpose.
template <typename Cell, bool transposed>
[[gnu::always_inline]] inline void
apply_metric(const StoredLanes *metric, Lanes (*in)[Cell::n_points], Lanes (*out)[Cell::n_points])
{
  constexpr int dim = Cell::dim;
  for (int q = 0; q < Cell::n_points; ++q, metric += dim * dim)
#pragma GCC unroll 3
    for (int i = 0; i < dim; ++i) {
      Lanes sum{};
#pragma GCC unroll 3
      for (int j = 0; j < dim; ++j)
        sum += metric[transposed ? j * dim + i : i * dim + j] * in[j][q];
      out[i][q] = sum;
    }
}

template <typename Cell>
[[gnu::always_inline]] inline void hessian_flux(const StoredLanes *metric, const int component,
                                                Lanes (*gradient)[Cell::n_points],
                                                Lanes (*flux)[Cell::n_points])
{
  constexpr int dim = Cell::dim;
  const int a = component < dim ? component : (component - dim) / 2;
  const int b = component < dim ? component : (component == dim ? 1 : 2);
  for (int q = 0; q < Cell::n_points; ++q, metric += dim * dim)
#pragma GCC unroll 3
    for (int i = 0; i < dim; ++i)
      flux[i][q] =
          0.5 * (metric[i * dim + a] * gradient[b][q] + metric[i * dim + b] * gradient[a][q]);
}

template <typename Cell>
[[gnu::always_inline]] inline void cell_loop(const CellBatches &cells, const Form form,
                                             const double *u, double *const *results)
{
  constexpr int dim = Cell::dim;
  const int n_results = form == Form::stiffness  ? 1
                        : form == Form::gradient ? dim
                                                 : dim * (dim + 1) / 2;
  Lanes values[Cell::n_nodes];
  Lanes flux[dim][Cell::n_points];
  Lanes gradient[dim][Cell::n_points];
  auto *numbers = reinterpret_cast<double *>(values);

  for (std::size_t batch = 0; batch < cells.n_batches; ++batch) {
    const unsigned int *nodes = cells.nodes + batch * Cell::n_nodes * lanes;
    const auto *metric =
        reinterpret_cast<const StoredLanes *>(cells.metric) + batch * Cell::n_points * dim * dim;

    // Loading the metric takes as long as the arithmetic, so it starts during the gather.
    constexpr int metric_per_node = Cell::n_points * dim * dim / Cell::n_nodes;
    for (unsigned int node = 0; node < Cell::n_nodes; ++node) {
#pragma GCC unroll 9
      for (int k = 0; k < metric_per_node; ++k)
        __builtin_prefetch(metric + node * metric_per_node + k, 0, 2);
#pragma GCC unroll 8
      for (unsigned int i = node * lanes; i < (node + 1) * lanes; ++i)
        numbers[i] = u[nodes[i]];
    }
    // Without its constant part, u loses fewer digits in the derivatives.
    const Lanes constant = values[Cell::n_nodes / 2];
    for (Lanes &value : values)
      value -= constant;
    Cell::differentiate(cells, values, flux);
    apply_metric<Cell, true>(metric, flux, gradient);

    for (int component = 0; component < n_results; ++component) {
      if (form == Form::gradient) {
        const auto *roots =
            reinterpret_cast<const StoredLanes *>(cells.root_weights) + batch * Cell::n_points;
        for (int q = 0; q < Cell::n_points; ++q)
          values[q] = roots[q] * gradient[component][q];
        Cell::test(cells, values);
      } else {
        if (form == Form::stiffness)
          apply_metric<Cell, false>(metric, gradient, flux);
        else
          hessian_flux<Cell>(metric, component, gradient, flux);
        Cell::integrate(cells, flux, values);
      }
      double *result = results[component];
#pragma GCC unroll 8
      for (unsigned int i = 0; i < Cell::n_nodes * lanes; ++i)
        result[nodes[i]] += numbers[i];
    }
  }
}

#ifdef __x86_64__
template <typename Cell>
[[gnu::target("avx512f")]] void avx512_loop(const CellBatches &cells, const Form form,
                                            const double *u, double *const *results)
{
  cell_loop<Cell>(cells, form, u, results);
}

template <typename Cell>
[[gnu::target("avx2,fma")]] void avx2_loop(const CellBatches &cells, const Form form,
                                           const double *u, double *const *results)
{
  cell_loop<Cell>(cells, form, u, results);
}
#endif

template <typename Cell>
void fastest_loop(const CellBatches &cells, const Form form, const double *u,
                  double *const *results)
{
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f"))
    return avx512_loop<Cell>(cells, form, u, results);
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return avx2_loop<Cell>(cells, form, u, results);
#endif
  cell_loop<Cell>(cells, form, u, results);
}

/// The loop for simplices, then one for each degree.
template <int dim, int... lower_degrees>
constexpr auto loops(std::integer_sequence<int, lower_degrees...> /*unused*/)
{
  return std::array{fastest_loop<Simplex<dim>>, fastest_loop<Hypercube<dim, lower_degrees + 2>>...};
}
} // namespace

void add_cell_integrals(const CellBatches &cells, const Form form, const double *u,
                        double *const *results)
{
  constexpr std::make_integer_sequence<int, 8> degrees;
  static constexpr std::array table{loops<2>(degrees), loops<3>(degrees)};
  table.at(cells.dimension - 2).at(cells.simplices ? 0 : cells.degree)(cells, form, u, results);
}
} // namespace maeig
