#include <maeig/analysis/indicators.h>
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

/// The corners of the linear cells in one cell, by node index, in VTK's order.
template <int dim>
std::vector<unsigned int> subcell_corners(const Space<dim> &space)
{
  std::vector<unsigned int> corners;
  const unsigned int n = space.degree() + 1;
  for (unsigned int i = 0; i < space.layout().nodes_per_cell; ++i)
    if (space.has_simplices())
      corners.push_back(i);
    else if (i % n < n - 1 && i / n % n < n - 1 && i / (n * n) < n - 1)
      for (unsigned int layer = 0; layer < dim - 1; ++layer)
        for (const unsigned int offset : {0U, 1U, n + 1, n})
          corners.push_back(i + offset + layer * n * n);
  return corners;
}
} // namespace

template <int dim>
VtuPiece<dim>::VtuPiece(const RunState<dim> &state)
{
  const Space<dim> &space = state.space;
  const NodeLayout &layout = space.layout();
  std::vector<double> points(3 * layout.kinds.size());
  for (std::size_t i = 0; i < layout.kinds.size(); ++i)
    state.problem.to_user(space.position(i)).unroll(&points[3 * i], &points[3 * i] + dim);

  const std::vector<unsigned int> corners = subcell_corners(space);
  std::vector<std::int32_t> connectivity;
  connectivity.reserve(corners.size() * layout.n_cells());
  for (unsigned int cell = 0; cell < layout.n_cells(); ++cell)
    for (const unsigned int corner : corners)
      connectivity.push_back(static_cast<std::int32_t>(layout.nodes_of(cell)[corner]));

  const int per_subcell = space.has_simplices() ? dim + 1 : 1 << dim;
  n_subcells = connectivity.size() / per_subcell;
  std::vector<std::int32_t> offsets(n_subcells, per_subcell);
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());

  enum VtkType : std::uint8_t {
    triangle = 5,
    quadrilateral = 9,
    tetrahedron = 10,
    hexahedron = 12
  };

  const std::uint8_t type = space.has_simplices() ? (dim == 2 ? triangle : tetrahedron)
                                                  : (dim == 2 ? quadrilateral : hexahedron);

  grid =
      file_start("UnstructuredGrid") +
      format("<UnstructuredGrid>\n<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n<Points>\n",
             layout.kinds.size(), n_subcells);
  append_array(grid, "NumberOfComponents=\"3\"", points);
  grid += "</Points>\n<Cells>\n";
  append_array(grid, "Name=\"connectivity\"", connectivity);
  append_array(grid, "Name=\"offsets\"", offsets);
  append_array(grid, "Name=\"types\"", std::vector(n_subcells, type));
  grid += "</Cells>\n";
  find_donors(space);
}

template <int dim>
void VtuPiece<dim>::find_donors(const Space<dim> &space)
{
  const NodeLayout &layout = space.layout();
  std::map<unsigned int, std::pair<double, unsigned int>> nearest;
  for (std::size_t i = 0; i < layout.cell_nodes.size(); ++i)
    if (const unsigned int node = layout.cell_nodes[i]; layout.kinds[node] == NodeKind::boundary)
      for (unsigned int k = 0; k < layout.nodes_per_cell; ++k)
        if (const unsigned int other = layout.nodes_of(i / layout.nodes_per_cell)[k];
            layout.kinds[other] == NodeKind::free) {
          const std::pair candidate(space.position(node).distance_square(space.position(other)),
                                    other);
          auto &best = nearest.try_emplace(node, candidate).first->second;
          best = std::min(best, candidate);
        }
  for (const auto &[node, best] : nearest)
    donors.emplace_back(node, best.second);
}

template <int dim>
void VtuPiece<dim>::update_indicators(const RunState<dim> &state)
{
  const std::vector<double> indicators =
      refinement_indicators(state.space, state.iterate, state.problem.kind);
  std::vector<float> values;
  values.reserve(n_subcells);
  for (const double indicator : indicators)
    values.insert(values.end(), n_subcells / indicators.size(), static_cast<float>(indicator));
  const auto rank = static_cast<std::int32_t>(state.space.layout().partitioner->this_mpi_process());

  cell_data = "<CellData>\n";
  append_array(cell_data, "Name=\"indicator\"", values);
  append_array(cell_data, "Name=\"rank\"", std::vector(n_subcells, rank));
  cell_data += "</CellData>\n";
}

template <int dim>
void VtuPiece<dim>::compute_fields(const RunState<dim> &state)
{
  const NodeLayout &layout = state.space.layout();
  const Iterate &iterate = state.iterate;
  const double scale = state.problem.user_scale(state.space, iterate.u);
  const double determinant_scale =
      std::pow(scale, dim) / std::pow(state.problem.to_user.determinant(), 2);
  const Tensor<2, dim> from_user = invert(state.problem.to_user.matrix);

  owned_values.reinit(layout.partitioner);
  const auto fill = [&](Vector &field, const auto &value_at) {
    for (unsigned int i = 0, n = layout.n_owned(); i < n; ++i)
      owned_values.local_element(i) = value_at(i);
    layout.localize(owned_values, field);
  };
  fill(fields[0], [&](const unsigned int i) { return scale * iterate.u.local_element(i); });
  fill(fields[1], [&](const unsigned int i) {
    return determinant_scale * iterate.determinant.local_element(i);
  });
  fill(fields[2], [&](const unsigned int i) {
    return determinant_scale *
           (iterate.determinant.local_element(i) - iterate.source.local_element(i));
  });
  fill(fields[3], [&](const unsigned int i) {
    return scale * smallest_eigenvalue(symmetrize(
                       transpose(from_user) * (tensor_at<dim>(iterate.hessian, i) * from_user)));
  });
  for (std::size_t f = 1; f < fields.size(); ++f)
    for (const auto &[node, donor] : donors)
      fields[f].begin()[node] = fields[f].begin()[donor];
}

template <int dim>
void VtuPiece<dim>::write(const RunState<dim> &state, const std::filesystem::path &path)
{
  if (cell_data.empty())
    update_indicators(state);
  compute_fields(state);
  on_each_rank(state.space.layout().communicator(), [&] {
    OutputFile file(path, OutputFile::Mode::replace);
    file.write(grid);
    file.write(cell_data);
    file.write("<PointData Scalars=\"u\">\n");
    for (std::size_t f = 0; f < fields.size(); ++f) {
      text.clear();
      append_array(text, format("Name=\"%s\"", field_names[f]), fields[f].begin(),
                   state.space.layout().kinds.size());
      file.write(text);
    }
    file.write("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    file.close();
  });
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
