#include <maeig/geometry/gmsh_session.h>

#include <gmsh.h>

#include <clocale>
#include <unordered_map>

namespace maeig
{
GmshSession::GmshSession()
{
  // Gmsh changes the C locale, which belongs to the calling program.
  const std::string locale = std::setlocale(LC_ALL, nullptr);
  gmsh::initialize(0, nullptr, false);
  std::setlocale(LC_ALL, locale.c_str());
  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::option::setNumber("General.NumThreads", 1);
}

GmshSession::~GmshSession()
{
  error_of([] {
    gmsh::clear();
    gmsh::finalize();
  });
}

GmshSession::Cells GmshSession::cells(const int dimension)
{
  std::vector<std::size_t> node_tags;
  std::vector<double> coordinates;
  std::vector<double> unused;
  gmsh::model::mesh::getNodes(node_tags, coordinates, unused, -1, -1, false, false);
  std::unordered_map<std::size_t, std::size_t> position_of_tag;
  for (std::size_t i = 0; i < node_tags.size(); ++i)
    position_of_tag[node_tags[i]] = i;

  Cells result;
  constexpr unsigned int unnumbered = -1;
  std::vector<unsigned int> numbers(node_tags.size(), unnumbered);
  const auto number = [&](const std::size_t tag) {
    const std::size_t i = position_of_tag.at(tag);
    if (numbers[i] == unnumbered) {
      numbers[i] = result.points.size();
      result.points.emplace_back(coordinates[3 * i], coordinates[3 * i + 1],
                                 coordinates[3 * i + 2]);
    }
    return numbers[i];
  };

  std::vector<int> types;
  std::vector<std::vector<std::size_t>> element_tags;
  std::vector<std::vector<std::size_t>> element_nodes;
  gmsh::model::mesh::getElements(types, element_tags, element_nodes, dimension);
  for (std::size_t t = 0; t < types.size(); ++t) {
    std::string name;
    int type_dimension = 0;
    int order = 0;
    int nodes = 0;
    int corners = 0;
    gmsh::model::mesh::getElementProperties(types[t], name, type_dimension, order, nodes, unused,
                                            corners);
    result.had_curved_cells = result.had_curved_cells || order > 1;
    for (std::size_t first = 0; first < element_nodes[t].size(); first += nodes) {
      std::vector<unsigned int> &cell = result.cells.emplace_back();
      for (int v = 0; v < corners; ++v)
        cell.push_back(number(element_nodes[t][first + v]));
      if (corners == 1 << dimension)
        for (int v = 2; v < corners; v += 4)
          std::swap(cell[v], cell[v + 1]);
    }
  }
  return result;
}

std::string GmshSession::error_of(const std::function<void()> &work)
{
  try {
    work();
  } catch (const std::string &message) {
    return message.empty() ? "unknown error" : message;
  } catch (const std::exception &error) {
    return error.what();
  } catch (...) {
    return "unknown error";
  }
  return "";
}
} // namespace maeig
