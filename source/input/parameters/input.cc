#include <maeig/base/per_dimension.h>
#include <maeig/base/stopwatch.h>
#include <maeig/base/text.h>
#include <maeig/input/bodies/half_spaces.h>
#include <maeig/input/bodies/number_lists.h>
#include <maeig/input/bodies/point_files.h>
#include <maeig/input/parameters/entries.h>
#include <maeig/input/parameters/implied.h>
#include <maeig/input/parameters/input.h>
#include <maeig/input/parameters/other_words.h>
#include <maeig/input/parameters/shape_names.h>
#include <maeig/input/parameters/statements.h>
#include <maeig/input/parameters/values.h>
#include <maeig/input/parameters/wishes.h>

#include <deal.II/base/parameter_handler.h>

#include <boost/algorithm/string.hpp>

#include <cmath>
#include <sstream>

namespace maeig
{
namespace fs = std::filesystem;
using dealii::ParameterHandler;

namespace
{
template <typename Action>
void in_section_of(const Entry &entry, ParameterHandler &handler, const Action &action)
{
  if (!entry.section.empty())
    handler.enter_subsection(entry.section);
  action();
  if (!entry.section.empty())
    handler.leave_subsection();
}

/// Values are checked by the entries, whose messages name a remedy, and not by patterns.
void declare(const std::vector<Entry> &entries, ParameterHandler &handler)
{
  for (const Entry &entry : entries)
    in_section_of(entry, handler, [&] {
      handler.declare_entry(entry.name, boost::replace_all_copy(entry.write(), "#", "\\#"),
                            dealii::Patterns::Anything(), entry.description());
      handler.add_action(entry.name, entry.read);
    });
}

/// The entry that @p statement sets, or none for a `subsection` line.
const Entry *find_entry(const std::vector<Entry> &entries, const Statement &statement)
{
  std::vector<std::string> sections;
  std::vector<std::string> names;
  bool section_exists = false;
  for (const Entry &entry : entries) {
    const bool in_section = folded(entry.section) == folded(statement.section);
    if (in_section && folded(entry.name) == folded(statement.name))
      return &entry;
    section_exists = section_exists || in_section;
    if (!entry.section.empty())
      sections.push_back(entry.section);
    names.push_back(entry.name);
  }
  if (!section_exists)
    throw InputError(format("there is no subsection '%s'. Did you mean '%s'?", statement.section,
                            values::nearest(statement.section, sections)));
  if (statement.name.empty())
    return nullptr;

  if (const std::optional<std::string> way = way_to_say(statement.name))
    throw InputError(format("there is no entry '%s'. %s", statement.name, *way));
  const auto nearest =
      std::find(names.begin(), names.end(), values::nearest(statement.name, names));
  const Entry &guess = entries[nearest - names.begin()];
  throw InputError(
      format("there is no entry '%s' here. Did you mean '%s', %s?", statement.name, guess.name,
             guess.section.empty() ? "outside any subsection" : "in subsection " + guess.section));
}

std::vector<std::string> find_warnings(Parameters &parameters,
                                       const std::map<std::string, Statement> &given,
                                       const NamedEntries &named)
{
  Parameters defaults;
  const std::vector<Entry> default_entries = entries_of(defaults);
  const std::vector<Entry> entries = entries_of(parameters);

  std::vector<std::string> warnings;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const Entry &entry = entries[i];
    const auto found = given.find(entry.path());
    if (found == given.end())
      continue;
    const Statement &statement = found->second;
    if (!entry.scope.holds) {
      if (!named.is_listing() || entry.write() != default_entries[i].write())
        warnings.push_back(format("%s: %s has no effect. It applies only with %s.",
                                  statement.origin, entry.path(), entry.scope.description));
    } else if (entry.is_list ? values::may_have_decimal_comma(statement.value)
                             : !entry.holds_points && entry.name != "Columns" &&
                                   values::formula_may_have_decimal_comma(statement.value)) {
      warnings.push_back(format("%s: %s: in '%s' every comma separates two numbers. Write decimals "
                                "with a point; a space after the comma silences this warning.",
                                statement.origin, entry.path(), statement.value));
    }
  }
  return warnings;
}
} // namespace

