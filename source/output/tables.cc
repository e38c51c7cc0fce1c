#include <maeig/base/text.h>
#include <maeig/input/bodies/decoding.h>
#include <maeig/input/parameters/wishes.h>
#include <maeig/output/tables.h>
#include <maeig/version.h>

#include <boost/algorithm/string/join.hpp>

#include <cmath>

namespace maeig::tables
{
namespace
{
Value number(const std::optional<double> value)
{
  return value && std::isfinite(*value) ? Value(*value) : Value();
}

Value short_number(const std::optional<double> value)
{
  return value ? Value(ShortNumber{*value}) : Value();
}

Value count(const unsigned long value)
{
  return value;
}

template <typename T>
Value or_none(const std::optional<T> &value)
{
  return value ? Value(*value) : Value();
}

std::string name_of(const StepKind kind)
{
  constexpr std::array names{"inexact aki", "aki", "anderson", "newton", "splitting"};
  return names.at(static_cast<std::size_t>(kind));
}

std::string cells_of(const Cycle &cycle)
{
  constexpr std::array names{"hypercube", "flags", "simplex", "lattice"};
  return names.at(static_cast<std::size_t>(cycle.cells_used));
}

std::optional<double> error_in(const Cycle &cycle, double Errors::*norm)
{
  return cycle.errors ? std::optional((*cycle.errors).*norm) : std::nullopt;
}

Fields bounds_of(const ProvedLattice &lattice, const std::vector<std::string> &assumptions)
{
  const proof::Bounds &bounds = lattice.bounds;
  return {{"nodes", count(lattice.nodes)},
          {"vertices", count(lattice.vertices)},
          {"steps", count(lattice.steps)},
          {"lower_bound", short_number(bounds.eigenvalue.lower)},
          {"upper_bound", short_number(bounds.eigenvalue.upper)},
          {"invariant_lower_bound", short_number(bounds.invariant.lower)},
          {"invariant_upper_bound", short_number(bounds.invariant.upper)},
          {"seconds", number(lattice.seconds)},
          {"proof_assumes", boost::join(assumptions, "; ")}};
}

std::string json_object(const Fields &fields, const std::string &indent)
{
  std::vector<std::string> members;
  for (const auto &[name, value] : fields)
    members.push_back(format("%s  \"%s\": %s", indent, name, json(value)));
  return "{\n" + boost::join(members, ",\n") + "\n" + indent + "}";
}

/// Boost.JSON came with 1.75, after Debian 12's Boost, and PropertyTree writes numbers as strings.
struct JsonText
{
  std::string operator()(std::monostate /*none*/) const { return "null"; }

  std::string operator()(const bool value) const { return value ? "true" : "false"; }

  std::string operator()(const unsigned long value) const { return std::to_string(value); }

  std::string operator()(const double value) const { return format("%.17g", value); }

  std::string operator()(const ShortNumber number) const { return exact_text(number.value); }

  std::string operator()(const Seconds &seconds) const
  {
    return json_object(fields_of(seconds), "  ");
  }

  std::string operator()(const std::string &text) const
  {
    std::string quoted = "\"";
    for (const char c : as_valid_utf8(text))
      if (c == '"' || c == '\\')
        quoted += {'\\', c};
      else if (static_cast<unsigned char>(c) < ' ')
        quoted += format("\\u%04x", static_cast<int>(c));
      else
        quoted += c;
    return quoted + "\"";
  }

