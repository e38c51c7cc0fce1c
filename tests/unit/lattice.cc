// The parts of the lattice, against what geometry says of them.

#include "affine_piece.h"

#include <maeig/geometry/convex/directions.h>
#include <maeig/geometry/level_sets/searches.h>
#include <maeig/input/formulas/parser.h>
#include <maeig/proof/bounds/upper_hull.h>
#include <maeig/schemes/lattice/cell.h>
#include <maeig/schemes/lattice/gap_sample.h>
#include <maeig/schemes/lattice/lattice_fit.h>
#include <maeig/schemes/lattice/placement.h>
#include <maeig/schemes/lattice/roof_system.h>
#include <maeig/schemes/lattice/smooth_roof.h>

#include <gtest/gtest.h>

#include <random>

namespace
{
using namespace maeig;

Team all_ranks()
{
  return {MPI_COMM_WORLD, 2};
}

template <int dim>
Roof<dim> roof_in(const std::shared_ptr<const Hull<dim>> &hull, const double nodes)
{
  return {std::make_shared<Lattice<dim>>(hull, Placement<dim>(*hull)(nodes), all_ranks()),
          all_ranks()};
}

template <int dim>
std::shared_ptr<const Hull<dim>> nearly_a_ball()
{
  Outline<dim> outline(ConvexSet<dim>::unit_ball(2), all_ranks());
  outline.refine(300, 0);
  return outline.hull;
}

template <int dim>
std::vector<double> own_part(const Roof<dim> &roof, const std::vector<double> &all)
{
  return {all.begin() + roof.own.first, all.begin() + roof.own.end};
}

/// 1 − |x|², whose Monge-Ampère measure has the density 2^d.
template <int dim>
std::vector<double> paraboloid(const Lattice<dim> &lattice)
{
  std::vector<double> heights(lattice.n_nodes());
  for (unsigned int node = 0; node < lattice.n_nodes(); ++node)
    heights[node] = 1 - lattice.to_frame(lattice.point(node)).square();
  return heights;
}

template <int dim>
void check_a_paraboloid()
{
  Roof<dim> roof = roof_in(nearly_a_ball<dim>(), 2000);
  roof.sweep(own_part(roof, paraboloid(roof.lattice())));
  const double mass = (1 << dim) * std::pow(roof.lattice().to_frame.determinant(), 2);
  for (unsigned int node = roof.own.first; node < roof.own.end; ++node)
    if (roof.heights[node] > 0.6) {
      EXPECT_NEAR(roof.mass(node) / mass, 1, 1e-10);
    }
  // Weights are floats, and the rise above the highest node is below 0.01.
  EXPECT_NEAR(roof.summit(), 1, 1e-9);
  Point<dim> x;
  x[0] = 0.3;
  const SmoothRoof<dim> smooth(roof);
  const Sample<dim> sample = typename SmoothRoof<dim>::Walker(smooth)(x);
  EXPECT_NEAR(sample.u, 0.91, 1e-9);
  EXPECT_LT((sample.gradient + 2 * x).norm(), 1e-8);
}

TEST(Cell, MeasuresADegeneratePolytopeInFourDimensions)
{
  Cell<4> cell;
  cell.reset(10);
  // Eight of these sides of |p|₁ ≤ 1 meet in each corner.
  std::vector<Cell<4>::Vector> normals(16);
  for (unsigned int signs = 0; signs < normals.size(); ++signs) {
    for (unsigned int axis = 0; axis < 4; ++axis)
      normals[signs][axis] = (signs >> axis & 1U) != 0 ? 1 : -1;
    ASSERT_EQ(cell.effect_of<16>(normals[signs], -1, 1e-13), Cell<4>::Effect::cuts);
    cell.cut();
  }
  // A side is a regular tetrahedron of volume 1/3, and its normal has the length 2.
  for (unsigned int side = 0; side < normals.size(); ++side)
    EXPECT_NEAR(cell.weight(Cell<4>::first_cut + side, normals[side]), 1.0 / 6, 1e-12);
}

TEST(Roof, IsExactForAParaboloid)
{
  check_a_paraboloid<2>();
  check_a_paraboloid<3>();
}

TEST(Roof, HasTheMassesOfAParaboloidInFourDimensions)
{
  Roof<4> roof = roof_in(nearly_a_ball<4>(), 2000);
  roof.sweep(own_part(roof, paraboloid(roof.lattice())));
  const double mass = 16 * std::pow(roof.lattice().to_frame.determinant(), 2);
  for (unsigned int node = roof.own.first; node < roof.own.end; ++node)
    if (roof.heights[node] > 0.8) {
      EXPECT_NEAR(roof.mass(node) / mass, 1, 1e-10);
    }
}

TEST(Tensors, AreRightInFourDimensions)
{
  const Tensor<2, 4> matrix = askew<4>(0.3) * AffineMap<4>::scaling({1, 2, 3, 4}).matrix;
  EXPECT_LT((invert(matrix) * matrix - AffineMap<4>().matrix).norm(), 1e-14);
  EXPECT_NEAR(determinant(symmetrize(matrix * transpose(matrix))), 24 * 24, 1e-10);
}

/// Of the polygon with these @p corners, in the plane across the @p edge; in 2D, of the segment.
template <int dim>
double area_of(std::vector<Tensor<1, dim>> corners, const Tensor<1, dim> &edge)
{
  const Tensor<1, dim> centre =
      std::accumulate(corners.begin(), corners.end(), Tensor<1, dim>()) / (1.0 * corners.size());
  double area = 0;
  if constexpr (dim == 2) {
    area = (corners.front() - corners.back()).norm();
  } else {
    const Tensor<1, 3> first = cross_product_3d(edge, Point<3>(0.31, 0.57, 0.83));
    const Tensor<1, 3> second = cross_product_3d(edge, first);
    const auto angle = [&](const auto &p) {
      return std::atan2((p - centre) * second, (p - centre) * first);
    };
    std::sort(corners.begin(), corners.end(),
              [&](auto &a, auto &b) { return angle(a) < angle(b); });
    for (std::size_t k = 0; k < corners.size(); ++k)
      area +=
          cross_product_3d(corners[k] - centre, corners[(k + 1) % corners.size()] - centre).norm() /
          2;
  }
  return area;
}

/// The nodes whose masses or edges differ from those of CGAL's exact triangulation.
template <int dim>
unsigned int count_wrong_cells(const Roof<dim> &roof, const std::vector<double> &heights)
{
  const Lattice<dim> &lattice = roof.lattice();
  std::vector<std::array<double, dim>> points;
  for (unsigned int point = 0; point < lattice.n_nodes() + lattice.vertices.size(); ++point)
    points.push_back(lattice.coordinates(point));
  std::vector<std::map<unsigned int, std::vector<Tensor<1, dim>>>> sides(points.size());
  for (const auto &simplex : exact::upper_hull(points, heights))
    for (const unsigned int from : simplex)
      for (const unsigned int to : simplex)
        if (from != to)
          sides[from][to].push_back(AffinePiece<dim>(points, heights, simplex).slope);

  unsigned int wrong = 0;
  for (unsigned int node = roof.own.first; node < roof.own.end; ++node) {
    std::map<unsigned int, double> misses;
    double mass = 0;
    double scale = 0;
    double heaviest = 0;
    for (const auto &[to, slopes] : sides[node]) {
      const Tensor<1, dim> edge = lattice.point(to) - lattice.point(node);
      const double weight = misses[to] = area_of(slopes, edge) / edge.norm();
      mass += weight * (heights[node] - roof.heights[to]) / dim;
      scale += weight * heights[node];
      heaviest = std::max(heaviest, weight);
    }
    for (const Edge &edge : roof.edges_of(node))
      misses[edge.to] -= roof.weight_unit * edge.weight;
    const bool has_its_edges = std::all_of(misses.begin(), misses.end(), [&](const auto &miss) {
      return std::abs(miss.second) <= 1e-5 * heaviest;
    });
    wrong +=
        has_its_edges && std::abs(roof.mass(node) - mass) <= 1e-8 * mass + 1e-11 * scale ? 0 : 1;
  }
  return dealii::Utilities::MPI::sum(wrong, MPI_COMM_WORLD);
}

/// A regular polygon, or the prism over it, whose faces then have coplanar vertices.
template <int dim>
std::shared_ptr<const Hull<dim>> prism(const unsigned int sides)
{
  std::vector<Point<dim>> vertices(std::size_t{dim - 1} * sides);
  for (unsigned int k = 0; k < vertices.size(); ++k) {
    vertices[k][dim - 1] = k < sides ? 0.6 : -0.6;
    vertices[k][0] = 0.8 * std::cos(2 * M_PI * (k % sides) / sides);
    vertices[k][1] = 0.8 * std::sin(2 * M_PI * (k % sides) / sides);
  }
  return std::make_shared<Hull<dim>>(vertices);
}

template <int dim>
void compare_with_triangulations()
{
  std::mt19937 generator(dim);
  std::uniform_real_distribution<double> uniform;
  unsigned int hidden = 0;
  for (const auto &hull : {prism<dim>(4), prism<dim>(40), nearly_a_ball<dim>()}) {
    // It keeps the neighbours from the last heights, which then mislead it.
    Roof<dim> roof = roof_in(hull, 1500);
    unsigned int wrong_without_check = 0;
    for (const auto &[noise, spikes] :
         {std::pair(1e-4, 0), {3e-3, 0}, {0.3, 0}, {1e-3, 3}, {0, 0}}) {
      std::vector<double> heights = paraboloid(roof.lattice());
      for (double &height : heights)
        height = std::sqrt(height) * (1 + noise * uniform(generator));
      for (int spike = 0; spike < spikes; ++spike)
        heights[generator() % heights.size()] += 0.5 * uniform(generator);
      roof.sweep(own_part(roof, heights));
      EXPECT_EQ(count_wrong_cells(roof, heights), 0) << dim << "D, noise " << noise;
      hidden += std::count(roof.masses.begin(), roof.masses.end(), 0);

      Roof<dim> unchecked = roof_in(hull, 1500);
      unchecked.checks_symmetry = false;
      unchecked.sweep(own_part(roof, heights));
      wrong_without_check += count_wrong_cells(unchecked, heights);
    }
    EXPECT_GT(wrong_without_check, 10) << dim;
  }
  EXPECT_GT(hidden, 100);
}

TEST(Roof, AgreesWithAnExactTriangulationOnlyIfItChecksSymmetry)
{
  compare_with_triangulations<2>();
  compare_with_triangulations<3>();
}

/// With 20,000 nodes in 2D, the solver takes AMG.
template <int dim>
void check_the_linear_system(const double nodes)
{
  Roof<dim> roof = roof_in(nearly_a_ball<dim>(), nodes);
  std::vector<double> heights = own_part(roof, paraboloid(roof.lattice()));
  for (double &height : heights)
    height = std::sqrt(height);
  roof.sweep(heights);
  const std::vector<double> masses = roof.masses;
  std::vector<double> wanted(masses.size());
  for (std::size_t i = 0; i < wanted.size(); ++i)
    wanted[i] = 1e-5 * masses[i] *
                std::sin(3 * roof.lattice().to_frame(roof.lattice().point(roof.own.first + i))[0]);
  std::vector<double> change;
  RoofSystem<dim>(roof, heights, masses)
      .solve(std::vector<double>(masses.size()), wanted, 1e-8, change);

  std::transform(heights.begin(), heights.end(), change.begin(), heights.begin(), std::plus<>());
  roof.sweep(heights);
  // The masses change as asked, and by one common factor.
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    low = std::min(low, (roof.masses[i] - wanted[i]) / masses[i]);
    high = std::max(high, (roof.masses[i] - wanted[i]) / masses[i]);
  }
  EXPECT_LT(dealii::Utilities::MPI::max(high, MPI_COMM_WORLD) -
                dealii::Utilities::MPI::min(low, MPI_COMM_WORLD),
            1e-8);
}

