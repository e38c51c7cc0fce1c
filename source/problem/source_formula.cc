#include <maeig/base/collective.h>
#include <maeig/base/text.h>
#include <maeig/problem/source_formula.h>

namespace maeig
{
namespace
{
/// Of length 1, and along no axis or diagonal.
template <int dim>
Tensor<1, dim> oblique_direction()
{
  const Point<dim> direction = to_point<dim>({0.63, 0.59, 0.47, 0.31});
  return direction / direction.norm();
}

template <int dim>
class NodalFormula : public RightHandSide
{
public:
  using Arguments = typename SourceFormula<dim>::Arguments;

  NodalFormula(const SourceFormula<dim> &formula, const PlacedNodes<dim> &nodes)
      : formula(formula), nodes(nodes)
  {
    const Vector &mass = nodes.operators.mass();
    for (unsigned int i = 0; i < mass.locally_owned_size() && formula.uses_position(); ++i)
      // About half the radius of its volume away, a pole such as 1/r has its mean over that.
      if (mass.local_element(i) > 0 && formula.has_pole_at(nodes.position(i)))
        shifts[i] = 0.3 * std::pow(mass.local_element(i), 1.0 / dim) * oblique_direction<dim>();
  }

  void evaluate(const Vector &u, Vector &values) const override
  {
    values.reinit(u);
    for_each_node(u, [&](const unsigned int i, const Arguments &at) {
      const double value = formula(at);
      // An infinite value is that of an iterate that has run away, and ends the iteration.
      values.local_element(i) = value > 0 || (value < 0 && formula.is_signed) ? value : 0;
    });
  }

  void differentiate(const Vector &u, Slopes &slopes) const override
  {
    slopes.by_value.reinit(u);
    slopes.by_gradient.assign(formula.uses_gradient() ? dim : 0, slopes.by_value);
    for_each_node(u, [&](const unsigned int i, const Arguments &at) {
      const auto [by_value, by_gradient] = formula.slopes(at);
      slopes.by_value.local_element(i) = has_eigenvalue && u.local_element(i) >= 0 ? 0 : by_value;
      for (unsigned int a = 0; a < slopes.by_gradient.size(); ++a)
        slopes.by_gradient[a].local_element(i) = by_gradient[a];
    });
  }

  void check(const Vector &u) const override
  {
    std::optional<Arguments> unfit;
    for_each_node(u, [&](unsigned int /*node*/, const Arguments &at) {
      if (!unfit && !formula.is_fit(at))
        unfit = at;
    });
    on_each_rank(u.get_mpi_communicator(), [&] {
      if (unfit)
        throw formula.complaint(*unfit);
    });
  }

private:
  template <typename Visitor>
  void for_each_node(const Vector &u, const Visitor &visit) const
  {
    if (formula.uses_gradient())
      nodes.operators.compute_gradient(gradient, u);
    const NodeLayout &layout = nodes.operators.layout();
    for (unsigned int i = 0, n = layout.n_owned(); i < n; ++i)
      if (layout.kinds[i] == NodeKind::free) {
        Arguments at{nodes.position(i), u.local_element(i), nodes.lift.slope};
        if (const auto shift = shifts.find(i); shift != shifts.end())
          at.x += shift->second;
        at.u = has_eigenvalue ? -std::abs(at.u) : at.u + nodes.lift(at.x);
        for (unsigned int a = 0; a < gradient.size(); ++a)
          at.gradient[a] += gradient[a].local_element(i);
        visit(i, at);
      }
  }

