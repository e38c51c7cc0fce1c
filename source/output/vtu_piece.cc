#include <maeig/base/collective.h>
#include <maeig/base/text.h>
#include <maeig/output/vtu_piece.h>

#include <cstring>
#include <numeric>

namespace maeig
{
namespace
{
constexpr std::array field_names{"u", "det_hessian", "residual", "min_hessian_eigenvalue"};

std::string file_start(const std::string &type)
{
  return format("<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%s\" "
                "header_type=\"UInt64\">\n",
                type, __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian");
}

/// Looks up two characters at a time, which makes it several times faster than Boost's encoder.
void append_base64(std::string &text, const void *data, const std::size_t size)
{
  static const auto pairs = [] {
    const char *digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::array<std::array<char, 2>, 4096> table{};
    for (std::size_t i = 0; i < table.size(); ++i)
      table[i] = {digits[i / 64], digits[i % 64]};
    return table;
  }();
  const auto encode = [](const unsigned char *in, char *out) {
    std::memcpy(out, pairs[in[0] << 4U | in[1] >> 4U].data(), 2);
    std::memcpy(out + 2, pairs[(in[1] & 15U) << 8U | in[2]].data(), 2);
  };

  const auto *bytes = static_cast<const unsigned char *>(data);
  const std::size_t start = text.size();
  text.resize(start + (size + 2) / 3 * 4);
  char *out = &text[start];
  for (std::size_t group = 0; group < size / 3; ++group)
    encode(bytes + 3 * group, out + 4 * group);
  if (const std::size_t rest = size % 3; rest > 0) {
    std::array<unsigned char, 3> last{};
    std::memcpy(last.data(), bytes + size - rest, rest);
    encode(last.data(), out + size / 3 * 4);
    text.replace(text.size() - (3 - rest), 3 - rest, 3 - rest, '=');
  }
}

template <typename T>
void append_array(std::string &text, const std::string &attributes, const T *values,
                  const std::size_t count)
{
  const char *kind = std::is_floating_point_v<T> ? "Float" : std::is_signed_v<T> ? "Int" : "UInt";
  text += format("<DataArray type=\"%s%d\" %s format=\"binary\">", kind, 8 * sizeof(T), attributes);
  // The byte count and the data are one stream. With the first data byte, the count fills 3 groups.
  const std::uint64_t size = count * sizeof(T);
  const std::size_t lead = std::min<std::size_t>(size, 1);
  const char *bytes = reinterpret_cast<const char *>(values);
  std::string head(reinterpret_cast<const char *>(&size), sizeof size);
  head.append(bytes, bytes + lead);
  append_base64(text, head.data(), head.size());
  append_base64(text, bytes + lead, size - lead);
  text += "</DataArray>\n";
}

template <typename T>
void append_array(std::string &text, const std::string &attributes, const std::vector<T> &values)
{
  append_array(text, attributes, values.data(), values.size());
}

/// In closed form: an iterative method would cost more than the rest of the output.
template <int dim>
double smallest_eigenvalue(const dealii::SymmetricTensor<2, dim> &h)
{
  const dealii::SymmetricTensor<2, dim> deviation = deviator(h);
  const double spread = std::sqrt(deviation * deviation / (dim == 2 ? 2 : 6));
  if (dim == 2 || spread == 0)
    return trace(h) / dim - spread;
  const double cosine = std::clamp(determinant(deviation / spread) / 2, -1.0, 1.0);
  return trace(h) / dim + 2 * spread * std::cos((std::acos(cosine) + 2 * M_PI) / 3);
}

/// Of the H with Wᵀ H W = @p h. Rounding would swamp it in H, but not in the inverse of H.
template <int dim>
double smallest_eigenvalue(const dealii::SymmetricTensor<2, dim> &h, const Tensor<2, dim> &w)
{
  if (smallest_eigenvalue(h) > 0)
    return -1 / smallest_eigenvalue(-symmetrize(w * (invert(h) * transpose(w))));
  const Tensor<2, dim> inverse = invert(w);
  return smallest_eigenvalue(symmetrize(transpose(inverse) * (h * inverse)));
}
} // namespace

template <int dim>
VtuPiece<dim>::VtuPiece(const RunState<dim> &state)
{
  NodeGrid<dim> cells = state.scheme.node_grid();
  n_points = cells.points.size();
  subcells = std::move(cells.subcells);
  donors = std::move(cells.donors);
  frames = std::move(cells.frames);
  selection = std::move(cells.selection);
  lift.resize(n_points);
  std::transform(cells.points.begin(), cells.points.end(), lift.begin(), cells.lift);
  std::vector<double> points(3 * n_points);
  for (std::size_t i = 0; i < n_points; ++i)
    state.problem.to_user(cells.points[i]).unroll(&points[3 * i], &points[3 * i] + dim);

  const int per_subcell = cells.has_simplices ? dim + 1 : 1 << dim;
  const std::size_t n_subcells = cells.corners.size() / per_subcell;
  std::vector<std::int32_t> offsets(n_subcells, per_subcell);
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());

  enum VtkType : std::uint8_t {
    triangle = 5,
    quadrilateral = 9,
    tetrahedron = 10,
    hexahedron = 12
  };