TEST(Roof, ItsLaplacianIsTheDerivativeOfItsMasses)
{
  check_the_linear_system<3>(1000);
  check_the_linear_system<2>(20000);
}

template <int dim>
void check_lifting()
{
  Roof<dim> roof = roof_in(nearly_a_ball<dim>(), 1000);
  std::vector<double> heights = own_part(roof, paraboloid(roof.lattice()));
  roof.sweep(heights);
  const std::vector<double> wanted = roof.masses;
  for (std::size_t node = 0; node < heights.size(); node += 7)
    heights[node] = 0;
  roof.sweep(heights);
  EXPECT_EQ(roof.masses[7], 0);
  roof.sweep(heights, wanted);
  for (std::size_t node = 0; node < heights.size(); ++node) {
    // Neighbours are lifted at the same time, so a node may keep little more than a faint mass.
    EXPECT_GT(roof.masses[node], 1e-5 * wanted[node]);
    heights[node] = roof.heights[roof.own.first + node];
  }
  EXPECT_EQ(count_wrong_cells(roof, roof.team.joined(heights)), 0);
}

TEST(Roof, LiftsHiddenNodes)
{
  check_lifting<2>();
  check_lifting<3>();
}

TEST(SupportSearch, FollowsASmoothBoundaryInSmallSteps)
{
  const ImplicitSet<3> ellipsoid(parse_formula("x^2 + 4*y^2 + z^2/2 - 1", {"x", "y", "z"}), {});
  SupportSearch<3> search = with_support_points(ellipsoid).search;
  for (double t = 0; t < 6; t += 0.01) {
    const Point<3> p(std::cos(t) * std::cos(t / 2), std::sin(t) * std::cos(t / 2), std::sin(t / 2));
    const SupportPoint<3> found = search(p, 1e-9);
    const double short_by =
        std::sqrt(p[0] * p[0] + p[1] * p[1] / 4 + 2 * p[2] * p[2]) - p * found.x;
    EXPECT_GT(short_by, -1e-12);
    EXPECT_LE(short_by, found.slack + 1e-12);
    EXPECT_LE(found.slack, 1e-9);
  }
}

