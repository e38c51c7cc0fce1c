// The parts of the lattice, against what geometry says of them.

#include <maeig/formulas/parser.h>
#include <maeig/geometry/directions.h>
#include <maeig/lattice/lattice_fit.h>
#include <maeig/lattice/outline.h>
#include <maeig/lattice/smooth_roof.h>
#include <maeig/level_sets/support_search.h>

#include <gtest/gtest.h>

namespace
{
using namespace maeig;

template <int dim>
std::shared_ptr<const Lattice<dim>> lattice_in_a_ball(const double nodes)
{
  Outline<dim> outline(ConvexSet<dim>::unit_ball(2));
  outline.refine(300);
  return std::make_shared<Lattice<dim>>(outline.hull, outline.hull.volume(), nodes);
}

/// 1 − |x|², whose Monge-Ampère measure has the density 2^d.
template <int dim>
std::vector<double> paraboloid(const Lattice<dim> &lattice)
{
  std::vector<double> heights(lattice.n_nodes);
  for (unsigned int node = 0; node < lattice.n_nodes; ++node)
    heights[node] = 1 - lattice.to_frame(lattice.point(node)).square();
  return heights;
}

template <int dim>
void check_a_paraboloid()
{
  const auto lattice = lattice_in_a_ball<dim>(2000);
  const auto roof = std::make_shared<Roof<dim>>(lattice, paraboloid(*lattice));
  const double mass =
      (1 << dim) * Lattice<dim>::node_volume * std::pow(lattice->to_frame.determinant(), 2);
  for (unsigned int node = 0; node < lattice->n_nodes; ++node)
    if (roof->heights[node] > 0.6) {
      EXPECT_NEAR(roof->masses[node] / mass, 1, 1e-10);
    }
  EXPECT_NEAR(roof->top(), 1, 1e-12);
  Point<dim> x;
  x[0] = 0.3;
  const Sample<dim> sample = SmoothRoof<dim>(roof)(x);
  EXPECT_NEAR(sample.u, 0.91, 1e-12);
  EXPECT_LT((sample.gradient + 2 * x).norm(), 1e-11);
}

TEST(Roof, IsExactForAParaboloid)
{
  check_a_paraboloid<2>();
  check_a_paraboloid<3>();
}

TEST(Roof, ItsLaplacianIsTheDerivativeOfItsMasses)
{
  const auto lattice = lattice_in_a_ball<3>(300);
  std::vector<double> heights = paraboloid(*lattice);
  std::vector<double> change(heights.size());
  for (std::size_t node = 0; node < heights.size(); ++node) {
    heights[node] = std::sqrt(heights[node]);
    change[node] = 1e-8 * std::sin(1.0 * node * node);
  }
  const Roof<3> before(lattice, heights);
  std::transform(heights.begin(), heights.end(), change.begin(), heights.begin(), std::plus<>());
  const Roof<3> after(lattice, heights);
  std::vector<double> expected(heights.size());
  before.laplacian().multiply(expected.data(), change.data());
  for (std::size_t node = 0; node < heights.size(); ++node)
    EXPECT_NEAR(after.masses[node] - before.masses[node], expected[node],
                1e-3 * std::abs(expected[node]) + 1e-14);
}

template <int dim>
void check_lifting()
{
  const auto lattice = lattice_in_a_ball<dim>(500);
  std::vector<double> heights = paraboloid(*lattice);
  const std::vector<double> wanted = Roof<dim>(lattice, heights).masses;
  for (std::size_t node = 0; node < heights.size(); node += 7)
    heights[node] = 0;
  EXPECT_EQ(Roof<dim>(lattice, heights).masses[7], 0);
  const Roof<dim> roof(lattice, heights, wanted);
  for (std::size_t node = 0; node < heights.size(); ++node)
    EXPECT_GT(roof.masses[node], 0.01 * wanted[node]);
}

TEST(Roof, LiftsHiddenNodes)
{
  check_lifting<2>();
  check_lifting<3>();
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
  Outline<3> outline(ConvexSet<3>::unit_ball(2));
  outline.refine(500);
  const Sampled volume = outline.volume();
  EXPECT_NEAR(volume.value, 4 * M_PI / 3, volume.error);
  EXPECT_LT(volume.error, 0.02 * (volume.value - outline.hull.volume()));

  const auto one = [](const Tensor<1, 3> & /*direction*/, double /*reach*/) { return 1.0; };
  const Sampled gap = outline.weighted_gap(one, 3000);
  // The integral of the support function of a polytope is half the sum of length times angle.
  double of_polytope = 0;
  const Hull<3> &hull = outline.hull;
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
  EXPECT_GT(*fit.error, values.back().size.noise());
}
} // namespace
