#pragma once

#include <maeig/parameters.h>
#include <maeig/result.h>

#include <functional>

namespace maeig
{
/// How far an inner iterate is from solving S_k(H) = f, with ε = S_k(H) − f.
struct InnerError
{
  /// max |ε|.
  double largest = 0;
  /// max −ε / f, over the nodes where f > 0.
  double deficit = 0;
  /// max f.
  double largest_source = 0;
  /// Further inner steps would gain nothing, as when these errors are rounding.
  bool is_final = false;
};

/// What a tolerance may depend on: the iterate that outer step k starts from.
struct OuterState
{
  double relative_residual = 0;
  double published_residual = 0;
  /// max |u|^k.
  double largest_power = 0;
};

/// The tolerances ξ_k, and the test that ends the inner loop.
class InnerRule
{
public:
  /// ξ_k = min(0.99 ξ_(k−1), 100 η), on max|ε| / max f.
  static InnerRule relative();

  /// ξ_k = min(ζ₁ ξ_(k−1), ζ₂ · 10 · 2^(d+l) η₁ / max|u|^d), on max|ε|.
  static InnerRule published(const PublishedParameters &settings, unsigned int dim,
                             unsigned int level);

  /// The original method: one tolerance, on max|ε| / max f or on the paper's η₂.
  static InnerRule fixed(double tolerance, StoppingRule rule);

  /// ξ_k = @p sequence(k, η), tested as @p rule would.
  static InnerRule from_sequence(std::function<double(unsigned int, double)> sequence,
                                 StoppingRule rule);

  /// Moves on to the next outer step, and returns its ξ.
  double advance(const OuterState &state);

  bool holds(const InnerError &error) const;

  StepKind kind = StepKind::inexact_aki;

private:
  enum class Scale { largest_source, one, one_plus_largest_source };

  std::function<double(unsigned int k, double last_xi, const OuterState &)> next;
  Scale scale = Scale::largest_source;
  bool tests_sign = true;
  unsigned int k = 0;
  double xi = 0.9;
};
} // namespace maeig