  const std::uint8_t type = cells.has_simplices ? (dim == 2 ? triangle : tetrahedron)
                                                : (dim == 2 ? quadrilateral : hexahedron);

  grid =
      file_start("UnstructuredGrid") +
      format("<UnstructuredGrid>\n<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n<Points>\n",
             n_points, n_subcells);
  append_array(grid, "NumberOfComponents=\"3\"", points);
  grid += "</Points>\n<Cells>\n";
  append_array(grid, "Name=\"connectivity\"", cells.corners);
  append_array(grid, "Name=\"offsets\"", offsets);
  append_array(grid, "Name=\"types\"", std::vector(n_subcells, type));
  grid += "</Cells>\n";
}

template <int dim>
void VtuPiece<dim>::update_indicators(const RunState<dim> &state)
{
  const std::vector<double> indicators = state.scheme.indicators();
  std::vector<float> values;
  for (std::size_t cell = 0; cell < indicators.size(); ++cell)
    values.insert(values.end(), subcells[cell], static_cast<float>(indicators[cell]));
  const auto rank = static_cast<std::int32_t>(state.layout().partitioner->this_mpi_process());

  cell_data = "<CellData>\n";
  append_array(cell_data, "Name=\"indicator\"", values);
  append_array(cell_data, "Name=\"rank\"", std::vector(values.size(), rank));
  cell_data += "</CellData>\n";
}

template <int dim>
void VtuPiece<dim>::compute_fields(const RunState<dim> &state)
{
  if (cell_data.empty())
    update_indicators(state);
  const NodeLayout &layout = state.layout();
  const Iterate &iterate = state.scheme.iterate();
  const double scale = state.problem.user_scale(state.scheme.nodes(), iterate.u);
  const double determinant_scale =
      std::pow(scale, dim) / std::pow(state.problem.to_user.determinant(), 2);
  const double residual_scale =
      state.problem.kind.order.power(scale) / state.problem.invariant_scale;
  const Tensor<2, dim> from_user = invert(state.problem.to_user.matrix);

  const auto fill = [&](std::vector<double> &field, const auto &value_at) {
    if (selection) {
      field.resize(selection->nodes.size());
      std::transform(selection->nodes.begin(), selection->nodes.end(), field.begin(), value_at);
      field = selection->at_points(field);
      return;
    }
    owned_values.reinit(layout.partitioner);
    for (unsigned int i = 0, n = layout.n_owned(); i < n; ++i)
      owned_values.local_element(i) = value_at(i);
    layout.localize(owned_values, local_values);
    field.assign(local_values.begin(), local_values.begin() + layout.kinds.size());
    field.resize(n_points);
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
                        : smallest_eigenvalue(h, state.problem.to_user.matrix * frames[i]));
  });
  std::transform(lift.begin(), lift.end(), fields[0].begin(), fields[0].begin(), std::plus<>());
  for (std::size_t f = 1; f < fields.size(); ++f)
    for (const auto &[node, donor] : donors)
      fields[f][node] = fields[f][donor];
}

template <int dim>
void VtuPiece<dim>::emit(const std::function<void(std::string_view)> &append)
{
  append(grid);
  append(cell_data);
  append("<PointData Scalars=\"u\">\n");
  for (std::size_t f = 0; f < fields.size(); ++f) {
    text.clear();
    append_array(text, format("Name=\"%s\"", field_names[f]), fields[f]);
    append(text);
  }
  append("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
}

template <int dim>
void VtuPiece<dim>::write(const RunState<dim> &state, const std::filesystem::path &path)
{
  compute_fields(state);
  on_each_rank(state.layout().communicator(), [&] {
    OutputFile file(path, OutputFile::Mode::replace);
    emit([&](const std::string_view part) { file.write(part); });
    file.close();
  });
}

template <int dim>
std::string VtuPiece<dim>::content(const RunState<dim> &state)
{
  compute_fields(state);
  std::string whole;
  emit([&](const std::string_view part) { whole += part; });
  whole.shrink_to_fit();
  return whole;
}

template <int dim>
std::string VtuPiece<dim>::joining_file(const std::vector<std::string> &pieces)
{
  std::string text = file_start("PUnstructuredGrid") +
                     "<PUnstructuredGrid GhostLevel=\"0\">\n<PPointData Scalars=\"u\">\n";
  for (const char *name : field_names)
    text += format("<PDataArray type=\"Float64\" Name=\"%s\"/>\n", name);
  text += "</PPointData>\n<PCellData>\n"
          "<PDataArray type=\"Float32\" Name=\"indicator\"/>\n"
          "<PDataArray type=\"Int32\" Name=\"rank\"/>\n"
          "</PCellData>\n<PPoints>\n"
          "<PDataArray type=\"Float64\" NumberOfComponents=\"3\"/>\n"
          "</PPoints>\n";
  for (const std::string &piece : pieces)
    text += format("<Piece Source=\"%s\"/>\n", piece);
  return text + "</PUnstructuredGrid>\n</VTKFile>\n";
}

template class VtuPiece<2>;
template class VtuPiece<3>;
} // namespace maeig
