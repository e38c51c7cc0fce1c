#include <maeig/discretization/cell_kernel.h>
#include <maeig/discretization/simd_cells.h>

#include <cmath>
#include <type_traits>

namespace maeig
{
namespace
{
using Batch = simd::Batch<double>;
using Lanes = Batch::Lanes;
using Stored = Batch::Stored;
constexpr unsigned int lanes = CellBatches::lanes;
static_assert(lanes == Batch::lanes);

/// Linear functions on a simplex, whose gradient is constant.
template <int dimension>
struct Simplex
{
  static constexpr int dim = dimension;
  static constexpr int n_nodes = dim + 1;
  static constexpr int n_points = 1;

  Simplex(const double * /*to_gauss_values*/, const double * /*gauss_derivatives*/) {}

  [[gnu::always_inline]] static void differentiate(const Lanes *values, Lanes (*gradient)[1])
  {
    for (int i = 0; i < dim; ++i)
      gradient[i][0] = values[i + 1] - values[0];
  }

  [[gnu::always_inline]] static void integrate(Lanes (*flux)[1], Lanes *values)
  {
    values[0] = Lanes{};
    for (int i = 0; i < dim; ++i) {
      values[i + 1] = flux[i][0];
      values[0] -= flux[i][0];
    }
  }

  [[gnu::always_inline]] static void test(Lanes *values)
  {
    const Lanes share = values[0] / double{n_nodes};
    for (int i = 0; i < n_nodes; ++i)
      values[i] = share;
  }
};

/// Degree 0 stands for a simplex.
template <int dim, int degree>
using CellOf =
    std::conditional_t<degree == 0, Simplex<dim>, simd::Hypercube<double, dim, degree + 1>>;

/// Multiplies the vector at each point by the metric, or by its transpose.
template <typename Cell, bool transposed>
[[gnu::always_inline]] inline void apply_metric(const Stored *metric, Lanes (*in)[Cell::n_points],
                                                Lanes (*out)[Cell::n_points])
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
[[gnu::always_inline]] inline void hessian_flux(const Stored *metric, const int component,
                                                Lanes (*gradient)[Cell::n_points],
                                                Lanes (*flux)[Cell::n_points])
{
  constexpr int dim = Cell::dim;
  const auto [a, b] = simd::indices_of(component, dim);
  for (int q = 0; q < Cell::n_points; ++q, metric += dim * dim)
#pragma GCC unroll 3
    for (int i = 0; i < dim; ++i)
      flux[i][q] =
          0.5 * (metric[i * dim + a] * gradient[b][q] + metric[i * dim + b] * gradient[a][q]);
}

template <int dim, int degree>
struct Metric
{
  using Cell = CellOf<dim, degree>;

