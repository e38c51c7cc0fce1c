#include <maeig/base/activity.h>
#include <maeig/base/files.h>
#include <maeig/base/per_dimension.h>
#include <maeig/base/text.h>
#include <maeig/output/directory.h>
#include <maeig/output/samples_file.h>

namespace maeig
{
template <int dim>
void write_samples(const std::filesystem::path &file, const RunState<dim> &state)
{
  const Activity activity("sampling the solution");
  const OutputParameters &output = state.context.parameters.output;
  const std::vector<std::vector<double>> &points = output.sample_points;
  std::vector<Point<dim>> places(points.size());
  std::transform(points.begin(), points.end(), places.begin(), to_point<dim>);
  const std::vector<Evaluation<dim>> samples = state.sampler()(places, Detail::full);
  on_first_rank(state.context.communicator, [&] {
    std::vector<std::pair<unsigned int, unsigned int>> second_derivatives;
    for (unsigned int a = 0; a < dim && output.sample_hessian; ++a)
      for (unsigned int b = a; b < dim; ++b)
        second_derivatives.emplace_back(a, b);
    std::string text = file_names::samples_heading(dim) + ",u_error,gradient_error";
    for (const auto &[a, b] : second_derivatives)
      text += {',', 'u', axis_names[a], axis_names[b]};
    text += '\n';
    const auto append = [&](const double value) {
      text += std::isnan(value) ? "nan" : exact_text(value);
      text += ',';
    };
    for (std::size_t i = 0; i < points.size(); ++i) {
      std::for_each(points[i].begin(), points[i].end(), append);
      append(samples[i].u);
      for (unsigned int axis = 0; axis < dim; ++axis)
        append(samples[i].gradient[axis]);
      append(samples[i].u_error);
      append(samples[i].gradient_error);
      for (const auto &[a, b] : second_derivatives)
        append(samples[i].hessian[a][b]);
      text.back() = '\n';
    }
    replace_file(file, text);
  });
}

MAEIG_INSTANTIATE_FUNCTION_TO_4D(write_samples);
} // namespace maeig