TEST(SupportSearch, FindsTheRimOfACylinderHoweverItIsWritten)
{
  for (const char *formula : {"max(x^2 + y^2 - 1, abs(z) - 1)", "x^2 + y^2 - 1 + 0*sqrt(1 - z^2)",
                              "if(x^2 + y^2 < 1, z^2 - 1, 5)",
                              "x^2 + y^2 + z^2 + sqrt(x^4 + y^4 + z^4 + 2*x^2*y^2 - 2*x^2*z^2 - "
                              "2*y^2*z^2 + 1e-15) - 2"}) {
    const ImplicitSet<3> cylinder(parse_formula(formula, {"x", "y", "z"}), {});
    SupportSearch<3> search = with_support_points(cylinder).search;
    for (Point<3> direction : sample_directions<3>(5)) {
      direction /= direction.norm();
      const SupportPoint<3> found = search(direction, 1e-7);
      const double reach = std::hypot(direction[0], direction[1]) + std::abs(direction[2]);
      EXPECT_NEAR(direction * found.x, reach, 2e-7) << formula;
      EXPECT_LE(found.slack, 1e-7) << formula;
    }
  }
}

TEST(Outline, SamplesTheVolumeAndTheGapWithinTheirErrors)
{
  Outline<3> outline(ConvexSet<3>::unit_ball(2), all_ranks());
  outline.refine(500, 0);
  const Sampled volume = outline.volume(1e-5);
  EXPECT_NEAR(volume.value, 4 * M_PI / 3, volume.error);
  EXPECT_LT(volume.error, 0.02 * (volume.value - outline.hull->volume()));

  const auto one = [](const Tensor<1, 3> & /*direction*/) { return 1.0; };
  const Sampled gap = GapSample<3>(outline, 1e-5).integral(one);
  EXPECT_LT(gap.error, 0.01 * gap.value);
  // The integral of the support function of a polytope is half the sum of length times angle.
  double of_polytope = 0;
  const Hull<3> &hull = *outline.hull;
  for (const auto &a : hull.face_planes())
    for (const auto &b : hull.face_planes()) {
      std::vector<unsigned int> edge;
      for (const unsigned int vertex : hull.faces[a.face])
        if (std::count(hull.faces[b.face].begin(), hull.faces[b.face].end(), vertex) > 0)
          edge.push_back(vertex);
      if (edge.size() == 2 && a.face < b.face)
        of_polytope += hull.vertices[edge[0]].distance(hull.vertices[edge[1]]) *
                       std::asin((a.normal - b.normal).norm() / 2);
    }
  EXPECT_NEAR(gap.value, 4 * M_PI - of_polytope, gap.error);
}

TEST(LatticeFit, RemovesTwoPowersAndDistrustsFitsThatAgree)
{
  std::vector<LatticeValue> values;
  for (unsigned int level = 0; level < 5; ++level) {
    const LatticeSize size{3, level};
    const double h2 = std::pow(size.nodes(), -2.0 / 3);
    values.push_back({size, 7 * std::exp(-3 * h2 + 2 * h2 * h2), 0, 1});
    EXPECT_EQ(LatticeFit(values, true).error.has_value(), level >= 2);
  }
  const LatticeFit fit(values, true);
  EXPECT_NEAR(fit.eigenvalue, 7, 1e-12);
  EXPECT_GT(*fit.error, values.back().size.remainder());
}
} // namespace
