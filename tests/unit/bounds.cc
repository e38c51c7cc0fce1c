// The check of proved bounds, given right and wrong data.

#include "affine_piece.h"

#include <maeig/geometry/shapes/shapes.h>
#include <maeig/maeig.h>
#include <maeig/problem/verdict.h>
#include <maeig/proof/bounds/exact_domain.h>
#include <maeig/proof/bounds/upper_hull.h>
#include <maeig/proof/bounds/weighted_roof.h>
#include <maeig/proof/check/weights.h>

#include <gtest/gtest.h>

#include <cfenv>
#include <random>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace
{
using namespace maeig;

/// λ of the unit square and cube; tests/program/references.py has the sources.
template <int dim>
constexpr double of_unit_box = dim == 2 ? 52.242780387 : 188.48757015;

template <int dim>
ExactDomain<dim> unit_box()
{
  Parameters parameters;
  parameters.dimension = dim;
  parameters.domain.shape = Shape::box;
  Notes notes;
  return {parameters, make_domain<dim>(parameters, notes)};
}

template <typename Dimension>
class WrongData : public testing::Test
{
protected:
  static constexpr int dim = Dimension::value;
  using Certificate = proof::Certificate<dim>;

  WrongData()
      : domain(unit_box<dim>()),
        roof(domain.set.polytope, dim == 2 ? 400 : 900, 0, nullptr, {MPI_COMM_SELF, 1})
  {
    for (int step = 0; step < 12; ++step)
      roof.step();
    right = data = roof.certificate();
    domain.anchor(right, roof.lattice());
    data = right;
  }

  proof::Enclosure bounds() const { return proof::check(data, domain.body).eigenvalue; }

  /// Returns the width.
  double expect_true() const
  {
    const proof::Enclosure ends = bounds();
    EXPECT_LE(ends.lower.value(), of_unit_box<dim>);
    EXPECT_GE(ends.upper.value(), of_unit_box<dim>);
    return ends.width();
  }

  void expect_wider()
  {
    const double width = expect_true();
    data = right;
    EXPECT_GT(width, expect_true());
  }

  void expect_rejected(const std::string &reason)
  {
    try {
      bounds();
      ADD_FAILURE() << "not rejected: " << reason;
    } catch (const proof::Rejected &rejection) {
      EXPECT_NE(std::string(rejection.what()).find(reason), std::string::npos) << rejection.what();
    }
    data = right;
  }

  void triangulate_anew() { data.simplices = exact::upper_hull(data.points, data.heights); }

  unsigned int highest() const
  {
    return std::max_element(right.heights.begin(), right.heights.end()) - right.heights.begin();
  }

  const ExactDomain<dim> domain;
  WeightedRoof<dim> roof;
  Certificate right;
  Certificate data;
  std::mt19937 generator{1};
};

using Dimensions = testing::Types<std::integral_constant<int, 2>, std::integral_constant<int, 3>>;
TYPED_TEST_SUITE(WrongData, Dimensions, );

TYPED_TEST(WrongData, NoisyHeightsNeedTheirOwnTriangulationAndGiveAWiderInterval)
{
  for (const double noise : {1e-3, 1e-2, 0.3}) {
    for (double &height : this->data.heights)
      height *= std::uniform_real_distribution(1 - noise, 1 + noise)(this->generator);
    const auto noisy = this->data;
    this->expect_rejected("not concave");
    this->data = noisy;
    this->triangulate_anew();
    this->expect_wider();
  }
}

TYPED_TEST(WrongData, AHiddenNodeLeavesOnlyZeroAsTheLowerBound)
{
  this->data.heights[this->highest()] /= 2;
  this->triangulate_anew();
  EXPECT_EQ(this->bounds().lower, 0);
  // The height of a node that is in no simplex counts for nothing.
  this->data.heights[this->highest()] *= 100;
  EXPECT_EQ(this->bounds().lower, 0);
  this->expect_wider();
}

TYPED_TEST(WrongData, SimplicesMustFillThePolytopeOnce)
{
  auto &simplices = this->data.simplices;
  simplices.erase(simplices.begin() + 5);
  this->expect_rejected("hole");
  simplices.push_back(simplices[5]);
  this->expect_rejected("overlap");
  std::swap(simplices[5][0], simplices[5][1]);
  this->expect_rejected("inside out");
  simplices.clear();
  this->expect_rejected("exactly one");

  // A second roof on copies of all points is whole in itself.
  const unsigned int n = this->right.n_nodes();
  const unsigned int n_vertices = this->right.points.size() - n;
  auto &data = this->data;
  const auto twice = [](auto &list) {
    const auto copy = list;
    list.insert(list.end(), copy.begin(), copy.end());
  };
  data.points.insert(data.points.begin(), this->right.points.begin(),
                     this->right.points.begin() + n);
  data.points.insert(data.points.end(), this->right.points.begin() + n, this->right.points.end());
  twice(data.heights), twice(data.weights), twice(data.anchors), twice(simplices);
  for (std::size_t i = 0; i < simplices.size(); ++i)
    for (unsigned int &corner : simplices[i])
      corner += (corner < n ? 0 : n) + (2 * i < simplices.size() ? 0 : corner < n ? n : n_vertices);
  this->expect_rejected("exactly one");
}

TYPED_TEST(WrongData, AVertexMovedInwardMakesThePolytopeNotConvex)
{
  for (double &coordinate : this->data.points.back())
    coordinate *= 0.3;
  this->expect_rejected("");
}

TYPED_TEST(WrongData, WeightsMayOnlyBeTooLarge)
{
  constexpr int dim = TypeParam::value;
  this->data.weights[this->highest()] *= 1 - 1e-6;
  this->expect_rejected("weight is too small");
  this->data.weights.assign(this->data.weights.size(), SafeLattice<dim>::node_volume);
  this->expect_rejected("weight is too small");
  this->data.weights[this->highest()] *= 1.5;
  this->expect_wider();
}

TYPED_TEST(WrongData, EveryCellNeedsAHost)
{
  auto &guests = this->data.guests;
  guests.erase(guests.begin() + guests.size() / 2);
  this->expect_rejected("no host");
  guests[guests.size() / 2].run = 1000;
  this->expect_rejected("leaves the polytope");
  guests[guests.size() / 2] = {guests[guests.size() / 2].place, this->highest(), 0};
  this->expect_rejected("weight is too small");
}

TYPED_TEST(WrongData, AWrongMapWidensTheInterval)
{
  this->data.origin[0] += 0.01;
  this->expect_wider();
  for (const double factor : {0.9, 1.1}) {
    for (double &coordinate : this->data.axes[0])
      coordinate *= factor;
    this->expect_wider();
  }
  this->data.axes[0] = this->data.axes[1];
  this->expect_rejected("singular");
  std::swap(this->data.anchors.front(), this->data.anchors.back());
  this->expect_rejected("far from the domain");
}

TYPED_TEST(WrongData, NumbersOutOfRangeAreRejected)
{
  auto &data = this->data;
  for (const double bad : {std::nan(""), HUGE_VAL, -HUGE_VAL})
    for (double *number : {&data.heights[3], &data.weights[3], &data.points[3][1], &data.centre[0],
                           &data.origin[1], &data.axes[1][0], &data.guests[0].place[0]}) {
      *number = bad;
      this->expect_rejected("out of range");
    }
  data.simplices[0][0] = data.points.size();
  this->expect_rejected("out of range");
  data.weights.pop_back();
  this->expect_rejected("differ in length");
}

TYPED_TEST(WrongData, TheCallersRoundingChangesNothingAndIsKept)
{
  const proof::Enclosure usual = this->bounds();
  std::fenv_t environment;
  std::fegetenv(&environment);
  std::fesetround(FE_TOWARDZERO);
#ifdef __SSE2__
  // As in a program that is linked with -ffast-math.
  _mm_setcsr(_mm_getcsr() | 0x8040);
#endif
  const proof::Enclosure other = this->bounds();
  const int direction = std::fegetround();
  std::fesetenv(&environment);
  EXPECT_EQ(direction, FE_TOWARDZERO);
  EXPECT_EQ(other.lower, usual.lower);
  EXPECT_EQ(other.upper, usual.upper);
}

/// The roof over a few random points of a polytope, plus a constant.
template <int dim>
class ConcaveFunction
{
public:
  ConcaveFunction(const Lattice<dim> &fine, const double constant, std::mt19937 &generator)
      : constant(constant)
  {
    std::uniform_real_distribution<double> uniform;
    std::vector<double> heights(1 + generator() % 4);
    std::vector<std::array<double, dim>> points;
    for (double &height : heights) {
      height = 0.5 + uniform(generator);
      for (double &coordinate : points.emplace_back(fine.coordinates(generator() % fine.n_nodes())))
        coordinate += 0.2 * uniform(generator);
    }
    points.insert(points.end(), fine.vertices.begin(), fine.vertices.end());
    for (const auto &simplex : exact::upper_hull(points, heights))
      pieces.emplace_back(points, heights, simplex);
  }

  double operator()(const Point<dim> &x) const
  {
    double least = HUGE_VAL;
    for (const AffinePiece<dim> &piece : pieces)
      least = std::min(least, piece.heights[0] + piece.slope * (x - piece.origin));
    return constant + least;
  }

  /// Of its power d + 1. The product of barycentric coordinates with the powers k_i has the
  /// integral Π k_i! / (d + Σ k_i)! times the determinant.
  double integral() const
  {
    double sum = 0;
    for (const AffinePiece<dim> &piece : pieces)
      for (int choice = 0; choice < std::pow(dim + 1, dim + 1); ++choice) {
        double term = piece.determinant / std::tgamma(2 * dim + 2);
        std::array<int, dim + 1> powers{};
        for (int factor = 0, rest = choice; factor <= dim; ++factor, rest /= dim + 1)
          term *= (constant + piece.heights[rest % (dim + 1)]) * ++powers[rest % (dim + 1)];
        sum += term;
      }
    return sum;
  }

private:
  double constant;
  std::vector<AffinePiece<dim>> pieces;
};

template <int dim>
void compare_weights_with_integrals()
{
  std::mt19937 generator(dim);
  // By the constant: how often the volume of a cell is too little as a weight.
  std::map<double, int> plain_failures;
  double closest = HUGE_VAL;
  for (int polytope = 0; polytope < 8; ++polytope) {
    std::vector<Point<dim>> vertices(dim + 1 + 3 * polytope);
    for (Point<dim> &vertex : vertices)
      for (unsigned int axis = 0; axis < dim; ++axis)
        vertex[axis] = std::normal_distribution()(generator);
    const SafeLattice<dim> safe(
        std::make_shared<Hull<dim>>(round_frame(vertices)->preimages(vertices)), 100 << polytope);
    for (int trial = 0; trial < 30; ++trial) {
      const double constant = trial % 3 == 0 ? 10 : 0;
      const ConcaveFunction<dim> function(*safe.lattice, constant, generator);
      double safe_sum = 0;
      double plain_sum = 0;
      for (unsigned int node = 0; node < safe.lattice->n_nodes(); ++node) {
        const double power = std::pow(function(safe.lattice->point(node)), dim + 1);
        safe_sum += safe.weights[node] * power;
        plain_sum += SafeLattice<dim>::node_volume * power;
      }
      closest = std::min(closest, safe_sum / function.integral());
      plain_failures[constant] += plain_sum < function.integral() ? 1 : 0;
    }
  }
  EXPECT_GE(closest, 1);
  EXPECT_LT(closest, 1.05);
  EXPECT_GT(plain_failures[0], 20);
  EXPECT_GT(plain_failures[10], 20);
}

TEST(SafeWeights, BoundTheIntegralsOfConcaveFunctionsAndPlainOnesDoNot)
{
  compare_weights_with_integrals<2>();
  compare_weights_with_integrals<3>();
}

/// Points of a fine grid that are nearer to zero than to any other site, in the regular lattice.
template <int dim>
std::vector<Point<dim>> samples_of_a_cell(const double step)
{
  const int count = static_cast<int>(std::lround(2.4 / step));
  std::vector<Point<dim>> samples;
  for (int index = 0; index < std::pow(count, dim); ++index) {
    Point<dim> y;
    for (int axis = 0, rest = index; axis < dim; ++axis, rest /= count)
      y[axis] = -1.2 + step * (rest % count + 0.31 + 0.17 * axis);
    const double x = std::abs(y[0]);
    const double last = std::abs(y[dim - 1]);
    if (dim == 2 ? x < 1 && x + std::sqrt(3) * last < 2
                 : std::max({x, std::abs(y[1]), last}) < 1 && x + std::abs(y[1]) + last < 1.5)
      samples.push_back(y);
  }
  return samples;
}

template <int dim>
void compare_weights_with_a_cell()
{
  const std::vector<Point<dim>> samples = samples_of_a_cell<dim>(dim == 2 ? 0.002 : 0.02);
  for (const double depth : {0.1, 0.5, 1.0, 2.0, 20.0})
    for (const Point<dim> &direction : {Point<dim>::unit_vector(1), samples[samples.size() / 3]}) {
      double excess = 0;
      for (const Point<dim> &y : samples)
        for (const double sign : {-1, 1})
          excess += std::pow(std::max(1 + sign * direction * y / direction.norm() / depth, 0.0),
                             dim + 1) -
                    1;
      excess /= 2.0 * samples.size();
      const double safe = proof::safe_weights<dim>({{{}, depth}}, {{}}, 1, {}).front();
      const double ratio = (safe / SafeLattice<dim>::node_volume - 1) / excess;
      // The grid is good to this share, and far inside nothing is given away.
      EXPECT_GT(ratio, 1 - 5e-3) << depth;
      EXPECT_TRUE(depth < 10 || ratio < 1 + 5e-3) << ratio;
    }
}

TEST(SafeWeights, BoundTheIntegralOfAnAffineFunctionOverOneCell)
{
  compare_weights_with_a_cell<2>();
  compare_weights_with_a_cell<3>();
}

TEST(Bounds, ContradictAnAnswerWhoseEstimateMissesThem)
{
  const auto judged = [](const double value, const std::optional<double> error) {
    Result result;
    result.converged = true;
    result.answer.eigenvalue = value;
    result.answer.error_estimate = error;
    result.lower_bound = 10;
    result.upper_bound = 11;
    judge_bounds(result, "");
    return result;
  };
  for (const double value : {9.8, 11.2}) {
    EXPECT_FALSE(judged(value, 0.1).converged);
    EXPECT_NE(judged(value, 0.1).reason.find("CONTRADICTS"), std::string::npos);
    EXPECT_TRUE(judged(value, 0.3).converged);
    EXPECT_EQ(judged(value, std::nullopt).warnings.size(), 1U);
  }
}

TEST(Bounds, ReachEveryRankOfTheLibrary)
{
  Parameters parameters;
  parameters.domain.shape = Shape::box;
  EXPECT_FALSE(solve<2>(parameters).upper_bound);
  parameters.refinement.bounds = 1e-2;
  const Solution<2> square = solve<2>(parameters);
  EXPECT_TRUE(square.converged);
  EXPECT_LT(square.lower_bound.value(), of_unit_box<2>);
  EXPECT_GT(square.upper_bound.value(), of_unit_box<2>);
  EXPECT_LE(*square.upper_bound, 1.01 * *square.lower_bound);

  dealii::Triangulation<2> own;
  EXPECT_THROW(solve(own, parameters), InputError);
}
} // namespace
