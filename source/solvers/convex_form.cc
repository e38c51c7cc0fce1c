#include <maeig/solvers/convex_form.h>

namespace maeig
{
namespace
{
/// The x ≥ 0 with x (x + gap) = f.
double smallest_eigenvalue_for(const double f, const double gap)
{
  return f > 0 ? 2 * f / (gap + std::sqrt(gap * gap + 4 * f)) : 0;
}

/// The x ≥ 0 with x (x + a) (x + b) = f, for a ≤ b. Newton's method falls to it from any bound.
double smallest_eigenvalue_for(const double f, const double a, const double b)
{
  if (f <= 0)
    return 0;
  double x = std::min({std::cbrt(f), std::sqrt(f / b), f / (a * b)});
  for (int i = 0; i < 7; ++i)
    x -= (x * (x + a) * (x + b) - f) / ((x + a) * (x + b) + x * (2 * x + a + b));
  return x;
}

void evaluate_at(const unsigned int node, const dealii::SymmetricTensor<2, 2> &h, const double f,
                 ConvexForm &form)
{
  const double gap = std::sqrt((h[0][0] - h[1][1]) * (h[0][0] - h[1][1]) + 4 * h[0][1] * h[0][1]);
  const double x = smallest_eigenvalue_for(f, gap);
  const double trace_of_shifted = 2 * x + gap;
  const double c = trace_of_shifted > 0 ? 1 / trace_of_shifted : 0;
  form.value.local_element(node) = (trace(h) - gap) / 2 - x;
  form.hessian_derivative[0].local_element(node) = 0.5 + c * (h[1][1] - h[0][0]) / 2;
  form.hessian_derivative[1].local_element(node) = 0.5 + c * (h[0][0] - h[1][1]) / 2;
  form.hessian_derivative[2].local_element(node) = -c * h[0][1];
  form.source_derivative.local_element(node) = c * f;
}

void evaluate_at(const unsigned int node, const dealii::SymmetricTensor<2, 3> &h, const double f,
                 ConvexForm &form)
{
  // Largest first. The closed form would lose the two small eigenvalues near a flat face.
  const auto pairs = eigenvectors(h, dealii::SymmetricTensorEigenvectorMethod::jacobi);
  const double smallest = pairs[2].first;
  const double a = pairs[1].first - smallest;
  const double b = pairs[0].first - smallest;
  const double x = smallest_eigenvalue_for(f, a, b);

  std::array<double, 3> cofactors{x * (x + a), x * (x + b), (x + a) * (x + b)};
  if (cofactors[2] == 0)
    cofactors = {b == 0 ? 1.0 : 0.0, 1, 1};
  const double c = 1 / (cofactors[0] + cofactors[1] + cofactors[2]);
  dealii::SymmetricTensor<2, 3> derivative;
  for (unsigned int k = 0; k < 3; ++k)
    derivative += c * cofactors[k] * symmetrize(outer_product(pairs[k].second, pairs[k].second));

  form.value.local_element(node) = smallest - x;
  for (unsigned int k = 0; k < n_tensor_components(3); ++k)
    form.hessian_derivative[k].local_element(node) = derivative.access_raw_entry(k);
  form.source_derivative.local_element(node) = c * f;
}

template <int dim>
void evaluate_blended(const unsigned int node, const NodalTensors &hessian, const double f,
                      const double blend, ConvexForm &form)
{
  const dealii::SymmetricTensor<2, dim> h = tensor_at<dim>(hessian, node);
  const double scale = 1 / (1 + dim * blend);
  evaluate_at(node, scale * (h + blend * trace(h) * dealii::unit_symmetric_tensor<dim>()), f, form);
  for (unsigned int k = 0; k < hessian.size(); ++k) {
    double &derivative = form.hessian_derivative[k].local_element(node);
    derivative = scale * (derivative + (k < dim ? blend : 0));
  }
}
} // namespace

void ConvexForm::evaluate(const NodalTensors &hessian, const Vector &source, const double blend)
{
  value.reinit(source, true);
  source_derivative.reinit(source, true);
  hessian_derivative.resize(hessian.size(), value);
  for (unsigned int i = 0, n = source.locally_owned_size(); i < n; ++i)
    if (hessian.size() == n_tensor_components(2))
      evaluate_blended<2>(i, hessian, source.local_element(i), blend, *this);
    else
      evaluate_blended<3>(i, hessian, source.local_element(i), blend, *this);
}
} // namespace maeig
