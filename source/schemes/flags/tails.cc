#include <maeig/base/collective.h>
#include <maeig/base/per_dimension.h>
#include <maeig/schemes/flags/tails.h>

namespace maeig
{
namespace
{
/// Derived: λ is stationary, so its error is the energy of what the layers lack of u. That is taken
/// from the highest modes that they have, with constants fitted to tests/benchmark/estimates.py.
struct TailEstimate
{
  /// Modes that fall off more quickly are small by chance, and the quadrature errs by more.
  static constexpr double quickest_decay = 0.01;
  /// The modes beyond a layer's degree count with the root of its decay over the usual one.
  static constexpr double usual_decay = 0.03;
  static constexpr double slowest_decay = 0.5;
  /// The singularities lie in the layer at the boundary, so its modes fall off ever more slowly.
  static constexpr double at_boundary = 10;
  /// From this decay on, that layer hides a finer scale, as next to a nearly flat angle.
  static constexpr double hiding_decay = 0.1;
  static constexpr double most_hiding_decay = 0.4;
  /// On a polygon, all of such an angle changes λ by no more than this, per clearance and part.
  static constexpr double per_clearance = 0.3;
  /// A detail of the chart that lies before the first nodes shows in no mode, but changes λ in
  /// proportion to its size. The quadrature sees it as it sees a pole at that distance, so its
  /// error falls exponentially with the degree and the root of the distance.
  static constexpr PerMeshDimension<double> per_detail{0.02, 0.002};
  static constexpr double rate_for_a_detail = 3;
  /// What the modes of a given f do to u and to λ. Fitted to the right-hand sides and sources of
  /// tests/program/test_flags.py and test_equations.py.
  static constexpr double u_per_load = 3;
  static constexpr double eigenvalue_per_load = 0.5;
};

/// The values of u and f in one cell, and the weights that turn derivatives θ into energy.
template <int dim>
class CellEnergy
{
public:
  CellEnergy(const FlagOperators<dim> &operators, const typename FlagMesh<dim>::Cell &cell,
             const Iterate &local_iterate, const EquationKind &kind, const double boundary_power)
      : cell(cell), values{cell.extents, {}}, source{cell.extents, {}}
  {
    const auto &flag = operators.flag_of(cell);
    for_each_index<dim>(cell.extents, [&](const MultiIndex<dim> &index, unsigned int /*place*/) {
      const unsigned int place = place_of<dim>(cell.in_flag(index), flag.extents);
      const auto &node = flag.nodes[place];
      const unsigned int local = flag.local_numbers[place];
      const double weight = node.weight * operators.share(cell, index);
      values.values.push_back(local_iterate.u.begin()[local]);
      if (const double depth = std::abs(values.values.back()); kind.has_formula) {
        const double power = std::pow(depth, boundary_power);
        source.values.push_back(power > 0 ? local_iterate.source.begin()[local] / power : 0);
        loads.push_back(weight * depth * power);
      }
      const auto cofactors = kind.order.derivative(tensor_at<dim>(local_iterate.hessian, local));
      metrics.push_back(weight * node.frame * (cofactors * transpose(node.frame)));
    });
  }

  double of(const Block<dim> &function) const
  {
    std::array<Block<dim>, dim> derivatives;
    for (unsigned int k = 0; k < dim; ++k)
      derivatives[k] = function.along(k, cell.elements[k]->theta);
    double energy = 0;
    for (unsigned int place = 0; place < metrics.size(); ++place) {
      Tensor<1, dim> gradient;
      for (unsigned int k = 0; k < dim; ++k)
        gradient[k] = derivatives[k][place];
      energy += std::abs(gradient * metrics[place] * gradient);
    }
    return energy;
  }

  /// ∫ |u| |@p part of f|.
  double load_of(const Block<dim> &part) const
  {
    double sum = 0;
    for (unsigned int place = 0; place < loads.size(); ++place)
      sum += loads[place] * std::abs(part[place]);
    return sum;
  }

