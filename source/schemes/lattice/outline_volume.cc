#include <maeig/base/cofactors.h>
#include <maeig/schemes/lattice/outline.h>

#include <random>

namespace maeig
{
namespace
{
/// The cone from the origin over a simplex in a face of an outline, up to the boundary of the set.
template <int dim>
class FaceCone
{
public:
  using Exit = std::function<Point<dim>(const Ray<dim> &)>;

  FaceCone(const Hull<dim> &hull, const std::vector<unsigned int> &face, const Exit &exit)
      : exit(exit)
  {
    for (unsigned int k = 0; k < dim; ++k)
      corners[k] = whole_face[k] = hull.vertices[face[k]];
    inner_volume = std::abs(determinant(corners)) / factorial_of(dim);
  }

  /// The volume and its variance, from about so many @p rays. With many, it is halved.
  std::array<double, 2> measure(const double rays, std::mt19937 &generator) const
  {
    constexpr double most_rays = 8;
    if (rays < most_rays)
      return measure_whole(static_cast<unsigned int>(rays) / 2 + 2, generator);
    const Tensor<1, dim> middle = (corners[0] + corners[dim - 1]) / 2;
    const double at_middle = excess_at(middle);
    std::array<double, 2> sums{};
    for (const unsigned int kept : {0, dim - 1}) {
      // In this order of the corners, the halves keep their shape.
      FaceCone half = *this;
      half.inner_volume /= 2;
      half.corners[0] = corners[kept];
      half.at_corners[0] = at_corners[kept];
      for (unsigned int k = 2; k < dim; ++k) {
        half.corners[k] = corners[k - 1];
        half.at_corners[k] = at_corners[k - 1];
      }
      half.corners[1] = middle;
      half.at_corners[1] = at_middle;
      const auto [volume, variance] = half.measure(rays / 2, generator);
      sums = {sums[0] + volume, sums[1] + variance};
    }
    return sums;
  }

  double inner_volume = 0;

private:
  /// The excess over the face is nearly the quadratic function of its values at the corners and the
  /// middles of the edges, so only what that misses is left to random @p rays.
  std::array<double, 2> measure_whole(const unsigned int rays, std::mt19937 &generator) const
  {
    Tensor<2, dim> bulge;
    double mean = 0;
    for (unsigned int i = 0; i < dim; ++i) {
      mean += at_corners[i] / dim;
      for (unsigned int j = 0; j < i; ++j) {
        bulge[i][j] =
            4 * excess_at((corners[i] + corners[j]) / 2) - 2 * (at_corners[i] + at_corners[j]);
        mean += bulge[i][j] / (dim * (dim + 1));
      }
    }
    double sum = 0;
    double squares = 0;
    for (unsigned int ray = 0; ray < rays; ++ray) {
      const Tensor<1, dim> shares = random_shares(generator);
      const double miss = excess_at(shares * corners) - shares * (at_corners + bulge * shares);
      sum += miss;
      squares += miss * miss;
    }
    const double variance = std::max(squares - sum * sum / rays, 0.0) / (rays * (rays - 1.0));
    return {inner_volume * (1 + mean + sum / rays), inner_volume * inner_volume * variance};
  }

  double excess_at(const Tensor<1, dim> &x) const
  {
    return power_of(exit({Point<dim>(x), whole_face}) * x / x.norm_square(), dim) - 1;
  }

  /// The gaps between random numbers are spread evenly over a simplex.
  static Tensor<1, dim> random_shares(std::mt19937 &generator)
  {
    std::array<double, dim> marks{};
    for (unsigned int k = 1; k < dim; ++k)
      marks[k] = generator() * 0x1p-32;
    std::sort(marks.begin(), marks.end());
    Tensor<1, dim> shares;
    for (unsigned int k = 0; k < dim; ++k)
      shares[k] = (k + 1 < dim ? marks[k + 1] : 1) - marks[k];
    return shares;
  }

  const Exit &exit;
  Tensor<2, dim> whole_face;
  Tensor<2, dim> corners;
  /// The excess, which is 0 at the vertices of the outline.
  Tensor<1, dim> at_corners;
};
} // namespace

template <int dim>
Sampled Outline<dim>::volume(const double accuracy) const
{
  const std::size_t length = 256 * set.bulk.task_factor;
  // The volume goes with the power d of the rays.
  const double tolerance = accuracy / dim;
  constexpr double most_rays_per_face = 32;
  const Span faces{0, hull->faces.size()};
  const double inner_volume = hull->volume();
  // A few large faces hide narrow wedges at their edges, which too few rays would miss.
  const double count = std::max(2e4, 1.0 * faces.size());
  for (double rays = count;;) {
    const auto [sum, variance] = team.sum_over_blocks<2>(faces, length, [&](const Span part) {
      const auto measure = [&](const typename FaceCone<dim>::Exit &exit) {
        std::mt19937 generator(part.first);
        std::array<double, 2> sums{};
        for (std::size_t face = part.first; face < part.end; ++face) {
          const FaceCone<dim> cone(*hull, hull->faces[face], exit);
          if (cone.inner_volume < 1e-6 * Hull<dim>::precision)
            continue;
          const auto [value, own_variance] =
              cone.measure(rays * cone.inner_volume / inner_volume, generator);
          sums = {sums[0] + value, sums[1] + own_variance};
        }
        return sums;
      };
      if (!set.bulk.exits)
        return measure([&](const Ray<dim> &ray) { return set.project(ray.through); });
      // No ray depends on where another ends, so a dry run lists them all.
      std::vector<Ray<dim>> listed;
      measure([&](const Ray<dim> &ray) { return listed.emplace_back(ray).through; });
      const std::vector<Point<dim>> ends = set.exits(listed, tolerance);
      return measure([end = ends.begin()](const Ray<dim> & /*ray*/) mutable { return *end++; });
    });
    const Sampled result{sum, Sampled::deviations * std::sqrt(variance)};
    const double excess = result.error / (accuracy * result.value);
    if (!(excess > 1.3) || rays >= most_rays_per_face * count)
      return {sum, result.error + (set.bulk.exits ? accuracy * sum : 0)};
    rays = std::min(std::pow(excess, 1.5) * rays, most_rays_per_face * count);
  }
}

template Sampled Outline<2>::volume(double) const;
template Sampled Outline<3>::volume(double) const;
template Sampled Outline<4>::volume(double) const;
} // namespace maeig
