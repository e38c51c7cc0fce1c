#include <maeig/base/exact_predicates.h>
#include <maeig/geometry/convex/directions.h>
#include <maeig/proof/bounds/safe_lattice.h>
#include <maeig/proof/check/weights.h>
#include <maeig/schemes/lattice/placement.h>

namespace maeig
{
namespace
{
/// Another check rounds otherwise, and is to find enough guests and weight all the same.
constexpr double room_for_rounding = 1e-8;

/// Nodes keep this many spacings from the boundary, since a safe weight grows without bound there.
constexpr double margin_in_spacings = 0.3;

/// From the coordinates of a certificate to the frame, with that @p spacing.
template <int dim>
AffineMap<dim> placement(const double spacing)
{
  AffineMap<dim> to_frame;
  to_frame.matrix[1][1] = dim == 2 ? std::sqrt(3) : 1;
  to_frame.matrix *=
      spacing / std::pow(SafeLattice<dim>::node_volume * to_frame.determinant(), 1.0 / dim);
  return {askew<dim>(0.37) * to_frame.matrix, off_centre<dim>(spacing)};
}

template <std::size_t dim>
std::vector<proof::Site<dim>> sites_around(const proof::Points<dim> &vertices,
                                           const proof::Coordinates<dim> &centre)
{
  const exact::Simplices<dim> hull = exact::convex_hull(vertices);
  std::vector<std::array<proof::Index, dim>> facets(hull.cells.size());
  for (std::size_t i = 0; i < facets.size(); ++i)
    std::copy_n(hull.cells[i].begin(), dim, facets[i].begin());
  return proof::sites_of(hull.points, facets, centre, room_for_rounding);
}

/// With the longest run that ends at one of the @p nodes, to within a factor of 2.
template <std::size_t dim>
proof::Guest<dim> as_guest_of(const proof::Index host, const proof::Coordinates<dim> &place,
                              const std::vector<proof::Site<dim>> &nodes)
{
  proof::Guest<dim> guest{place, host, 32};
  while (guest.run > 0 && find_site(nodes, guest.end_of_run(nodes[host].place)) == nullptr)
    guest.run /= 2;
  return guest;
}

/// About the root of what a @p guest adds to Σ w z^(d+1).
template <std::size_t dim>
double burden(const proof::Guest<dim> &guest, const proof::Site<dim> &host)
{
  // The host's height is taken as its depth plus these, since it is more than linear near an edge.
  // Fitted to the widths on the cube and the tetrahedron, which hardly depend on them.
  constexpr double extra_depth = 1;
  constexpr double depth_per_distance = 0.3;
  constexpr double spread_of_a_cell = 0.55;
  double squared = 0;
  for (std::size_t k = 0; k < dim; ++k)
    squared += (dim == 2 && k == 1 ? 3 : 1) * std::pow(host.place[k] - guest.place[k], 2);
  const double rise = std::min(std::sqrt(squared) / host.depth, 1.0 / guest.run);
  return (host.depth + extra_depth + depth_per_distance * std::sqrt(squared)) *
         std::hypot(1 + rise, spread_of_a_cell / host.depth);
}

/// Among the nearest of the ascending @p nodes, the host of the least burden.
template <std::size_t dim>
proof::Guest<dim> lodged(const proof::Coordinates<dim> &place,
                         const std::vector<proof::Site<dim>> &nodes)
{
  double least = std::numeric_limits<double>::infinity();
  proof::Guest<dim> best{};
  const auto offer_row = [&](proof::Coordinates<dim> first, const int reach) {
    proof::Coordinates<dim> last = first;
    first[0] -= reach;
    last[0] += reach;
    for (auto node = std::lower_bound(nodes.begin(), nodes.end(), proof::Site<dim>{first});
         node != nodes.end() && !(proof::Site<dim>{last} < *node); ++node) {
      const proof::Guest<dim> guest = as_guest_of(node - nodes.begin(), place, nodes);
      if (const double cost = burden(guest, *node); cost < least) {
        least = cost;
        best = guest;
      }
    }
  };
  for (int reach = 2; std::isinf(least); reach *= 2)
    for (int layer = dim == 2 ? 0 : -reach; layer <= (dim == 2 ? 0 : reach); ++layer)
      for (int row = -reach; row <= reach; ++row) {
        proof::Coordinates<dim> middle = place;
        middle[1] += row;
        middle[dim - 1] += layer;
        offer_row(middle, reach);
      }
  return best;
}
} // namespace

template <int dim>
SafeLattice<dim>::SafeLattice(const std::shared_ptr<const Hull<dim>> &polytope, const double size)
{
  const AffineMap<dim> to_frame = placement<dim>(std::pow(polytope->volume() / size, 1.0 / dim));
  to_frame.preimages({Point<dim>()}).front().unroll(centre.begin(), centre.end());
  const std::vector<proof::Site<dim>> sites =
      sites_around(vertices_on_lattice(*polytope, to_frame), centre);

  const double margin = margin_in_spacings * std::pow(node_volume, 1.0 / dim);
  std::vector<proof::Site<dim>> nodes;
  proof::Points<dim> places;
  for (const proof::Site<dim> &site : sites)
    if (site.depth > margin) {
      nodes.push_back(site);
      places.push_back(site.place);
      depths.push_back(site.depth);
    }
  proof::require(!nodes.empty(), "no node lies inside the polytope");
  for (const proof::Site<dim> &site : sites)
    if (site.depth <= margin)
      guests.push_back(lodged(site.place, nodes));

  weights = proof::safe_weights(sites, places, places.size(), guests);
  for (double &weight : weights)
    weight *= 1 + room_for_rounding;
  std::vector<typename Lattice<dim>::Node> whole(places.size());
  for (std::size_t node = 0; node < whole.size(); ++node)
    std::copy(places[node].begin(), places[node].end(), whole[node].begin());
  lattice = std::make_shared<Lattice<dim>>(polytope, to_frame, std::move(whole), node_volume);
}

MAEIG_INSTANTIATE(struct SafeLattice);
} // namespace maeig
