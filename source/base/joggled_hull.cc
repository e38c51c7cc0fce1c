#include <maeig/base/cofactors.h>
#include <maeig/base/joggled_hull.h>
#include <maeig/errors.h>

#include <libqhull_r/libqhull_r.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <memory>
#include <string>

namespace maeig::joggled
{
namespace
{
constexpr unsigned int n_axes = 4;

/// Centres the @p points and gives them the size 1. The outer ones are then pushed out further, so
/// that one between others is no vertex, whatever the joggle does to it.
void make_pointed(std::vector<Coordinates> &points)
{
  constexpr double push = precision / 10;
  Coordinates centre{};
  for (const Coordinates &x : points)
    for (unsigned int axis = 0; axis < n_axes; ++axis)
      centre[axis] += x[axis] / static_cast<double>(points.size());
  double largest = 0;
  for (Coordinates &x : points) {
    std::transform(x.begin(), x.end(), centre.begin(), x.begin(), std::minus<>());
    largest = std::max(largest, dot(x, x));
  }
  for (Coordinates &x : points) {
    const double factor = (1 + push * dot(x, x) / largest) / std::sqrt(largest);
    for (double &coordinate : x)
      coordinate *= factor;
  }
}

/// By a linear map, after which their columns are orthonormal. Returns false if they are flat.
bool make_round(std::vector<Coordinates> &points)
{
  const auto product = [&](const unsigned int a, const unsigned int b) {
    double sum = 0;
    for (const Coordinates &x : points)
      sum += x[a] * x[b];
    return sum;
  };
  for (unsigned int axis = 0; axis < n_axes; ++axis) {
    const double before = product(axis, axis);
    for (unsigned int other = 0; other < axis; ++other) {
      const double share = product(axis, other);
      for (Coordinates &x : points)
        x[axis] -= share * x[other];
    }
    const double after = product(axis, axis);
    if (!(after > 1e-28 * before))
      return false;
    for (Coordinates &x : points)
      x[axis] /= std::sqrt(after);
  }
  return true;
}

/// Moves the origin to the analytic centre of the set by Newton's method, and makes the set round.
/// It has such a centre only if it is bounded.
bool centre_poles(std::vector<Coordinates> &poles)
{
  constexpr unsigned int most_steps = 500;
  for (unsigned int count = 0; count < most_steps && make_round(poles); ++count) {
    Coordinates step{};
    for (const Coordinates &pole : poles)
      std::transform(step.begin(), step.end(), pole.begin(), step.begin(), std::plus<>());
    if (dot(step, step) < 0.01)
      return true;
    double steepest = 0;
    for (const Coordinates &pole : poles)
      steepest = std::max(steepest, -dot(pole, step));
    if (steepest == 0)
      break;
    for (Coordinates &pole : poles) {
      const double slack = 1 + dot(pole, step) / (1 + steepest);
      for (double &coordinate : pole)
        coordinate /= slack;
    }
  }
  return false;
}
} // namespace

std::vector<Face> faces_of_hull(std::vector<Coordinates> &points)
{
  make_pointed(points);
  std::array<char, 4096> messages{};
  const std::unique_ptr<FILE, int (*)(FILE *)> log(
      ::fmemopen(messages.data(), messages.size(), "w"), std::fclose);
  const std::shared_ptr<qhT> qh(new qhT, [](qhT *state) {
    int blocks_left = 0;
    int bytes_left = 0;
    qh_freeqhull(state, False);
    qh_memfreeshort(state, &blocks_left, &bytes_left);
    delete state;
  });
  qh_zero(qh.get(), log.get());
  // Where rounding defeats it, Qhull tries again with ten times the joggle.
  std::string command = "qhull QJ1e-12";
  const int status = qh_new_qhull(qh.get(), n_axes, static_cast<int>(points.size()),
                                  points.front().data(), False, command.data(), nullptr, log.get());
  if (status == qh_ERRmem)
    throw std::bad_alloc();
  if (status != qh_ERRnone || qh->JOGGLEmax > 10 * precision)
    throw SystemError(
        "Qhull finds no hull of the boundary's points. Turn or shear the domain a little.");

  for (std::size_t k = 0; k < points.size(); ++k)
    std::copy_n(qh->first_point + n_axes * k, n_axes, points[k].begin());
  std::vector<Face> faces;
  for (const facetT *facet = qh->facet_list; facet->next != nullptr; facet = facet->next) {
    Face &face = faces.emplace_back();
    for (unsigned int k = 0; k < n_axes; ++k) {
      face.corners[k] = qh_pointid(qh.get(), SETelemt_(facet->vertices, k, vertexT)->point);
      face.normal[k] = facet->normal[k];
    }
    std::sort(face.corners.begin(), face.corners.end());
  }
  std::sort(faces.begin(), faces.end(),
            [](const Face &a, const Face &b) { return a.corners < b.corners; });
  return faces;
}

/// The vertices are the faces of the hull of the poles.
std::vector<std::array<unsigned int, 4>> planes_at_vertices(std::vector<Coordinates> poles)
{
  std::vector<std::array<unsigned int, 4>> found;
  if (!centre_poles(poles))
    return found;
  std::vector<Coordinates> moved = poles;
  for (const Face &face : faces_of_hull(moved)) {
    Square<n_axes> columns;
    for (unsigned int k = 0; k < n_axes * n_axes; ++k)
      columns[k % n_axes][k / n_axes] = poles[face.corners[k / n_axes]][k % n_axes];
    const Coordinates vertex = times(dual_rows(columns), {-1, -1, -1, -1});
    // Planes that all but share a line may meet anywhere on it.
    const auto holds = [&](const Coordinates &pole) { return 1 + dot(pole, vertex) > -precision; };
    const double sine_squared = 1 - power_of(dot(vertex, face.normal), 2) / dot(vertex, vertex);
    if ((sine_squared < 1e-14 && dot(vertex, face.normal) < 0) ||
        std::all_of(poles.begin(), poles.end(), holds))
      found.push_back(face.corners);
  }
  return found;
}
} // namespace maeig::joggled
