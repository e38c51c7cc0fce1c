#include <maeig/base/text.h>
#include <maeig/parameters/entries.h>
#include <maeig/parameters/formula.h>
#include <maeig/parameters/input.h>
#include <maeig/parameters/plan.h>
#include <maeig/parameters/point_files.h>
#include <maeig/parameters/shape_names.h>
#include <maeig/parameters/statements.h>
#include <maeig/parameters/values.h>

#include <deal.II/base/parameter_handler.h>

#include <boost/algorithm/string.hpp>

#include <sstream>

namespace maeig
{
namespace fs = std::filesystem;
using dealii::ParameterHandler;
using values::folded;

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

  const auto nearest =
      std::find(names.begin(), names.end(), values::nearest(statement.name, names));
  const Entry &guess = entries[nearest - names.begin()];
  throw InputError(
      format("there is no entry '%s' here. Did you mean '%s', %s?", statement.name, guess.name,
             guess.section.empty() ? "outside any subsection" : "in subsection " + guess.section));
}

/// The value of @p statement as @p entry reads it. Notes a file that it comes from among the @p
/// files.
std::string plain_value(const Entry &entry, const Statement &statement,
                        std::vector<fs::path> &files)
{
  if ((entry.path() == "Domain/Vertices" || entry.path() == "Output/Sample points") &&
      names_a_file(statement.value, statement.directory))
    return files.emplace_back(fs::absolute(statement.directory / statement.value)).string();
  const ShapeName *name =
      entry.path() == "Domain/Shape" ? ShapeName::find(statement.value) : nullptr;
  return name != nullptr ? name->shape : statement.value;
}

/// Replaces the @p points by those in the @p file, if there is one, and returns its faces.
auto load_points(const char *entry, const std::string &file, PointList &points,
                 std::vector<std::string> &warnings)
{
  StoredPoints stored;
  try {
    if (!file.empty()) {
      stored = read_point_file(file, std::string_view(entry) == "Domain/Vertices");
      points = std::move(stored.points);
    }
  } catch (const InputError &error) {
    throw InputError(entry, error.what());
  }
  for (const std::string &warning : stored.warnings)
    warnings.push_back(format("%s: %s", entry, warning));
  return std::move(stored.faces);
}

/// Returns the warnings of the readers.
std::vector<std::string> read_point_files(DomainParameters &domain, OutputParameters &output)
{
  // So many fit into a parameter file, and then a listing repeats the run by itself.
  constexpr std::size_t most_listed = 10000;
  std::vector<std::string> warnings;
  domain.faces = load_points("Domain/Vertices", domain.vertex_file, domain.vertices, warnings);
  if (domain.faces.empty() && domain.vertices.size() <= most_listed)
    domain.vertex_file.clear();
  load_points("Output/Sample points", output.sample_file, output.sample_points, warnings);
  return warnings;
}

/// What the entry of that @p name shows of the dimension; 0 or 1 if nothing.
std::size_t dimension_shown(const DomainParameters &domain, const std::string &name)
{
  const auto has_height = [](const auto &point) { return point.size() > 2 && point[2] != 0; };
  if (name == "Vertices" && !domain.vertices.empty())
    return std::any_of(domain.vertices.begin(), domain.vertices.end(), has_height) ? 3 : 2;
  if (name == "Level set" && !domain.level_set.empty())
    return Formula("Domain/Level set", domain.level_set, 3).expression.uses(2) ? 3 : 0;
  return name == "Semi-axes"      ? domain.semi_axes.size()
         : name == "Side lengths" ? domain.side_lengths.size()
                                  : 0;
}

/// max(x, 0,5) is a valid formula, so only these functions can hide a decimal comma.
bool takes_any_argument_count(const std::string &formula)
{
  const std::string text = boost::erase_all_copy(folded(formula), " ");
  return boost::contains(text, "max(") || boost::contains(text, "min(") ||
         boost::contains(text, "sum(") || boost::contains(text, "avg(");
}

/// In a file that lists most entries, a default is neither a slip nor a wish. The count is fixed,
/// so that a new entry does not change what a file means.
bool is_listing(const std::map<std::string, Statement> &given)
{
  return given.size() >= 25;
}

std::vector<std::string> find_warnings(Parameters &parameters,
                                       const std::map<std::string, Statement> &given)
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
      if (!is_listing(given) || entry.write() != default_entries[i].write())
        warnings.push_back(format("%s: %s has no effect. It applies only with %s.",
                                  statement.origin, entry.path(), entry.scope.description));
    } else if ((entry.is_list || takes_any_argument_count(statement.value)) &&
               values::may_have_decimal_comma(statement.value)) {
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
  apply(statements, {});
  if (parameters.output.directory.empty())
    parameters.output.directory = "output-" + file.stem().string();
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
    names.insert(keyword.name);
  input.apply(statements, names.count("Dimension") > 0 ? std::set<std::string>() : names);
  return input;
}

void Input::apply(const std::vector<Statement> &statements, const std::set<std::string> &telling)
{
  const std::vector<Entry> entries = entries_of(parameters);
  ParameterHandler handler;
  declare(entries, handler);

  std::map<std::string, Statement> given;
  for (const Statement &statement : statements) {
    const Entry *entry = nullptr;
    try {
      entry = find_entry(entries, statement);
      if (entry == nullptr)
        continue;
      const std::string value = plain_value(*entry, statement, files);
      in_section_of(*entry, handler, [&] { handler.set(entry->name, value); });
    } catch (const InputError &error) {
      throw InputError(statement.origin + ": " + (entry != nullptr ? entry->path() + ": " : "") +
                       error.what());
    }
    given[entry->path()] = statement;
    origins[entry->path()] = statement.origin;
  }

  if (std::string &mesh = parameters.domain.mesh_file; !mesh.empty()) {
    mesh = fs::absolute(given.at("Domain/Mesh file").directory / mesh).string();
    files.emplace_back(mesh);
  }
  resolve_by_what_is_named(parameters, [&](const std::string &path) {
    return !is_listing(given) && given.count(path) > 0;
  });

  try {
    const auto shape = given.find("Domain/Shape");
    const ShapeName *name = shape != given.end() ? ShapeName::find(shape->second.value) : nullptr;
    warnings = read_point_files(parameters.domain, parameters.output);
    for (const std::string &entry : telling)
      if (const std::size_t shown = dimension_shown(parameters.domain, entry); shown > 1)
        parameters.dimension = std::min<std::size_t>(shown, 3);
    if (name != nullptr)
      name->set_dimension(parameters, given.count("Dimension") > 0);
    if (parameters.dimension == 2) {
      drop_zero_heights(parameters.domain.vertices);
      drop_zero_heights(parameters.output.sample_points);
    }
    if (name != nullptr)
      name->apply_to(parameters.domain);
    parameters.check();
  } catch (const InputError &error) {
    throw InputError(locate(error));
  }
  for (std::string &warning : find_warnings(parameters, given))
    warnings.push_back(std::move(warning));
}

std::string Input::locate(const InputError &error) const
{
  const auto origin = origins.find(error.entry());
  const std::string &place = origin == origins.end() ? main_file : origin->second;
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
                     "[Usage](usage.md) describes the syntax.\n\n" +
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
