#include <maeig/base/text.h>
#include <maeig/geometry/convex/directions.h>
#include <maeig/geometry/level_sets/searches.h>
#include <maeig/geometry/level_sets/survey.h>

#include <complex>

namespace maeig
{
template <int dim>
Survey<dim>::Survey(const ImplicitSet<dim> &set, const std::vector<Expression> &candidates)
{
  const std::vector<Point<dim>> points = scattered_boundary_points(set, dim == 2 ? 128 : 24);
  for (const Expression &formula : candidates) {
    ImplicitSet<dim> piece(formula, set.frame);
    piece.noise = set.noise;
    const auto is_held = [&](const Point<dim> &point) {
      return piece.contains((1 - 1e-9 - set.tolerance()) * point);
    };
    if (piece.contains({}) && std::all_of(points.begin(), points.end(), is_held))
      pieces.push_back(piece);
  }
  if (pieces.empty())
    throw FacesNotFound("the formula is no intersection");
  has_sample.resize(pieces.size());
  for (const Point<dim> &point : points)
    add_sample(point);
  for (unsigned int piece = 0; piece < pieces.size() && pieces.size() > 1; ++piece)
    seek_small_faces(set, piece);
}

template <int dim>
void Survey<dim>::add_sample(const Point<dim> &point)
{
  // Of pieces that describe the same face, the first one found takes all of it.
  std::vector<double> distances;
  for (unsigned int piece = 0; piece < pieces.size(); ++piece)
    distances.push_back(pieces[piece].distance(point).value +
                        (has_sample[piece] ? pieces[piece].tolerance() : 0));
  const unsigned int nearest =
      std::max_element(distances.begin(), distances.end()) - distances.begin();
  if (std::abs(distances[nearest]) > 1e-7 + 2 * pieces[nearest].tolerance())
    throw FacesNotFound("the formula jumps or has no slope at " +
                        point_text(pieces[nearest].frame(point)));
  has_sample[nearest] = true;
  samples.push_back({point, nearest});
}

template <int dim>
double Survey<dim>::lead_of(const unsigned int piece, const Point<dim> &point) const
{
  double others = -1;
  for (unsigned int other = 0; other < pieces.size(); ++other)
    if (other != piece && has_sample[other])
      others = std::max(others, pieces[other].distance(point).value);
  return std::max(-1.0, pieces[piece].distance(point).value) - others;
}

template <int dim>
void Survey<dim>::seek_small_faces(const ImplicitSet<dim> &set, const unsigned int piece)
{
  constexpr double reach = dim == 2 ? 0.04 : 0.2;
  const double least_depth = std::max(dim == 2 ? 0 : 1e-8, 2 * set.tolerance());
  std::vector<std::pair<double, Point<dim>>> close;
  for (const PointOnPiece &sample : samples)
    if (pieces[piece].distance(sample.point).value > -reach)
      close.emplace_back(lead_of(piece, sample.point), sample.point);
  std::stable_sort(close.begin(), close.end(),
                   [](const auto &a, const auto &b) { return a.first > b.first; });

  for (auto peak = close.begin(); peak != close.end(); ++peak) {
    const Point<dim> &centre = peak->second;
    const auto is_beside = [&](const auto &higher) {
      return higher.second.distance(centre) < reach;
    };
    if (peak->first > least_depth || std::any_of(close.begin(), peak, is_beside))
      continue;
    const auto boundary_at = [&, axes = across<dim>(centre)](const Point<dim - 1> &shift) {
      Point<dim> direction = centre;
      for (unsigned int k = 0; k < dim - 1; ++k)
        direction += shift[k] * axes[k];
      return set.exit(direction).value_or(centre);
    };
    Point<dim - 1> shift;
    const double lack = minimize_until_negative<dim - 1>(
        [&](const Point<dim - 1> &trial) {
          return least_depth - lead_of(piece, boundary_at(trial));
        },
        shift, reach);
    if (lack < 0)
      add_sample(boundary_at(shift));
    else if (least_depth - lack > set.tolerance())
      neglected = std::max(neglected, least_depth - lack);
  }
}

template <int dim>
std::vector<Point<dim>> scattered_boundary_points(const ImplicitSet<dim> &set,
                                                  const unsigned int steps)
{
  std::vector<Point<dim>> points = sample_directions<dim>(steps);
  for (Point<dim> &point : points) {
    for (unsigned int axis = 0; axis + 1 < dim; ++axis) {
      const std::complex<double> turned =
          std::polar(1.0, 0.37 + axis) * std::complex(point[axis], point[axis + 1]);
      point[axis] = turned.real();
      point[axis + 1] = turned.imag();
    }
    point = set.exit(point).value_or(point);
  }
  return points;
}

MAEIG_INSTANTIATE(class Survey);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(scattered_boundary_points);

} // namespace maeig
