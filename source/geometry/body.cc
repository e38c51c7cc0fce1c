#include <maeig/base/text.h>
#include <maeig/geometry/body.h>

namespace maeig
{
template <int dim>
std::string Body<dim>::description() const
{
  std::array<unsigned int, 3> counts{};
  for (const Part &part : parts)
    ++counts.at(part.dimension);
  return (dim == 3 ? format("%d faces, ", counts[2]) : "") +
         format("%d edges, %d vertices", counts[1], counts[0]);
}

template class Body<2>;
template class Body<3>;
} // namespace maeig