  [[gnu::always_inline]] static void run(const CellBatches &cells, const std::size_t batch,
                                         double *metric_of_batch, double *roots_of_batch)
  {
    const Cell cell(cells.to_gauss_values, cells.gauss_derivatives);
    Lanes values[Cell::n_nodes];
    Lanes jacobian[dim][dim][Cell::n_points];
    for (int a = 0; a < dim; ++a) {
      Batch::gather<Cell::n_nodes>(cells.coordinates[a],
                                   cells.nodes + batch * Cell::n_nodes * lanes, values);
      Batch::prefetch(cells.coordinates[a], cells.first_nodes, batch + 1);
      cell.differentiate(values, jacobian[a]);
    }
    Lanes is_used{};
    for (unsigned int lane = 0; lane < lanes; ++lane)
      is_used[lane] = batch * lanes + lane < cells.n_cells ? 1 : 0;
    auto *metric = reinterpret_cast<Stored *>(metric_of_batch);
    auto *roots = reinterpret_cast<Stored *>(roots_of_batch);
    for (int q = 0; q < Cell::n_points; ++q, metric += dim * dim) {
      Lanes adjugate[dim][dim];
      Lanes determinant{};
#pragma GCC unroll 9
      for (int k = 0; k < dim * dim; ++k) {
        const int i = k / dim;
        const int a = k % dim;
        if constexpr (dim == 2)
          adjugate[i][a] = (i == a ? 1.0 : -1.0) * jacobian[1 - a][1 - i][q];
        else
          adjugate[i][a] =
              jacobian[(a + 1) % 3][(i + 1) % 3][q] * jacobian[(a + 2) % 3][(i + 2) % 3][q] -
              jacobian[(a + 1) % 3][(i + 2) % 3][q] * jacobian[(a + 2) % 3][(i + 1) % 3][q];
        if (i == 0)
          determinant += adjugate[0][a] * jacobian[a][0][q];
      }
      Lanes factor =
          determinant > 0 ? is_used * cells.weights[q] / (determinant > 0 ? determinant : 1) : 0;
#pragma GCC unroll 1
      for (unsigned int lane = 0; lane < lanes; ++lane)
        factor[lane] = std::sqrt(factor[lane]);
      roots[q] = factor * determinant;
#pragma GCC unroll 9
      for (int k = 0; k < dim * dim; ++k)
        metric[k] = factor * adjugate[k / dim][k % dim];
    }
  }
};

template <int dim, int degree>
struct Integrals
{
  [[gnu::always_inline]] static void run(const CellBatches &cells, const Form form, const double *u,
                                         double *const *results)
  {
    using Cell = CellOf<dim, degree>;
    const Cell cell(cells.to_gauss_values, cells.gauss_derivatives);
    const int n_results = form == Form::stiffness  ? 1
                          : form == Form::gradient ? dim
                                                   : dim * (dim + 1) / 2;
    Lanes values[Cell::n_nodes];
    Lanes flux[dim][Cell::n_points];
    Lanes gradient[dim][Cell::n_points];
    Lanes own_metric[Cell::n_points * dim * dim];
    Lanes roots[Cell::n_points];

    for (std::size_t batch = 0; batch < cells.n_batches; ++batch) {
      const unsigned int *nodes = cells.nodes + batch * Cell::n_nodes * lanes;
      const Stored *metric = own_metric;
      if (cells.metric == nullptr || form == Form::gradient)
        compute_metric(cells, batch, reinterpret_cast<double *>(own_metric),
                       reinterpret_cast<double *>(roots));
      else
        metric =
            reinterpret_cast<const Stored *>(cells.metric) + batch * Cell::n_points * dim * dim;
      Batch::gather<Cell::n_nodes>(u, nodes, values);
      Batch::prefetch(u, cells.first_nodes, batch + 1);
      cell.differentiate(values, flux);
      apply_metric<Cell, true>(metric, flux, gradient);

      for (int component = 0; component < n_results; ++component) {
        Batch::prefetch(results[component], cells.first_nodes, batch);
        if (form == Form::gradient) {
          for (int q = 0; q < Cell::n_points; ++q)
            values[q] = roots[q] * gradient[component][q];
          cell.test(values);
        } else {
          if (form == Form::stiffness)
            apply_metric<Cell, false>(metric, gradient, flux);
          else
            hessian_flux<Cell>(metric, component, gradient, flux);
          cell.integrate(flux, values);
        }
        Batch::scatter_add<Cell::n_nodes>(values, nodes, results[component]);
      }
    }
  }
};
} // namespace

void compute_metric(const CellBatches &cells, const std::size_t batch, double *metric,
                    double *roots)
{
  simd::run<Metric, 0>(cells.dimension, cells.simplices ? 0 : cells.degree, cells, batch, metric,
                       roots);
}

void add_cell_integrals(const CellBatches &cells, const Form form, const double *u,
                        double *const *results)
{
  simd::run<Integrals, 0>(cells.dimension, cells.simplices ? 0 : cells.degree, cells, form, u,
                          results);
}
} // namespace maeig
