#pragma once

#include <maeig/solvers/inexact_aki_controller.h>

#include <deque>

namespace maeig
{
/// Anderson acceleration of the map "one fixed-point step, then restore ‖u‖". It mixes the last
/// iterates so that the mixed defect g − t is least, and takes the step from that mixture.
/// When the residual stops falling, it goes back to its best iterate and declines.
class Anderson : public Accelerator
{
public:
  explicit Anderson(FixedPointOperator &fixed_point);

  std::optional<StepKind> step(Iterate &iterate) override;

  /// Forgets the history, which no longer fits once something else has moved the iterate.
  void reset();

private:
  struct Change
  {
    Vector u;
    Vector defect;
    /// The inner products of `defect` with that of each change, up to this one.
    std::deque<double> products;
  };

  bool has_stalled(const Iterate &iterate);
  void record(const Vector &u);
  std::vector<double> mixing_coefficients();
  void subtract_changes(Vector &vector, Vector Change::*part,
                        const std::vector<double> &coefficients) const;

  FixedPointOperator &fixed_point;
  const NodalHessian &operators;
  std::deque<Change> changes;
  Vector defect;
  Vector last_u;
  Vector last_defect;

  Vector best_u;
  double best_residual = std::numeric_limits<double>::infinity();
  unsigned int steps_since_best = 0;
};
} // namespace maeig
