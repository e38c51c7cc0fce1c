#include <maeig/base/console.h>
#include <maeig/base/files.h>
#include <maeig/base/text.h>
#include <maeig/input/parameters/entries.h>
#include <maeig/input/parameters/wishes.h>
#include <maeig/output/screen.h>
#include <maeig/problem/outlook.h>
#include <maeig/version.h>

#include <cmath>

namespace maeig
{
namespace
{
constexpr const char *row = "%5s %6s %9s %6s %6s %6s %9s %19s %9s %8s";

std::string optional_text(const std::string &pattern, const std::optional<double> value)
{
  return value ? format(pattern, *value) : "-";
}

std::string counts_and(const unsigned int index, const Cycle &cycle, const double residual,
                       const std::optional<double> value, const std::string &estimate,
                       const std::string &time)
{
  return format(row, index, cycle.degree, cycle.unknowns, cycle.outer_iterations,
                cycle.poisson_solves, cycle.newton_steps, format("%.1e", residual),
                optional_text("%#.14g", value), estimate, time);
}

/// "value ± error", with the digits that the error leaves meaningful, and the error rounded up.
std::string with_error(const double value, const std::optional<double> error)
{
  if (!error || !(*error > 0) || !std::isnormal(value))
    return format("%#.10g", value);
  const double unit = std::pow(10, std::floor(std::log10(*error)) - 1);
  const double digits = std::floor(std::log10(std::abs(value))) - std::round(std::log10(unit)) + 1;
  return format(format("%%#.%dg ± %%.1e", std::clamp(digits, 3.0, 17.0)), value,
                (std::ceil(*error / unit + 0.5)) * unit);
}

/// It gives back the decimal numbers that the ends were rounded to.
std::string pattern_for(const proof::Enclosure &enclosure)
{
  return format("%%#.%dg", enclosure.digits);
}

std::string description(Parameters parameters)
{
  std::string text = format("%s problem in %dD",
                            parameters.problem == Problem::eigenvalue ? "Eigenvalue" : "Dirichlet",
                            parameters.dimension);
  const auto is_shown = [&](const Entry &entry) {
    if (entry.section == "Domain")
      return entry.name != "Corner cells" && entry.name != "Affine normalization";
    return entry.name == "Hessian order" ||
           (entry.section == "Eigenproblem" && !parameters.eigenproblem.source.empty());
  };
  for (const Entry &entry : entries_of(parameters))
    if (is_shown(entry) && entry.scope.holds)
      if (const std::string value = entry.write();
          !value.empty() && value != "auto" && value != "false")
        text += format("; %s = %s", entry.name, abridged(value));
  return text;
}
} // namespace

Screen::Screen(std::filesystem::path log, Printer printer, const Parameters &parameters)
    : log(std::move(log)), printer(std::move(printer)), parameters(parameters)
{}

void Screen::print(const std::string &lines)
{
  if (printer)
    printer(lines);
  if (!log.empty())
    append_to_file(log, lines + "\n");
}

void Screen::warn(const std::vector<std::string> &warnings)
{
  for (; warnings_shown < warnings.size(); ++warnings_shown)
    print("Warning: " + warnings[warnings_shown]);
}

void Screen::start(const unsigned int ranks, const Notes &notes)
{
  print(format("%s on %d rank%s\n%s", version(), ranks, ranks == 1 ? "" : "s",
               description(parameters)));
  for (const std::string &remark : notes.remarks)
    print(remark);
  warn(notes.warnings);
  print("\n" + format(row, "cycle", "degree", "unknowns", "steps", "solves", "Newton", "residual",
                      parameters.problem == Problem::eigenvalue ? "eigenvalue" : "min u",
                      "estimate", "seconds"));
}

void Screen::show_step(const Cycle &cycle, const Step &step)
{
  if (console::wants_progress())
    console::show_progress(
        counts_and(step.cycle, cycle, step.relative_residual, step.eigenvalue, "", "..."));
}

void Screen::show_cycle(const unsigned int index, const Cycle &cycle)
{
  print(counts_and(index, cycle, cycle.relative_residual, cycle.eigenvalue.value_or(cycle.minimum),
                   optional_text("%.1e", cycle.relative_error_estimate),
                   format("%.2f", cycle.seconds)) +
        (!cycle.solved   ? "  not solved"
         : !cycle.convex ? format("  not %s", required_shape(parameters))
                         : ""));
}

void Screen::show_forecast(const std::vector<Cycle> &cycles, const Plan &plan)
{
  constexpr double few_seconds = 3;
  constexpr double large_miss = 1.6;
  const std::optional<Forecast> rest = forecast(cycles, parameters, plan);
  if (!rest || rest->seconds < few_seconds)
    return;
  double total = rest->seconds;
  for (const Cycle &cycle : cycles)
    total += cycle.seconds;
  if (total < large_miss * expected_seconds && expected_seconds < large_miss * total)
    return;
  expected_seconds = total;
  print(format("Expected: about %s more, up to %.2g unknowns.", duration_text(rest->seconds),
               rest->unknowns));
}

void Screen::show_bounds(const ProvedLattice &lattice)
{
  constexpr const char *columns = "%9s %9s %6s %17s %17s %9s %8s";
  if (!bounds)
    print("\n" + format(columns, "nodes", "vertices", "steps", "lower bound", "upper bound",
                        "width", "seconds"));
  bounds = lattice.bounds;
  const proof::Enclosure &ends = bounds->eigenvalue;
  print(format(columns, lattice.nodes, lattice.vertices, lattice.steps,
               optional_text(pattern_for(ends), ends.lower),
               optional_text(pattern_for(ends), ends.upper),
               ends.lower ? format("%.1e", ends.width()) : "-", format("%.2f", lattice.seconds)));
}

void Screen::finish(const Result &result)
{
  const Seconds &seconds = result.seconds;
  const Cycle &answer = result.answer;
  print(format("\n%.2f s: set-up %.2f, solve %.2f, output %.2f.%s", seconds.total, seconds.setup,
               seconds.solve, seconds.output,
               log.empty() ? "" : " Files are in " + log.parent_path().string()));
  warn(result.warnings);
  const bool has_answer = !std::isnan(answer.minimum);
  print(result.converged ? "Converged: " + result.reason + "."
                         : "NOT CONVERGED: " + result.reason +
                               (has_answer || bounds ? ". The best result so far:"
                                                     : ". There is no result yet."));
  if (result.vertex_gradient_defect)
    print(format("The vertex gradient is in result.json. It misses the affine law by %.1e.",
                 *result.vertex_gradient_defect));
  if (has_answer)
    show_answer(answer);
  if (bounds) {
    show_proved("λ|Ω|²", bounds->invariant);
    show_proved("λ", bounds->eigenvalue);
  }
}

void Screen::show_proved(const std::string &name, const proof::Enclosure &enclosure)
{
  if (!enclosure.upper)
    return;
  const std::string pattern = pattern_for(enclosure);
  std::string condition;
  for (const std::string &assumption : assumptions_of_proof(parameters.domain))
    condition += " if " + assumption;
  if (parameters.domain.shape == Shape::mesh_file)
    condition = " for the convex hull of the mesh";
  print(format("%s%s ≤ %s, proved%s",
               enclosure.lower ? format(pattern + " ≤ ", *enclosure.lower) : "", name,
               format(pattern, *enclosure.upper), condition));
}

void Screen::show_answer(const Cycle &answer)
{
  if (answer.errors)
    print(format("Errors of u: %.2e in L², %.2e in H¹, %.2e at most", answer.errors->l2,
                 answer.errors->h1, answer.errors->max));
  print(format("min u = %#.8g", answer.minimum));

  if (answer.eigenvalue) {
    const double factor = answer.volume * answer.volume;
    const auto error = answer.error_estimate;
    if (hessian_order_of(parameters) == parameters.dimension &&
        parameters.eigenproblem.source.empty())
      print("λ|Ω|² = " + with_error(*answer.eigenvalue * factor,
                                    error ? std::optional(*error * factor) : error));
    print("λ     = " + with_error(*answer.eigenvalue, error) +
          (error ? "" : " (no error estimate)"));
  } else if (answer.error_estimate) {
    print(format("Estimated error of u in L²: %.1e", *answer.error_estimate));
  }
}
} // namespace maeig