Input::Input(const fs::path &file, const std::vector<std::string> &assignments)
{
  std::vector<Statement> statements = read_statements(file, files);
  main_file = files.front();
  for (const std::string &assignment : assignments)
    statements.push_back(parse_assignment(assignment));
  apply(std::move(statements), {});
  if (parameters.output.directory.empty())
    parameters.output.directory = "output-" + file.stem().string();
}

Input::Input(Parameters given_parameters, const unsigned int dimension)
    : parameters(with_implied_shape(std::move(given_parameters)))
{
  parameters.dimension = dimension;
  settle_target();
  parameters.check();
}

Input Input::with_keywords(const std::optional<fs::path> &file,
                           const std::vector<Statement> &keywords)
{
  Input input;
  std::vector<Statement> statements;
  if (file)
    statements = read_statements(*file, input.files);
  statements.insert(statements.end(), keywords.begin(), keywords.end());
  std::set<std::string> names;
  for (const Statement &keyword : keywords)
    if (keyword.form != Statement::Form::unnamed)
      names.insert(keyword.name);
  input.apply(std::move(statements), names);
  return input;
}

void Input::apply(std::vector<Statement> statements, const std::set<std::string> &overriding)
{
  const Stopwatch clock;
  set_entries(std::move(statements));
  if (std::string &mesh = parameters.domain.mesh_file; !mesh.empty()) {
    mesh = fs::absolute(given.at("Domain/Mesh file").directory / mesh).string();
    files.emplace_back(mesh);
  }
  try {
    settle_domain(overriding);
    for (const auto &[path, statement] : given)
      named.paths.insert(path);
    parameters.refinement.target_is_given = named.has("Refinement/Target accuracy");
    settle_target();
    OutputParameters &output = parameters.output;
    output.sample_points =
        read_points("Output/Sample points", {false, parameters.dimension}, output.sample_file)
            .points;
    if (parameters.dimension == 2)
      drop_zero_heights(output.sample_points);
    parameters.check();
    check_vertex_forces(parameters, Wishes(parameters, named));
  } catch (const InputError &error) {
    throw InputError(locate(error));
  }
  for (std::string &warning : find_warnings(parameters, given, named))
    notes.warnings.push_back(std::move(warning));
  seconds = clock.seconds();
}

void Input::set_entries(std::vector<Statement> statements)
{
  const std::vector<Entry> entries = entries_of(parameters);
  ParameterHandler handler;
  declare(entries, handler);
  for (Statement &statement : statements) {
    const Entry *entry = nullptr;
    try {
      entry = find_entry(entries, statement);
      if (entry == nullptr)
        continue;
      const ShapeName *name = entry->name == "Shape" ? ShapeName::find(statement.value) : nullptr;
      if (statement.form == Statement::Form::array && !entry->holds_points)
        statement.value = values::write(statement.numbers);
      in_section_of(*entry, handler, [&] {
        handler.set(entry->name, name != nullptr ? name->shape : statement.value);
      });
    } catch (const InputError &error) {
      throw InputError(statement.origin + ": " + (entry != nullptr ? entry->path() + ": " : "") +
                       error.what());
    }
    if (entry->name == "Support function")
      parameters.domain.support_values = statement.function;
    if (statement.form == Statement::Form::unnamed)
      given.erase(entry->path());
    else
      given[entry->path()] = std::move(statement);
  }
}

void Input::settle_shape(const std::set<std::string> &overriding)
{
  DomainParameters domain = parameters.domain;
  // They are read once the shape has told the dimension.
  if (given.count("Domain/Vertices") > 0)
    domain.vertex_file = boost::trim_copy(given.at("Domain/Vertices").value).substr(0, 1);
  if (const auto rows = given.find("Domain/Half spaces");
      rows != given.end() &&
      (overriding.count("Half spaces") > 0 || !boost::trim_copy(rows->second.value).empty()))
    domain.half_spaces = {{}};
  // An empty array is a slip, where an empty entry of a file is its default.
  for (const auto &[name, text] : {std::pair("Vertices", &domain.vertex_file),
                                   {"Level set", &domain.level_set},
                                   {"Support function", &domain.support_function},
                                   {"Mesh file", &domain.mesh_file}})
    if (overriding.count(name) > 0 && text->empty())
      *text = " ";
  std::optional<Shape> shape;
  if (overriding.count("Shape") == 0 && (shape = implied_shape(domain, overriding)))
    given.erase("Domain/Shape");
  for (const auto &[name, rival] :
       {std::pair("Vertices", "Half spaces"), {"Half spaces", "Vertices"}})
    if (overriding.count(name) > 0 && overriding.count(rival) == 0)
      given.erase(format("Domain/%s", rival));
  std::set<std::string> names;
  for (const auto &[path, statement] : given)
    names.insert(path.substr(path.find('/') + 1));
  if (!shape && names.count("Shape") == 0)
    shape = implied_shape(domain, names).value_or(Shape::ellipsoid);
  parameters.domain.shape = shape.value_or(domain.shape);
}

