#include <maeig/plan/fallback.h>

namespace maeig
{
namespace
{
double best_estimate(const std::vector<Cycle> &cycles)
{
  double best = 1;
  for (const Cycle &cycle : cycles)
    best = std::min(best, cycle.relative_error_estimate.value_or(1));
  return best;
}
} // namespace

Fallback::Fallback(const Parameters &parameters, const LatticeProspect &lattice,
                   const std::optional<FlagProspect> &flags)
    : dim(parameters.dimension), limits(parameters.refinement), lattice(lattice), flags(flags)
{}

void Fallback::count(const Step &step, const unsigned long unknowns)
{
  unit = seconds_per_unknown(dim, step, flags);
  spent += unit * static_cast<double>(unknowns);
}

/// The lattice needs three cycles for an estimate, and one more to trust it.
bool Fallback::leaves_enough(const std::vector<Cycle> &cycles) const
{
  return cycles.size() + 4 <= limits.maximum_cycles;
}

std::optional<std::string> Fallback::for_slowness(const std::vector<Cycle> &cycles,
                                                  const unsigned int steps,
                                                  const double clock_seconds) const
{
  // Polynomials gain their digits late, so they may lag by this factor for a while.
  constexpr double lag = 100;
  if (!leaves_enough(cycles))
    return std::nullopt;
  const double best = best_estimate(cycles);
  const auto lags_after = [&](const double seconds) {
    return best > std::min(lag * lattice.error_after(seconds), 0.5);
  };
  const double to_come = steps * unit * static_cast<double>(cycles.back().unknowns);
  if (const std::optional<double> &limit = limits.maximum_seconds;
      limit && clock_seconds + to_come > *limit / 2 && lags_after(*limit / 2))
    return subject() + " would reach too little within Maximum seconds";

  // What is spent is lost either way, so they get twice what they were chosen for.
  if (lattice.reaches_target() && spent + to_come > 2 * lattice.allowance())
    return subject() + " take longer than it will";
  // They get the time for a first estimate, and far more where only they can reach the target.
  const double grace = 1.5 + (flags ? 2 * flags->seconds(1) : 0);
  if (spent > (lattice.reaches_target() ? 1 : 10) * grace && lags_after(spent))
    return subject() + " have fallen behind it";
  return std::nullopt;
}

std::optional<std::string> Fallback::for_failure(const std::vector<Cycle> &cycles,
                                                 const Verdict &verdict) const
{
  // A run that cannot reach its target is not made much longer for a better miss.
  constexpr double short_seconds = 10;
  if (!leaves_enough(cycles) ||
      (!lattice.reaches_target() && best_estimate(cycles) < lattice.error_after(short_seconds)))
    return std::nullopt;
  return "on " + subject() + " " + verdict.reason.substr(0, verdict.reason.find(". "));
}
} // namespace maeig
