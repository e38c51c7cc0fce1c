#include <maeig/base/bytes.h>
#include <maeig/lattice/lattice_records.h>

namespace maeig
{
namespace
{
/// Calls @p number for each number of the @p records in turn, and @p length before each list.
template <int dim, typename Records, typename Number, typename Length>
void for_each_number(Records &records, const Number &number, const Length &length)
{
  const auto coordinates = [&](auto &point) {
    for (unsigned int axis = 0; axis < dim; ++axis)
      number(point[axis]);
  };
  number(records.level);
  number(records.nominal_volume);
  number(records.eigenvalue);
  length(records.history);
  for (auto &value : records.history) {
    number(value.size.level);
    number(value.eigenvalue);
    number(value.error);
    number(value.depth);
  }
  length(records.vertices);
  std::for_each(records.vertices.begin(), records.vertices.end(), coordinates);
  for (unsigned int row = 0; row < dim; ++row)
    coordinates(records.to_frame.matrix[row]);
  coordinates(records.to_frame.offset);
  length(records.nodes);
  std::for_each(records.nodes.begin(), records.nodes.end(), coordinates);
  length(records.heights);
  std::for_each(records.heights.begin(), records.heights.end(), number);
}
} // namespace

template <int dim>
std::string LatticeRecords<dim>::bytes() const
{
  std::vector<double> numbers;
  for_each_number<dim>(
      *this, [&](const double number) { numbers.push_back(number); },
      [&](const auto &list) { numbers.push_back(static_cast<double>(list.size())); });
  return std::string(bytes_of(numbers.data(), numbers.size()));
}

template <int dim>
auto LatticeRecords<dim>::read(std::istream &stream) -> std::optional<LatticeRecords>
{
  LatticeRecords records;
  for_each_number<dim>(
      records, [&](auto &number) { number = next_number<std::decay_t<decltype(number)>>(stream); },
      [&](auto &list) { list.resize(next_number<std::size_t>(stream)); });
  for (LatticeValue &value : records.history)
    value.size.dim = dim;
  return stream ? std::optional(std::move(records)) : std::nullopt;
}

template struct LatticeRecords<2>;
template struct LatticeRecords<3>;
} // namespace maeig