  const typename FlagMesh<dim>::Cell &cell;
  Block<dim> values;
  Block<dim> source;

private:
  std::vector<Tensor<2, dim>> metrics;
  std::vector<double> loads;
};

/// From the energies of the two and of the four highest modes.
Tails::OfLayer from_energies(const double two, const double four)
{
  const double decay = four > 0 ? std::max(two / four, TailEstimate::quickest_decay) : 1;
  return {decay * four, decay};
}

/// What the loads of the @p two and the @p four highest modes of f are worth as energies.
std::pair<double, double> as_energies(const double two, const double four, const Layer &layer,
                                      const Problem problem)
{
  // A part of f that the nodes miss changes u in proportion, so its square is an energy.
  if (problem == Problem::dirichlet || four == 0)
    return {std::pow(TailEstimate::u_per_load * two, 2),
            std::pow(TailEstimate::u_per_load * four, 2)};
  // It changes λ by what the quadrature misses of it, which are the modes of twice the degree.
  const double decay = std::min(two / four, 1.0);
  const double missed =
      TailEstimate::eigenvalue_per_load * two * std::pow(decay, layer.degree / 2.0);
  return {missed, decay > 0 ? missed / (decay * decay) : 0};
}

/// By how much the modes beyond a layer's degree outweigh what they usually are.
double slowness(const Tails::OfLayer &tail)
{
  return std::sqrt(std::min(tail.decay, TailEstimate::slowest_decay) / TailEstimate::usual_decay);
}

template <int dim>
Tails::OfLayer at_boundary(Tails::OfLayer tail, const Layer &layer, const Body<dim> &body,
                           const std::size_t index, const Problem problem)
{
  const typename Body<dim>::Part &part = body.parts[index];
  tail.size *= TailEstimate::at_boundary;
  double hidden = tail.size * slowness(tail);
  if (problem == Problem::eigenvalue) {
    hidden *= 1 + std::pow(std::min(tail.decay, TailEstimate::most_hiding_decay) /
                               TailEstimate::hiding_decay,
                           2);
    const double whole =
        TailEstimate::per_clearance * part.clearance / static_cast<double>(body.parts.size());
    if (dim == 2)
      hidden = std::min(hidden, std::max(tail.size, whole));
  }
  tail.size = hidden;
  if (!part.detail)
    return tail;

  const double unseen = TailEstimate::per_detail(dim) * *part.detail *
                        std::exp(-TailEstimate::rate_for_a_detail * layer.degree *
                                 std::sqrt(*part.detail / layer.end));
  return unseen > tail.size ? Tails::OfLayer{unseen, 1} : tail;
}
} // namespace

template <int dim>
Tails tails_of(const FlagOperators<dim> &operators, const Iterate &iterate,
               const EquationKind &kind, const double boundary_power)
{
  const NodeLayout &layout = operators.layout();
  Iterate local;
  layout.localize(iterate.u, local.u);
  layout.localize(iterate.source, local.source);
  local.hessian.resize(iterate.hessian.size());
  for (std::size_t c = 0; c < local.hessian.size(); ++c)
    layout.localize(iterate.hessian[c], local.hessian[c]);
  const double energy_of_u = std::abs(operators.inner_product(iterate.u, iterate.source));

  const Layering layering = operators.mesh->layering();
  std::vector<std::size_t> first_layer{0};
  for (const Layers &layers : layering)
    first_layer.push_back(first_layer.back() + layers.size());

  Tails tails;
  // For each layer: two and four modes of u, then the same of a given f.
  std::vector<double> sums(4 * first_layer.back());
  for (const auto &cell : operators.cells) {
    const CellEnergy<dim> energy(operators, cell, local, kind, boundary_power);
    double &in_cell = tails.cells.emplace_back();
    for (unsigned int k = 0; k < dim; ++k) {
      const unsigned int part = operators.mesh->body->flags[cell.flag][k];
      double *own = &sums[4 * (first_layer[part] + cell.layers[k])];
      for (unsigned int depth = 0; depth < 2; ++depth) {
        const SmallMatrix &modes = cell.elements[k]->tails[depth];
        const double tail = energy.of(energy.values.along(k, modes)) / energy_of_u;
        own[depth] += tail;
        in_cell += depth == 0 ? tail : 0;
        if (kind.has_formula)
          own[2 + depth] +=
              energy.load_of(energy.source.along(k, cell.elements[k]->plain_tails[depth])) /
              energy_of_u;
      }
    }
  }
  sum_in_place(layout.communicator(), sums.data(), sums.size());

  for (std::size_t part = 0; part < layering.size(); ++part) {
    std::vector<Tails::OfLayer> &own = tails.layers.emplace_back();
    for (std::size_t k = 0; k < layering[part].size(); ++k) {
      const double *of_u = &sums[4 * (first_layer[part] + k)];
      const auto [two, four] = as_energies(of_u[2], of_u[3], layering[part][k], kind.problem);
      own.push_back(from_energies(of_u[0] + two, of_u[1] + four));
    }
    own[0] = at_boundary(own[0], layering[part][0], *operators.mesh->body, part, kind.problem);
    for (std::size_t k = 1; k < own.size(); ++k)
      own[k].size *= slowness(own[k]);
    for (const Tails::OfLayer &tail : own)
      tails.total += tail.size;
  }
  return tails;
}

template <int dim>
Tails sums_by_layer(const FlagOperators<dim> &operators, const Vector &values)
{
  Vector local;
  operators.layout().localize(values, local);
  std::vector<std::vector<double>> sums;
  for (const Layers &layers : operators.mesh->layering())
    sums.emplace_back(layers.size());
  for (const auto &cell : operators.cells) {
    const auto &flag = operators.flag_of(cell);
    double sum = 0;
    for_each_index<dim>(cell.extents, [&](const MultiIndex<dim> &index, unsigned int /*place*/) {
      sum +=
          local.local_element(flag.local_numbers[place_of<dim>(cell.in_flag(index), flag.extents)]);
    });
    for (unsigned int k = 0; k < dim; ++k)
      sums[operators.mesh->body->flags[cell.flag][k]][cell.layers[k]] += sum;
  }
  Tails result;
  for (std::vector<double> &of_part : sums) {
    sum_in_place(operators.layout().communicator(), of_part.data(), of_part.size());
    result.layers.emplace_back();
    for (const double sum : of_part) {
      result.layers.back().push_back({sum, 1});
      result.total += sum;
    }
  }
  return result;
}

MAEIG_INSTANTIATE_FUNCTION(sums_by_layer);
MAEIG_INSTANTIATE_FUNCTION(tails_of);
} // namespace maeig
