#pragma once

#include <maeig/base/notes.h>
#include <maeig/parameters.h>
#include <maeig/result.h>

#include <functional>

namespace maeig
{
using Cycles = std::vector<Cycle>;

/// How the next cycles are expected to go.
struct Trend
{
  double seconds_per_unknown = 0;
  /// From the relative estimate of a cycle, and the unknowns of the next, to the estimate of that.
  std::function<double(double, double)> next_estimate;
};

/// What the `auto` entries mean for one scheme, and all that the rest of a run knows of that
/// scheme.
struct Plan
{
  /// What to try if the iteration ends in that way.
  struct Advice
  {
    std::string diverged;
    std::string stalled = diverged;
    std::string not_convex = diverged;
  };

  /// Takes the entries as they are.
  Plan(CellsUsed cells, const Parameters &parameters, Advice advice);

  /// These settle a Strategy or an Acceleration that is `auto`, and note the @p reason.
  void choose(Strategy chosen, const std::string &reason);
  void choose(Acceleration chosen, const std::string &reason);

  /// The cycles start at the `Degree`. If that is `auto`, they start at the @p lowest, and with
  /// `Strategy = auto` they rise to the @p highest.
  void choose_degrees(const Parameters &parameters, unsigned int lowest, unsigned int highest);

  /// Once the strategy is settled. Without an estimate the user gets that @p warning.
  void aim(const Parameters &parameters, bool estimates_one_cycle = false,
           const std::string &warning = "A result on a single mesh has no error estimate.");

  /// For a scheme with solvers and start functions of its own: warns of entries that have no effect
  /// @p where it runs.
  void ignore_start_and_solver(const SolverParameters &solver, const std::string &where);

  CellsUsed cells;
  Advice advice;
  Strategy strategy;
  Acceleration acceleration;
  /// Zero if cycles do not stop at a target.
  double target = 0;
  /// Whether cycles get an error estimate, where the cells allow one.
  bool estimates = false;
  unsigned int first_degree = 1;
  /// Cycles raise the degree to this before they refine.
  unsigned int last_degree = 1;
  unsigned int initial_refinements = 0;
  bool uses_threads = false;
  bool has_vertex_forces = false;
  /// From the last two cycles. If empty, their estimates and times are continued.
  std::function<Trend(const Cycle &before, const Cycle &last)> trend;
  /// If set: from cycles that end with an estimate, the least that any later one may have, or 0 if
  /// it is too early to tell. Otherwise only the rate of several cycles shows that a target is out
  /// of reach.
  std::function<double(const std::vector<Cycle> &)> best_hope;
  /// A remark for each `auto`.
  Notes notes;
};

/// Why a run ends, and what the user can do about it.
struct Reason
{
  std::string text() const { return remedy.empty() ? cause : cause + ". " + remedy; }

  std::string cause;
  std::string remedy = {};
};
} // namespace maeig