void Input::settle_domain(const std::set<std::string> &overriding)
{
  settle_shape(overriding);
  DomainParameters &domain = parameters.domain;
  const bool has_dimension =
      given.count("Dimension") > 0 &&
      (overriding.count("Dimension") > 0 ||
       overriding.count(entry_with_the_size(domain.shape)) + overriding.count("Half spaces") == 0 ||
       domain.support_values);
  const auto shape = given.find("Domain/Shape");
  const ShapeName *name = shape != given.end() ? ShapeName::find(shape->second.value) : nullptr;
  if (name != nullptr)
    name->set_dimension(parameters, has_dimension);
  const bool is_settled = has_dimension || (name != nullptr && name->dimension > 0);
  read_vertices(is_settled ? parameters.dimension : 0);
  if (!is_settled) {
    parameters.dimension = implied_dimension(domain).value_or(parameters.dimension);
    refuse_four_by_commas();
  }
  if (parameters.dimension == 2)
    drop_zero_heights(domain.vertices);
  if (name != nullptr)
    name->apply_to(domain, parameters.dimension);
  if (domain.shape != Shape::polytope)
    note_rounding_of_sizes();
}

/// "1,5, 2,5" is more likely a point in the plane than one in 4D.
void Input::refuse_four_by_commas() const
{
  const auto list = given.find("Domain/Vertices");
  if (parameters.dimension == 4 && list != given.end() &&
      values::may_have_decimal_comma(list->second.value) &&
      boost::contains(list->second.value, ", "))
    throw InputError(list->first, "if every comma separates two numbers, the domain is 4D. Then "
                                  "set Dimension = 4; otherwise write decimals with a point.");
}

void Input::settle_target()
{
  constexpr double target_in_4d = 1e-4;
  RefinementParameters &refinement = parameters.refinement;
  if (parameters.dimension < 4 || refinement.target_accuracy == 0 || asks_for_a_target(refinement))
    return;
  refinement.target_accuracy = target_in_4d;
  notes.remarks.push_back(format(
      "Target accuracy: %.0e, since none is named, and each digit takes ten times as long in 4D",
      target_in_4d));
}

StoredPoints Input::read_points(const std::string &path, const PointQuery &query, std::string &file)
{
  if (given.count(path) == 0)
    return {};
  const Statement &statement = given.at(path);
  if (statement.form == Statement::Form::array)
    return points_in_array(statement.numbers);
  const bool is_table = statement.form == Statement::Form::table;
  if (!is_table && names_a_file(statement.value, statement.directory))
    file = files.emplace_back(fs::absolute(statement.directory / statement.value)).string();
  StoredPoints stored;
  try {
    if (query.has_offsets && file.empty() && !is_table)
      refuse_typed_inequalities(statement.value);
    stored = !file.empty() ? read_point_file(file, query)
             : is_table    ? parse_point_file(statement.value, query)
                           : parse_point_list(statement.value);
  } catch (const InputError &error) {
    throw InputError(path, error.what());
  }
  if (is_table || !file.empty())
    notes.remarks.push_back(
        format("%s: %s", path.substr(path.find('/') + 1),
               stored.summary(query.has_offsets && stored.is_table ? "row" : "point")));
  for (const std::string &warning : stored.warnings)
    notes.warnings.push_back(format("%s: %s", path, warning));
  return stored;
}

