#pragma once

#include <maeig/base/notes.h>
#include <maeig/geometry/level_sets/searches.h>
#include <maeig/geometry/shapes/domain.h>
#include <maeig/parameters.h>

namespace maeig
{
/// The domain that @p parameters describe. Throws an InputError unless it is convex and bounded.
template <int dim>
Domain<dim> make_domain(const Parameters &parameters, Notes &notes);

struct Flattening
{
  bool is_allowed = true;
  /// The run will know the derivatives of λ by the vertices.
  bool has_forces = true;
};

/// Faces that the rounding of the Vertices has broken make thin flag cells, and slow ones. They are
/// mended if the @p target allows for that, or if the forces can tell how λ differs.
template <int dim>
Domain<dim> with_flat_faces(Domain<dim> polytope, double target, Flattening flattening,
                            Notes &notes);

/// An unexplored domain with the faces that the @p search finds. A warning says if a full one
/// fails.
template <int dim>
Domain<dim> with_faces(Domain<dim> unexplored, FaceSearch search, Notes &notes);
} // namespace maeig

namespace maeig::shapes
{
/// One function for each shape, each in a file of that name.
template <int dim>
Domain<dim> ellipsoid(const Parameters &parameters, Notes &notes);

template <int dim>
Domain<dim> superellipsoid(const Parameters &parameters, Notes &notes);

template <int dim>
Domain<dim> box(const Parameters &parameters, Notes &notes);

template <int dim>
Domain<dim> polytope(const Parameters &parameters, Notes &notes);

template <int dim>
Domain<dim> level_set(const Parameters &parameters, Notes &notes);

template <int dim>
Domain<dim> mesh_file(const Parameters &parameters, Notes &notes);
template <int dim>
Domain<dim> support_function(const Parameters &parameters, Notes &notes);

/// The @p hull, which lies around the origin of the @p frame.
template <int dim>
Domain<dim> exact_polytope(const AffineMap<dim> &frame, const Hull<dim> &hull);

/// The same without the detail below @p blur or too fine to matter for the @p target. That would
/// only cost cells and digits.
template <int dim>
Domain<dim> simplified_polytope(const AffineMap<dim> &frame, const Hull<dim> &hull, double target,
                                double blur = 0);

/// The blur of a domain whose @p entry leaves the boundary open by this @p distance, in the frame.
double blur_by(double distance, double rounding_of_frame, const std::string &entry, Notes &notes);

/// What any frame with that rounding leaves open.
inline double usual_blur(const double rounding_of_frame)
{
  return 1e-13 + 100 * rounding_of_frame;
}
} // namespace maeig::shapes
