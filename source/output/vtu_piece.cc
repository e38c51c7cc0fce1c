#include <maeig/output/vtu_piece.h>

#include <deal.II/lac/lapack_templates.h>

#include <cstdint>

namespace maeig
{
namespace
{
/// In closed form: an iterative method would cost more than the rest of the output.
template <int dim>
double smallest_eigenvalue(const dealii::SymmetricTensor<2, dim> &h)
{
  static_assert(dim <= 3);
  const dealii::SymmetricTensor<2, dim> deviation = deviator(h);
  const double spread = std::sqrt(deviation * deviation / (dim == 2 ? 2 : 6));
  if (dim == 2 || spread == 0)
    return trace(h) / dim - spread;
  const double cosine = std::clamp(determinant(deviation / spread) / 2, -1.0, 1.0);
  return trace(h) / dim + 2 * spread * std::cos((std::acos(cosine) + 2 * M_PI) / 3);
}

double smallest_eigenvalue(const dealii::SymmetricTensor<2, 4> &h)
{
  const dealii::types::blas_int size = 4;
  std::array<double, 16> entries{};
  Tensor<2, 4>(h).unroll(entries.begin(), entries.end());
  std::array<double, 4> eigenvalues{};
  std::array<double, 16> work{};
  const dealii::types::blas_int room = work.size();
  dealii::types::blas_int status = 0;
  dealii::syev("N", "U", &size, entries.data(), &size, eigenvalues.data(), work.data(), &room,
               &status);
  return status == 0 ? eigenvalues[0] : NAN;
}

/// Of the H with Wᵀ H W = @p h. Rounding would swamp it in H, but not in the inverse of H.
template <int dim>
double smallest_eigenvalue(const dealii::SymmetricTensor<2, dim> &h, const Tensor<2, dim> &w)
{
  if (smallest_eigenvalue(h) > 0)
    return -1 / smallest_eigenvalue(-symmetrize(w * (invert(Tensor<2, dim>(h)) * transpose(w))));
  const Tensor<2, dim> inverse = invert(w);
  return smallest_eigenvalue(symmetrize(transpose(inverse) * (h * inverse)));
}
} // namespace

template <int dim>
VtuPiece<dim>::VtuPiece(const RunState<dim> &state)
{
  NodeGrid<dim> cells = state.solution->node_grid();
  const std::size_t n_points = cells.points.size();
  subcells = std::move(cells.subcells);
  donors = std::move(cells.donors);
  frames = std::move(cells.frames);
  selection = std::move(cells.selection);
  lift.resize(n_points);
  std::transform(cells.points.begin(), cells.points.end(), lift.begin(), cells.lift);
  constexpr unsigned int shown = std::min(dim, 3);
  picture.dim = shown;
  picture.slice = cells.slice;
  picture.has_simplices = cells.has_simplices;
  picture.rank = static_cast<std::int32_t>(state.context.team.rank);
  picture.corners = std::move(cells.corners);
  picture.points.resize(3 * n_points);
  for (std::size_t i = 0; i < n_points; ++i) {
    const Point<dim> x = state.context.problem.to_user(cells.points[i]);
    std::copy_n(&x[0], shown, &picture.points[3 * i]);
  }
}

template <int dim>
void VtuPiece<dim>::update(const RunState<dim> &state, const bool with_indicators)
{
  const DiscreteSolution<dim> &solution = *state.solution;
  if (!std::exchange(has_indicators, true) || with_indicators) {
    std::vector<double> indicators = solution.indicators();
    indicators.resize(subcells.size());
    picture.indicators.clear();
    for (std::size_t cell = 0; cell < indicators.size(); ++cell)
      picture.indicators.insert(picture.indicators.end(), subcells[cell],
                                static_cast<float>(indicators[cell]));
  }
  auto &fields = picture.fields;
  const NodeLayout &layout = solution.layout();
  const Iterate &iterate = solution.iterate;
  const double scale = solution.problem.user_scale(solution.nodes.operators, iterate.u);
  const double determinant_scale =
      std::pow(scale, dim) / std::pow(solution.problem.to_user.determinant(), 2);
  const double residual_scale =
      solution.problem.kind.order.power(scale) / solution.problem.invariant_scale;
  const Tensor<2, dim> from_user = invert(solution.problem.to_user.matrix);

  const auto fill = [&](std::vector<double> &field, const auto &value_at) {
    if (selection) {
      field.resize(selection->nodes.size());
      std::transform(selection->nodes.begin(), selection->nodes.end(), field.begin(), value_at);
      field = selection->at_points(field, &field == fields.data());
      return;
    }
    owned_values.reinit(layout.partitioner);
    for (unsigned int i = 0, n = layout.n_owned(); i < n; ++i)
      owned_values.local_element(i) = value_at(i);
    layout.localize(owned_values, local_values);
    field.assign(local_values.begin(), local_values.begin() + layout.kinds.size());
    field.resize(lift.size());
  };
  fill(fields[0], [&](const unsigned int i) { return scale * iterate.u.local_element(i); });
  fill(fields[1], [&](const unsigned int i) {
    return determinant_scale * determinant(tensor_at<dim>(iterate.hessian, i));
  });
  fill(fields[2], [&](const unsigned int i) {
    return residual_scale * (iterate.invariant.local_element(i) - iterate.source.local_element(i));
  });
  fill(fields[3], [&](const unsigned int i) {
    const dealii::SymmetricTensor<2, dim> h = tensor_at<dim>(iterate.hessian, i);
    return scale * (frames.empty()
                        ? smallest_eigenvalue(symmetrize(transpose(from_user) * (h * from_user)))
                        : smallest_eigenvalue(h, solution.problem.to_user.matrix * frames[i]));
  });
  std::transform(lift.begin(), lift.end(), fields[0].begin(), fields[0].begin(), std::plus<>());
  for (std::size_t f = 1; f < fields.size(); ++f)
    for (const auto &[node, donor] : donors)
      fields[f][node] = fields[f][donor];
}

MAEIG_INSTANTIATE_TO_4D(class VtuPiece);
} // namespace maeig