bool Input::read_half_spaces(const unsigned int dimension)
{
  constexpr const char *entry = "Domain/Half spaces";
  DomainParameters &domain = parameters.domain;
  std::string file;
  StoredPoints rows = read_points(entry, {true, dimension, domain.columns, true}, file);
  if (rows.points.empty() &&
      (given.count(entry) == 0 || given.at(entry).form == Statement::Form::text))
    return false;
  domain.columns.clear();
  domain.vertices = read_points("Domain/Vertices", {}, domain.vertex_file).points;
  // A file of cdd's comes as its vertices.
  if (domain.vertices.empty() && !rows.rounding.remainders.empty()) {
    domain.vertices = std::move(rows.points);
    domain.rounding = std::move(rows.rounding);
  } else {
    set_half_spaces(domain, std::move(rows));
  }
  return true;
}

void Input::read_vertices(const unsigned int dimension)
{
  // So many fit into a parameter file, and then a listing repeats the run by itself.
  constexpr std::size_t most_listed = 10000;
  DomainParameters &domain = parameters.domain;
  if (domain.shape == Shape::polytope && read_half_spaces(dimension))
    return;
  if (!domain.columns.empty() &&
      (domain.columns.size() < 2 || domain.columns.size() > highest_dimension))
    throw InputError("Domain/Columns", format("it names %d. Give 2 to 4, with commas between them.",
                                              domain.columns.size()));
  StoredPoints stored =
      read_points("Domain/Vertices", {true, dimension, domain.columns}, domain.vertex_file);
  if (!domain.columns.empty() && !stored.is_table && domain.shape == Shape::polytope)
    throw InputError("Domain/Columns", "the Vertices are no table. Leave it out, or give them in a "
                                       "file with a point per line.");
  if ((stored.faces.empty() || stored.is_ring) && stored.points.size() <= most_listed) {
    domain.vertex_file.clear();
    domain.columns.clear();
  }
  domain.vertices = std::move(stored.points);
  domain.faces = std::move(stored.faces);
  domain.rounding = std::move(stored.rounding);
}

void Input::note_rounding_of_sizes()
{
  DomainParameters &domain = parameters.domain;
  const auto written = [&](const std::string &path, const std::vector<Written> &otherwise) {
    return given.count(path) > 0 ? parse_written_list(given.at(path).value) : otherwise;
  };
  domain.rounding = {};
  if (domain.shape == Shape::level_set || domain.shape == Shape::mesh_file ||
      domain.shape == Shape::support_function)
    return;
  // A change of the exponent moves the boundary by less than twice as much.
  const double of_exponent =
      domain.shape == Shape::superellipsoid && given.count("Domain/Exponent") > 0
          ? 2 * parse_written(given.at("Domain/Exponent").value).doubt /
                std::pow(domain.exponent, 2)
          : 0;
  for (const auto &[size, doubt] : written("Domain/" + entry_with_the_size(domain.shape), {{1}}))
    domain.rounding.doubts.push_back(doubt + of_exponent * (size + doubt));
  if (std::vector<double> &doubts = domain.rounding.doubts; doubts.size() == 1)
    doubts.assign(parameters.dimension, double{doubts[0]});
}

std::string Input::locate(const InputError &error) const
{
  const auto statement = given.find(error.entry());
  const std::string &place = statement == given.end() ? main_file : statement->second.origin;
  return (place.empty() ? "" : place + ": ") + error.what();
}

std::string parameter_file_text(Parameters parameters)
{
  ParameterHandler handler;
  declare(entries_of(parameters), handler);
  std::ostringstream listing;
  handler.print_parameters(listing, ParameterHandler::PRM | ParameterHandler::KeepDeclarationOrder);
  const std::string text = listing.str();
  constexpr std::string_view last_line_of_own_heading = "---\n";
  return parameter_file_heading +
         text.substr(text.find(last_line_of_own_heading) + last_line_of_own_heading.size());
}

std::string parameter_reference()
{
  Parameters defaults;
  const std::string table_head = "| Entry | Default | Meaning |\n|---|---|---|\n";
  std::string text = "# Parameters\n\n`maeig --parameter-reference` prints this page. "
                     "[Input](input.md) describes the syntax.\n\n" +
                     table_head;
  std::string section;
  for (const Entry &entry : entries_of(defaults)) {
    if (entry.section != std::exchange(section, entry.section))
      text += "\n## " + section + "\n\n" + table_head;
    const std::string value = entry.write();
    std::string meaning = boost::replace_all_copy(entry.description(), "|", "\\|");
    text +=
        format("| `%s` | %s | %s |\n", entry.name, value.empty() ? "" : "`" + value + "`", meaning);
  }
  return text;
}
} // namespace maeig
