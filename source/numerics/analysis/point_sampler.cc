#include <maeig/base/collective.h>
#include <maeig/base/per_dimension.h>
#include <maeig/numerics/analysis/point_sampler.h>

namespace maeig
{
namespace
{
template <int dim, typename Visitor>
void for_each_number(Evaluation<dim> &found, const Visitor &visit)
{
  for (double *number : {&found.u, &found.u_error, &found.gradient_error})
    visit(*number);
  for (unsigned int a = 0; a < dim; ++a) {
    visit(found.gradient[a]);
    for (unsigned int b = 0; b < dim; ++b)
      visit(found.hessian[a][b]);
  }
}
} // namespace

template <int dim>
PointSampler<dim>::PointSampler(LocalFunction<dim> function, const AffineMap<dim> &to_user,
                                Membership contains, MPI_Comm communicator)
    : function(std::move(function)), to_user(to_user), contains(std::move(contains)),
      communicator(communicator)
{}

template <int dim>
std::vector<Evaluation<dim>> PointSampler<dim>::operator()(const Points &points,
                                                           const Detail detail) const
{
  const Tensor<2, dim> from_user = invert(to_user.matrix);

  // The layout of MPI_DOUBLE_INT.
  struct Claim
  {
    double distance;
    int rank;
  };

  const auto rank = static_cast<int>(dealii::Utilities::MPI::this_mpi_process(communicator));
  std::vector<Claim> claims(points.size(), {NearSample<dim>::nowhere, rank});
  std::vector<Evaluation<dim>> found(points.size());
  on_each_rank(communicator, [&] {
    const Points places = to_user.preimages(points);
    const std::vector<bool> are_inside =
        contains ? contains(places) : std::vector<bool>(places.size(), true);
    for (std::size_t i = 0; i < places.size(); ++i)
      if (std::isfinite(places[i].norm()) && are_inside[i]) {
        const auto [sample, distance] = function(places[i], {bool(contains), detail});
        claims[i].distance = distance;
        found[i] = mapped(sample, from_user);
      }
  });
  MPI_Allreduce(MPI_IN_PLACE, claims.data(), static_cast<int>(claims.size()), MPI_DOUBLE_INT,
                MPI_MINLOC, communicator);
  for (std::size_t i = 0; i < found.size(); ++i)
    if (claims[i].rank != rank || claims[i].distance == NearSample<dim>::nowhere)
      for_each_number(found[i],
                      [&](double &number) { number = claims[i].rank != rank ? 0 : std::nan(""); });
  static_assert(sizeof(Evaluation<dim>) == (3 + dim + dim * dim) * sizeof(double));
  sum_in_place(communicator, reinterpret_cast<double *>(found.data()),
               found.size() * sizeof(found[0]) / sizeof(double));
  return found;
}

template <int dim>
auto PointSampler<dim>::points_of(const double *coordinates, const std::size_t count) -> Points
{
  Points points(count);
  for (std::size_t k = 0; k < dim * count; ++k)
    points[k / dim][k % dim] = coordinates[k];
  return points;
}

template <int dim>
EarlierSolution PointSampler<dim>::as_a_start() const
{
  EarlierSolution start;
  start.dimension = dim;
  start.values = [sampler = PointSampler(function, to_user, {}, communicator)](
                     const std::vector<double> &coordinates) {
    std::vector<double> values;
    for (const Evaluation<dim> &found :
         sampler(points_of(coordinates.data(), coordinates.size() / dim), Detail::sample))
      values.push_back(found.u);
    return values;
  };
  return start;
}

MAEIG_INSTANTIATE_TO_4D(class PointSampler);
} // namespace maeig