  const SourceFormula<dim> &formula;
  const PlacedNodes<dim> nodes;
  /// For each node that lies on a pole: to where the formula is taken instead.
  std::map<unsigned int, Tensor<1, dim>> shifts;
  mutable std::vector<Vector> gradient;
};
} // namespace

template <int dim>
SourceFormula<dim>::SourceFormula(const std::string &entry, const std::string &text,
                                  const AffineMap<dim> &to_user, const double factor,
                                  const bool is_signed)
    : is_signed(is_signed), entry(entry), formula(entry, text, dim), to_user(to_user),
      from_user(invert(to_user.matrix)), factor(factor)
{}

template <int dim>
std::array<double, 2 * dim + 1> SourceFormula<dim>::variables(const Arguments &at) const
{
  const Point<dim> x = to_user(at.x);
  const Tensor<1, dim> gradient = at.gradient * from_user;
  std::array<double, 2 * dim + 1> result{};
  for (unsigned int a = 0; a < dim; ++a) {
    result[a] = x[a];
    result[dim + 1 + a] = gradient[a];
  }
  result[dim] = at.u;
  return result;
}

template <int dim>
double SourceFormula<dim>::operator()(const Arguments &at) const
{
  const auto value_at = [&](const Point<dim> &x) {
    return formula.expression.evaluate(variables({x, at.u, at.gradient}).data());
  };
  return factor * value_within_rounding(value_at, at.x);
}

template <int dim>
std::pair<double, Tensor<1, dim>> SourceFormula<dim>::slopes(const Arguments &at) const
{
  std::array<double, 2 * dim + 1> derivatives{};
  const double value = formula.expression.differentiate(variables(at).data(), derivatives.data());
  const auto slope = [&](const unsigned int variable) {
    const double ratio = derivatives[variable] / value;
    return (value > 0 || is_signed) && std::isfinite(ratio) ? ratio : 0;
  };
  Tensor<1, dim> by_gradient;
  for (unsigned int a = 0; a < dim; ++a)
    by_gradient[a] = slope(dim + 1 + a);
  return {slope(dim), from_user * by_gradient};
}

template <int dim>
bool SourceFormula<dim>::is_fit(const Arguments &at) const
{
  const double value = (*this)(at);
  return (value >= 0 || is_signed) && std::isfinite(value);
}

template <int dim>
bool SourceFormula<dim>::has_pole_at(const Point<dim> &x) const
{
  const auto size_at = [&](const double distance) {
    const Arguments at{x + distance * oblique_direction<dim>(), -1};
    return std::abs(formula.expression.evaluate(variables(at).data()));
  };
  // Rounding puts a node no farther from the pole than a millionth of this.
  constexpr double near = 1e-9;
  const double here = size_at(0);
  const double beside = size_at(near);
  return !(here <= 10 * beside) && !(here <= 10 * size_at(-near)) &&
         std::isfinite(beside + size_at(-near)) &&
         beside <= std::pow(1e3, dim - 0.1) * size_at(1e3 * near);
}

template <int dim>
InputError SourceFormula<dim>::complaint(const Arguments &at) const
{
  std::string place = point_text(to_user(at.x));
  if (formula.expression.uses(dim))
    place += format(" for u = %g", at.u);
  if (uses_gradient())
    place += " with the gradient " + point_text(Point<dim>(at.gradient * from_user));
  const char *hint =
      formula.expression.uses(dim) && at.u < 0 ? " For |u|, write abs(u) or -u." : "";
  const double value = (*this)(at) / factor;
  if (!std::isfinite(value))
    return {entry, format("it is not finite at %s. Give a formula that has a value there.%s", place,
                          hint)};
  return {entry, format("it is negative, %g, at %s. A solution needs f >= 0 in the whole domain.%s",
                        value, place, hint)};
}

template <int dim>
void SourceFormula<dim>::check(const std::vector<Point<dim>> &points, const double ceiling,
                               const double depth) const
{
  std::vector<Tensor<1, dim>> gradients(1);
  for (unsigned int a = 0; a < dim && uses_gradient(); ++a)
    for (const double slope : {1e-3, 1.0, 1e3})
      for (const double sign : {-1, 1})
        gradients.push_back(sign * slope * to_user.matrix[a]);
  const auto is_fit_for = [&](const Point<dim> &x, const double u) {
    return std::any_of(gradients.begin(), gradients.end(), [&](const Tensor<1, dim> &gradient) {
      return is_fit({x, u, gradient});
    });
  };

  const double unit = depth > 0 ? depth : 1;
  const std::array shares{1.0, 0.3, 0.1, 1e-2, 1e-3, 1e-6, 3.0, 10.0, 1e2, 1e4};
  for (const Point<dim> &x : points)
    if (std::none_of(shares.begin(), shares.end(),
                     [&](const double share) { return is_fit_for(x, ceiling - share * unit); }) &&
        !has_pole_at(x))
      throw complaint({x, ceiling - unit});
  for (const double share : shares)
    if (const double u = ceiling - share * depth;
        depth > 0 && share <= 1 &&
        std::none_of(points.begin(), points.end(),
                     [&](const Point<dim> &x) { return is_fit_for(x, u); }))
      throw complaint({points.front(), u});
}

template <int dim>
double SourceFormula<dim>::power_at_zero(const std::vector<Point<dim>> &points) const
{
  constexpr double small = -1e-12;
  std::vector<double> powers;
  for (std::size_t i = 0; i < points.size(); i += 1 + points.size() / 100)
    powers.push_back(small * slopes({points[i], small}).first);
  std::sort(powers.begin(), powers.end());
  return std::round(1e6 * powers[powers.size() / 2]) / 1e6;
}

template <int dim>
double
SourceFormula<dim>::power_at_boundary(const std::vector<Point<dim>> &ends,
                                      const std::function<double(const Point<dim> &)> &values) const
{
  constexpr double near = 1e-6;
  constexpr double far = 1e-4;
  double least = HUGE_VAL;
  for (const Point<dim> &end : ends) {
    const auto at = [&](const double depth) {
      return (*this)({(1 - depth) * end, values(end) - depth});
    };
    least = std::fmin(least, std::log(at(near) / at(far)) / std::log(near / far));
  }
  return least;
}

template <int dim>
std::shared_ptr<RightHandSide> at_nodes(const SourceFormula<dim> &formula,
                                        const PlacedNodes<dim> &nodes,
                                        const std::optional<double> norm)
{
  const auto result = std::make_shared<NodalFormula<dim>>(formula, nodes);
  result->has_eigenvalue = norm.has_value();
  result->norm = norm;
  if (norm || formula.uses_solution())
    return result;
  Vector values;
  const Vector zero = nodes.operators.layout().new_vector();
  result->check(zero);
  result->evaluate(zero, values);
  return given_values(values);
}

MAEIG_INSTANTIATE_TO_4D(class SourceFormula);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(at_nodes);
} // namespace maeig
