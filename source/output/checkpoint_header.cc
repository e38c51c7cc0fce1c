#include <maeig/base/text.h>
#include <maeig/input/parameters/entries.h>
#include <maeig/input/parameters/values.h>
#include <maeig/input/parameters/wishes.h>
#include <maeig/output/checkpoint.h>

#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/algorithm/string/erase.hpp>
#include <boost/property_tree/json_parser.hpp>

#include <charconv>

namespace maeig
{
namespace
{
using Tree = boost::property_tree::ptree;

template <typename T>
void put(Tree &tree, const char *name, const T &value)
{
  tree.put(name, exact_text(static_cast<double>(value)));
}

template <typename T>
void get(const Tree &tree, const char *name, T &value)
{
  const std::string text = tree.get(name, "0");
  double number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  value = static_cast<T>(number);
}

void put(Tree &tree, const char *name, const std::optional<double> &value)
{
  if (value)
    put(tree, name, *value);
}

void get(const Tree &tree, const char *name, std::optional<double> &value)
{
  if (tree.count(name) > 0)
    get(tree, name, value.emplace());
}

void put(Tree &tree, const char *name, const std::vector<double> &point)
{
  tree.put(name, values::write(point));
}

void get(const Tree &tree, const char *name, std::vector<double> &point)
{
  values::read(tree.get(name, ""), point);
}

template <typename Visitor>
void for_each_field(Cycle &cycle, const Visitor &visit)
{
  visit("degree", cycle.degree);
  visit("cells", cycle.cells);
  visit("unknowns", cycle.unknowns);
  visit("mesh_size", cycle.mesh_size);
  visit("solved", cycle.solved);
  visit("convex", cycle.convex);
  visit("volume", cycle.volume);
  visit("eigenvalue", cycle.eigenvalue);
  visit("error_estimate", cycle.error_estimate);
  visit("relative_error_estimate", cycle.relative_error_estimate);
  visit("minimum", cycle.minimum);
  visit("minimum_point", cycle.minimum_point);
  visit("relative_residual", cycle.relative_residual);
  visit("published_residual", cycle.published_residual);
  visit("eigenvalue_error", cycle.eigenvalue_error);
  visit("outer_iterations", cycle.outer_iterations);
  visit("poisson_solves", cycle.poisson_solves);
  visit("newton_steps", cycle.newton_steps);
  visit("cg_iterations", cycle.cg_iterations);
  visit("seconds", cycle.seconds);
  if (cycle.errors) {
    visit("l2_error", cycle.errors->l2);
    visit("h1_error", cycle.errors->h1);
    visit("max_error", cycle.errors->max);
  }
}
} // namespace

std::map<std::string, std::string> CheckpointHeader::identity_of(Parameters parameters,
                                                                 const Cells cells,
                                                                 const CornerCells corner_cells)
{
  if (parameters.discretization.cells == Cells::automatic)
    parameters.discretization.cells = cells;
  if (parameters.domain.corner_cells == CornerCells::automatic)
    parameters.domain.corner_cells = corner_cells;
  parameters.domain.mesh_use = uses_file_cells(parameters) ? MeshUse::cells : MeshUse::outline;
  parameters.domain.affine_normalization = normalizes_domain(parameters);
  parameters.hessian_order = hessian_order_of(parameters);
  // Without a Source, the Norm only scales the output.
  if (parameters.eigenproblem.source.empty())
    parameters.eigenproblem.norm = 1;
  // A file of a mesh or a body may move; the fingerprint stands for its content.
  parameters.domain.mesh_file.clear();
  if (!std::exchange(parameters.domain.vertex_file, {}).empty())
    parameters.domain.vertices.clear();
  // It changes what is accepted, and not what is solved.
  parameters.domain.convex_hull = false;
  parameters.domain.columns.clear();
  parameters.dirichlet.exact_solution.clear();
  for (std::vector<double> *sizes : {&parameters.domain.semi_axes, &parameters.domain.side_lengths})
    if (sizes->size() == 1)
      sizes->assign(parameters.dimension, double{sizes->front()});

  std::map<std::string, std::string> identity;
  for (const Entry &entry : entries_of(parameters))
    if (entry.scope.holds &&
        (entry.section.empty() || entry.section == "Domain" || entry.section == "Dirichlet data" ||
         entry.section == "Eigenproblem" || entry.name == "Cells" || entry.name == "Mesh size"))
      identity[entry.path()] = boost::erase_all_copy(entry.write(), " ");
  return identity;
}

std::string CheckpointHeader::text() const
{
  Tree tree;
  for (const auto &[entry, value] : identity)
    tree.put("problem." + entry, value);
  put(tree, "fingerprint", scheme.fingerprint);
  put(tree, "has_flattened_faces", has_flattened_faces);
  for (const auto &[name, number] : scheme.numbers)
    put(tree, name.c_str(), number);
  Tree &list = tree.put_child("cycles", {});
  for (Cycle cycle : cycles) {
    Tree &fields = list.push_back({"", {}})->second;
    for_each_field(cycle, [&](const char *name, const auto &value) { put(fields, name, value); });
    put(fields, "cells_used", static_cast<int>(cycle.cells_used));
  }
  std::ostringstream stream;
  write_json(stream, tree, false);
  return stream.str();
}

CheckpointHeader CheckpointHeader::parse(const std::string &json, const CellsUsed stored)
{
  Tree tree;
  std::istringstream stream(json);
  read_json(stream, tree);

  CheckpointHeader header;
  for (const auto &[entry, value] : tree.get_child("problem"))
    header.identity[entry] = value.data();
  // A header without these is from the equation of the determinant.
  header.identity.emplace("Hessian order", header.identity["Dimension"]);
  header.identity.emplace("Eigenproblem/Source", "");
  get(tree, "fingerprint", header.scheme.fingerprint);
  get(tree, "has_flattened_faces", header.has_flattened_faces);
  for (const auto &[name, value] : tree)
    if (value.empty())
      get(tree, name.c_str(), header.scheme.numbers[name]);
  for (const auto &item : tree.get_child("cycles")) {
    Cycle &cycle = header.cycles.emplace_back();
    if (item.second.count("l2_error") > 0)
      cycle.errors.emplace();
    for_each_field(cycle, [&](const char *name, auto &value) { get(item.second, name, value); });
    header.names_cells = item.second.count("cells_used") > 0;
    cycle.cells_used =
        static_cast<CellsUsed>(item.second.get("cells_used", static_cast<int>(stored)));
  }
  return header;
}
} // namespace maeig
