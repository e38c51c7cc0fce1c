#include <maeig/discretization/nodal_operators.h>

namespace maeig
{
void NodeLayout::localize(const Vector &u, Vector &local) const
{
  if (local.get_partitioner() != partitioner)
    local.reinit(partitioner);
  std::copy_n(u.begin(), n_owned(), local.begin());
  local.update_ghost_values();
  double *values = local.begin();
  for (const auto &[node, weights] : hanging) {
    values[node] = 0;
    for (const auto &[other, weight] : weights)
      values[node] += weight * values[other];
  }
}

void NodeLayout::collect(Vector &sums) const
{
  double *values = sums.begin();
  for (const auto &[node, weights] : hanging)
    for (const auto &[other, weight] : weights)
      values[other] += weight * values[node];
  sums.compress(dealii::VectorOperation::add);
  zero_unless_free(sums);
}

void NodeLayout::zero_unless_free(Vector &vector) const
{
  double *values = vector.begin();
  for (unsigned int i = 0, n = n_owned(); i < n; ++i)
    if (kinds[i] != NodeKind::free)
      values[i] = 0;
}

double NodalHessian::inner_product(const Vector &a, const Vector &b) const
{
  const double *m = mass().begin();
  long double sum = 0;
  for (unsigned int i = 0, n = layout().n_owned(); i < n; ++i)
    sum += m[i] * a.local_element(i) * b.local_element(i);
  return dealii::Utilities::MPI::sum(static_cast<double>(sum), layout().communicator());
}
} // namespace maeig
