#include <maeig/base/bytes.h>
#include <maeig/schemes/lattice/lattice_records.h>

namespace maeig
{
namespace
{
constexpr double mark_of_format_4 = -4;

/// Calls @p number for each number from the volume to the map, and @p length before each list.
template <int dim, typename Records, typename Number, typename Length>
void for_each_number(Records &records, const bool is_format_3, const Number &number,
                     const Length &length)
{
  const auto coordinates = [&](auto &point) {
    for (unsigned int axis = 0; axis < dim; ++axis)
      number(point[axis]);
  };
  number(records.nominal_volume);
  number(records.eigenvalue);
  length(records.history);
  for (auto &value : records.history) {
    number(value.size.level);
    number(value.eigenvalue);
    number(value.error);
    number(value.depth);
    if (!is_format_3) {
      number(value.outline_error);
      number(value.outline_vertices);
    }
  }
  length(records.vertices);
  std::for_each(records.vertices.begin(), records.vertices.end(), coordinates);
  for (unsigned int row = 0; row < dim; ++row)
    coordinates(records.to_frame.matrix[row]);
  coordinates(records.to_frame.offset);
}
} // namespace

template <int dim>
std::string LatticeRecords<dim>::head(const std::size_t n_nodes) const
{
  std::vector<double> numbers{mark_of_format_4, static_cast<double>(level)};
  for_each_number<dim>(
      *this, false, [&](const double number) { numbers.push_back(number); },
      [&](const auto &list) { numbers.push_back(static_cast<double>(list.size())); });
  numbers.push_back(static_cast<double>(n_nodes));
  return std::string(bytes_of(numbers.data(), numbers.size()));
}

template <int dim>
std::string LatticeRecords<dim>::nodes_with_heights() const
{
  std::string bytes;
  bytes.reserve(nodes.size() * (dim + 1) * sizeof(double));
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    std::array<double, dim + 1> numbers{};
    std::copy(nodes[node].begin(), nodes[node].end(), numbers.begin());
    numbers.back() = heights[node];
    bytes += bytes_of(numbers.data(), numbers.size());
  }
  return bytes;
}

template <int dim>
auto LatticeRecords<dim>::read(std::istream &stream) -> std::optional<LatticeRecords>
{
  const auto number = [&](auto &value) {
    value = next_number<std::decay_t<decltype(value)>>(stream);
  };
  const auto length = [&](auto &list) { list.resize(next_number<std::size_t>(stream)); };
  LatticeRecords records;
  const double first = next_number(stream);
  const bool is_format_3 = first != mark_of_format_4;
  records.level = static_cast<unsigned int>(is_format_3 ? first : next_number(stream));
  for_each_number<dim>(records, is_format_3, number, length);
  for (LatticeValue &value : records.history)
    value.size.dim = dim;
  length(records.nodes);
  for (auto &node : records.nodes) {
    std::for_each(node.begin(), node.end(), number);
    if (!is_format_3)
      number(records.heights.emplace_back());
  }
  if (is_format_3) {
    length(records.heights);
    std::for_each(records.heights.begin(), records.heights.end(), number);
  }
  return stream ? std::optional(std::move(records)) : std::nullopt;
}

MAEIG_INSTANTIATE_TO_4D(struct LatticeRecords);
} // namespace maeig