  template <typename T>
  std::string operator()(const std::vector<T> &list) const
  {
    std::vector<std::string> items(list.size());
    std::transform(list.begin(), list.end(), items.begin(), *this);
    return std::is_same_v<T, std::vector<double>>
               ? "[\n    " + boost::join(items, ",\n    ") + "\n  ]"
               : "[" + boost::join(items, ", ") + "]";
  }
};

std::string csv_line(const Fields &fields, const bool heading)
{
  std::vector<std::string> cells;
  for (const auto &[name, value] : fields) {
    const std::string *text = heading ? &name : std::get_if<std::string>(&value);
    cells.push_back(text != nullptr ? *text : value.index() == 0 ? "" : json(value));
  }
  return boost::join(cells, ",") + "\n";
}
} // namespace

Fields fields_of(const Step &step)
{
  return {{"cycle", count(step.cycle)},
          {"iteration", count(step.iteration)},
          {"eigenvalue", number(step.eigenvalue)},
          {"relative_residual", number(step.relative_residual)},
          {"xi", number(step.xi)},
          {"inner_iterations", count(step.inner_iterations)},
          {"conditions_held", or_none(step.conditions_held)},
          {"step", name_of(step.kind)},
          {"published_residual", number(step.published_residual)}};
}

Fields fields_of(const std::vector<Cycle> &cycles, const std::size_t index, const unsigned int dim)
{
  const Cycle &cycle = cycles[index];
  const Cycle &before = cycles[index == 0 ? 0 : index - 1];
  Fields fields{{"cycle", count(index)},
                {"degree", count(cycle.degree)},
                {"cells", count(cycle.cells)},
                {"mesh_size", number(cycle.mesh_size)},
                {"unknowns", count(cycle.unknowns)},
                {"eigenvalue", number(cycle.eigenvalue)},
                {"error_estimate", number(cycle.error_estimate)}};

  // Where cells differ in size, the mean spacing of the nodes stands in for h.
  const double log_refinement =
      cycle.mesh_size
          ? std::log(*before.mesh_size / *cycle.mesh_size)
          : std::log(static_cast<double>(cycle.cells) / static_cast<double>(before.cells)) / dim +
                std::log(1.0 * cycle.degree / before.degree);
  const auto add_error = [&](const std::string &name, const std::optional<double> earlier,
                             const std::optional<double> error) {
    fields.emplace_back(name + "_error", number(error));
    fields.emplace_back(name + "_rate", earlier && error
                                            ? number(std::log(*earlier / *error) / log_refinement)
                                            : Value());
  };
  add_error("eigenvalue", before.eigenvalue_error, cycle.eigenvalue_error);
  for (const auto &[name, norm] :
       {std::pair("l2", &Errors::l2), {"h1", &Errors::h1}, {"max", &Errors::max}})
    add_error(name, error_in(before, norm), error_in(cycle, norm));

  fields.insert(fields.end(), {{"minimum", number(cycle.minimum)},
                               {"relative_residual", number(cycle.relative_residual)},
                               {"published_residual", number(cycle.published_residual)},
                               {"solved", cycle.solved},
                               {"convex", cycle.convex},
                               {"outer_iterations", count(cycle.outer_iterations)},
                               {"poisson_solves", count(cycle.poisson_solves)},
                               {"newton_steps", count(cycle.newton_steps)},
                               {"cg_iterations", count(cycle.cg_iterations)},
                               {"seconds", number(cycle.seconds)},
                               {"cells_used", cells_of(cycle)}});
  return fields;
}

Fields fields_of(const Seconds &seconds)
{
  return {{"total", seconds.total},
          {"setup", seconds.setup},
          {"solve", seconds.solve},
          {"output", seconds.output}};
}

Fields fields_of(const Result &result, const Parameters &parameters)
{
  const Cycle &answer = result.answer;
  return {{"format", count(1)},
          {"version", version()},
          {"converged", result.converged},
          {"reason", result.reason},
          {"warnings", result.warnings},
          {"dimension", count(parameters.dimension)},
          {"hessian_order", count(hessian_order_of(parameters))},
          {"volume", number(answer.volume)},
          {"eigenvalue", number(answer.eigenvalue)},
          {"error_estimate", number(answer.error_estimate)},
          {"minimum", number(answer.minimum)},
          {"convex", answer.convex},
          {"relative_residual", number(answer.relative_residual)},
          {"published_residual", number(answer.published_residual)},
          {"l2_error", number(error_in(answer, &Errors::l2))},
          {"h1_error", number(error_in(answer, &Errors::h1))},
          {"max_error", number(error_in(answer, &Errors::max))},
          {"degree", count(answer.degree)},
          {"unknowns", count(answer.unknowns)},
          {"cycles", count(result.cycles.size())},
          {"outer_iterations", count(total(result.cycles, &Cycle::outer_iterations))},
          {"poisson_solves", count(total(result.cycles, &Cycle::poisson_solves))},
          {"newton_steps", count(total(result.cycles, &Cycle::newton_steps))},
          {"cg_iterations", count(total(result.cycles, &Cycle::cg_iterations))},
          {"seconds", result.seconds},
          {"cells_used", cells_of(answer)},
          {"lower_bound", short_number(result.lower_bound)},
          {"upper_bound", short_number(result.upper_bound)},
          {"vertex_gradient", or_none(result.vertex_gradient)},
          {"vertex_gradient_defect", number(result.vertex_gradient_defect)},
          {"threads", count(result.threads)},
          {"proof_assumes", or_none(result.proof_assumes)},
          {"minimum_point", answer.minimum_point.empty() ? Value() : Value(answer.minimum_point)}};
}

std::string iterations_heading()
{
  return csv_line(fields_of(Step()), true);
}

std::string iterations_row(const Step &step)
{
  return csv_line(fields_of(step), false);
}

std::string cycles(const std::vector<Cycle> &cycles, const unsigned int dim)
{
  std::string text = csv_line(fields_of({Cycle()}, 0, dim), true);
  for (std::size_t i = 0; i < cycles.size(); ++i)
    text += csv_line(fields_of(cycles, i, dim), false);
  return text;
}

std::string bounds(const std::vector<ProvedLattice> &lattices,
                   const std::vector<std::string> &assumptions)
{
  std::string text = csv_line(bounds_of(ProvedLattice(), {}), true);
  for (const ProvedLattice &lattice : lattices)
    text += csv_line(bounds_of(lattice, assumptions), false);
  return text;
}

std::string json(const Value &value)
{
  return std::visit(JsonText(), value);
}

std::string result(const Result &result, const Parameters &parameters)
{
  return json_object(fields_of(result, parameters), "") + "\n";
}
} // namespace maeig::tables
