#include <maeig/lattice/lifting.h>
#include <maeig/lattice/simplex.h>

namespace maeig
{
namespace
{
/// One hidden node, and the plane of the roof over it.
template <int dim>
class HiddenNode
{
public:
  HiddenNode(const Lattice<dim> &lattice, exact::UpperHull<dim> &hull,
             const std::vector<double> &heights, const unsigned int node)
      : lattice(lattice), hull(hull), heights(heights), node(node), x(lattice.point(node))
  {
    const auto simplex = hull.turn_to(node);
    const SimplexShape<dim> shape(lattice, simplex);
    std::array<double, dim + 1> corners{};
    for (unsigned int k = 0; k <= dim; ++k)
      corners[k] = heights[simplex[k]];
    slope = shape.slope(corners);
    base = std::max(corners[0] + slope * (x - shape.corners[0]), 0.0);
  }

  double roof_height() const { return base; }

  /// A height at which its mass is within a factor of 2 of @p wanted, or else less. The search
  /// starts from the @p lift above the roof, and leaves the one that it found there.
  double height_for(const double wanted, double &lift)
  {
    constexpr unsigned int most_trials = 12;
    const double least_lift = 1e-13 * base;
    double safe_lift = least_lift;
    // The mass goes with a power of the lift, from 1 on a facet to d inside a simplex.
    double power = dim;
    double last_lift = 0;
    double last_mass = 0;
    for (unsigned int trial = 0; trial < most_trials; ++trial) {
      lift = std::clamp(lift, least_lift, base);
      const double mass = std::max(1e-12 * wanted, std::min(1e12 * wanted, mass_with(lift)));
      if (mass < 2 * wanted)
        safe_lift = std::max(safe_lift, lift);
      if ((mass < 2 * wanted && 2 * mass > wanted) || lift == last_lift)
        break;
      if (trial > 0)
        power = std::clamp<double>(std::log(mass / last_mass) / std::log(lift / last_lift), 1, dim);
      last_mass = mass;
      last_lift = lift;
      lift *= std::pow(wanted / mass, 1 / power);
    }
    lift = safe_lift;
    return base + lift;
  }

private:
  /// Heights count from the plane, so that the slopes are small and their volume does not cancel.
  double mass_with(const double lift) const
  {
    double mass = 0;
    for (const auto &facet : hull.horizon(base + lift)) {
      std::array<unsigned int, dim + 1> simplex{node};
      std::copy(facet.begin(), facet.end(), simplex.begin() + 1);
      const SimplexShape<dim> shape(lattice, simplex);
      std::array<double, dim + 1> rises{};
      for (unsigned int k = 1; k <= dim; ++k)
        rises[k] = heights[simplex[k]] - (base + lift + slope * (shape.corners[k] - x));
      const Tensor<1, dim> own_slope = shape.slope(rises);
      for (unsigned int k = 1; k <= dim; ++k) {
        const double jump = -(own_slope * shape.normals[k]) / shape.normals[k].norm_square();
        for (unsigned int j = 1; j <= dim; ++j)
          if (const unsigned int other = dim == 2 ? j : 6 - j - k; j != k)
            mass -=
                jump * rises[j] / dim *
                side_share(shape.corners[j] - x, rises[j], shape.corners[other] - x, rises[other]);
      }
    }
    return mass;
  }

  const Lattice<dim> &lattice;
  exact::UpperHull<dim> &hull;
  const std::vector<double> &heights;
  unsigned int node;
  Point<dim> x;
  Tensor<1, dim> slope;
  double base = 0;
};
} // namespace

template <int dim>
void lift_hidden_nodes(const Lattice<dim> &lattice, exact::UpperHull<dim> &hull,
                       std::vector<double> &heights, const std::vector<double> &wanted_masses)
{
  // A lift takes its mass from the neighbours, and may hide them. So each round asks for less.
  constexpr unsigned int most_rounds = 20;
  double share = 1;
  bool has_lifted = true;
  for (unsigned int round = 0; round < most_rounds && has_lifted; ++round, share /= 2) {
    has_lifted = false;
    double relative_lift = 0.1;
    for (const unsigned int node : hull.hidden(lattice.n_nodes)) {
      HiddenNode<dim> hidden(lattice, hull, heights, node);
      heights[node] = hidden.roof_height();
      if (const double wanted = share * wanted_masses[node]; wanted > 0) {
        const double unit = std::pow(wanted, 1.0 / dim);
        double lift = relative_lift * unit;
        hull.raise(heights[node] = hidden.height_for(wanted, lift));
        relative_lift = std::min(lift / unit, 1.0);
        has_lifted = true;
      }
    }
  }
}

template void lift_hidden_nodes(const Lattice<2> &, exact::UpperHull<2> &, std::vector<double> &,
                                const std::vector<double> &);
template void lift_hidden_nodes(const Lattice<3> &, exact::UpperHull<3> &, std::vector<double> &,
                                const std::vector<double> &);
} // namespace maeig
