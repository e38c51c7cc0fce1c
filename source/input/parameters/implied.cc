#include <maeig/base/per_dimension.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/input/bodies/half_spaces.h>
#include <maeig/input/gmsh/msh_reader.h>
#include <maeig/input/parameters/formula.h>
#include <maeig/input/parameters/implied.h>

namespace maeig
{
namespace
{
struct Description
{
  const char *entry;
  Shape shape;
  bool is_changed;
  bool is_empty;
};

std::vector<Description> descriptions_in(const DomainParameters &domain)
{
  const DomainParameters usual;
  const bool has_vertices = !domain.vertices.empty() || !domain.vertex_file.empty();
  const bool has_support = !domain.support_function.empty() || domain.support_values;
  return {{"Vertices", Shape::polytope, has_vertices, !has_vertices},
          {"Half spaces", Shape::polytope, !domain.half_spaces.empty(), domain.half_spaces.empty()},
          {"Support function", Shape::support_function, has_support, !has_support},
          {"Level set", Shape::level_set, !domain.level_set.empty(), domain.level_set.empty()},
          {"Mesh file", Shape::mesh_file, !domain.mesh_file.empty(), domain.mesh_file.empty()},
          {"Side lengths", Shape::box, domain.side_lengths != usual.side_lengths, false},
          {"Exponent", Shape::superellipsoid, domain.exponent != usual.exponent, false}};
}

/// By the coordinates that it uses, or 0 if they tell nothing. Without z, a w is rather a slip.
unsigned int dimension_of_formula(const char *entry, const std::string &text)
{
  if (text.empty())
    return 0;
  const Expression formula = Formula(entry, text, highest_dimension).expression;
  return !formula.uses(2) ? 0 : formula.uses(3) ? 4 : 3;
}
} // namespace

std::optional<Shape> implied_shape(const DomainParameters &domain,
                                   const std::set<std::string> &named)
{
  std::vector<Description> telling;
  for (const bool must_be_changed : {true, false})
    if (telling.empty())
      for (const Description &description : descriptions_in(domain))
        if (named.count(description.entry) > 0 && (description.is_changed || !must_be_changed))
          if (!description.is_empty)
            telling.push_back(description);
  if (telling.size() > 1)
    throw InputError(format("Domain/%s", telling[1].entry),
                     format("%s and %s describe different shapes. Give one%s.", telling[0].entry,
                            telling[1].entry,
                            telling[0].shape == telling[1].shape ? "" : ", or name the Shape"));
  return telling.empty() ? std::nullopt : std::optional(telling[0].shape);
}

Parameters with_implied_shape(Parameters parameters)
{
  DomainParameters &domain = parameters.domain;
  std::set<std::string> named;
  for (const Description &description : descriptions_in(domain))
    if (description.is_changed)
      named.insert(description.entry);
  if (domain.shape == Shape::automatic)
    domain.shape = implied_shape(domain, named).value_or(Shape::ellipsoid);
  if (domain.shape == Shape::polytope && !domain.half_spaces.empty())
    set_half_spaces(domain, {domain.half_spaces});
  return parameters;
}

void set_half_spaces(DomainParameters &domain, StoredPoints rows)
{
  constexpr const char *entry = "Domain/Half spaces";
  if (!domain.vertices.empty())
    throw InputError(entry, "the Vertices describe the polytope too. Give one of the two.");
  try {
    StoredPoints vertices = vertices_of_half_spaces(rows);
    domain.vertices = std::move(vertices.points);
    domain.rounding = std::move(vertices.rounding);
  } catch (const InputError &error) {
    throw InputError(entry, error.what());
  }
  domain.half_spaces = std::move(rows.points);
}

std::string entry_with_the_size(const Shape shape)
{
  for (const Description &description : descriptions_in({}))
    if (description.shape == shape && shape != Shape::superellipsoid)
      return description.entry;
  return "Semi-axes";
}

std::optional<unsigned int> implied_dimension(DomainParameters &domain)
{
  std::size_t shown = 0;
  const auto has_height = [](const auto &point) { return point.size() > 2 && point[2] != 0; };
  switch (domain.shape) {
  case Shape::polytope:
    shown = std::any_of(domain.vertices.begin(), domain.vertices.end(), has_height) ? 3 : 2;
    if (!domain.vertices.empty() && domain.vertices[0].size() > 3)
      shown = domain.vertices[0].size();
    break;
  case Shape::level_set:
    shown = dimension_of_formula("Domain/Level set", domain.level_set);
    break;
  case Shape::support_function:
    shown = dimension_of_formula("Domain/Support function", domain.support_function);
    break;
  case Shape::mesh_file:
    if (!domain.mesh_file.empty()) {
      domain.mesh = std::make_shared<GmshCells>(read_msh(domain.mesh_file));
      shown = domain.mesh->dimension;
    }
    break;
  default:
    shown = (domain.shape == Shape::box ? domain.side_lengths : domain.semi_axes).size();
  }
  return shown > 1 ? std::optional<unsigned int>(std::min<std::size_t>(shown, highest_dimension))
                   : std::nullopt;
}
} // namespace maeig
