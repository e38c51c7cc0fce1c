#pragma once

#include <maeig/geometry/convex/body.h>
#include <maeig/geometry/convex/convex_set.h>
#include <maeig/geometry/meshing/coarse_mesh.h>

#include <optional>
#include <variant>

namespace maeig
{
template <int dim>
class ImplicitSet;

template <int dim>
struct FlatBoundary
{
  /// Without the detail that is too fine to matter.
  std::shared_ptr<const Hull<dim>> hull;
  /// It is the cube (-1, 1)^dim.
  bool is_box = false;
  /// Faces that the rounding of the vertices had broken are mended.
  bool is_flattened = false;
  /// Set if that costs more than the target allows. λ is then carried to the true vertices by its
  /// derivative, and this is what remains of the boundary error.
  std::optional<double> error_beyond_first_order = {};
};

template <int dim>
struct CurvedBoundary
{
  Projection<dim> project;
  /// The polar angles, ascending, at which a 2D boundary has corners.
  std::vector<double> corners = {};
  /// Cut into flags, if it has corners or edges and its faces are known.
  std::shared_ptr<const Body<dim>> faces = {};
  /// No corner, edge or junction is known.
  bool is_smooth = false;
  /// It is exactly the unit sphere.
  bool is_sphere = false;
  /// It may have faces, which have not been looked for.
  bool is_unexplored = false;
};

/// A convex set, in a frame in which it is about the unit ball. Nothing changes it once it is made.
template <int dim>
struct Domain
{
  const FlatBoundary<dim> *flat() const { return std::get_if<FlatBoundary<dim>>(&boundary); }

  const CurvedBoundary<dim> *curved() const { return std::get_if<CurvedBoundary<dim>>(&boundary); }

  /// Those of a mesh file, if they are the domain.
  const CoarseMesh<dim> *cells() const { return std::get_if<CoarseMesh<dim>>(&boundary); }

  bool is_smooth() const { return curved() && curved()->is_smooth; }

  bool has_flattened_faces() const { return flat() && flat()->is_flattened; }

  /// From the frame to the user's coordinates. All else is in the frame.
  AffineMap<dim> frame;
  /// With no detail dropped. Empty if the cells are the domain.
  ConvexSet<dim> set;
  /// What meshes and flags are fitted to.
  std::variant<FlatBoundary<dim>, CurvedBoundary<dim>, CoarseMesh<dim>> boundary;
  /// If it has a closed form.
  std::optional<double> volume = {};
  /// How far that boundary can lie from the set's, beyond rounding.
  double boundary_error = 0;
  /// How far the set's boundary can lie from what was written, beyond the rounding of the frame.
  double blur = 0;
  /// As it was written, if so: the points, in the user's coordinates, of which it is the hull, or
  /// the formula.
  std::vector<Point<dim>> given_vertices = {};
  std::shared_ptr<const ImplicitSet<dim>> level_set = {};
};

/// Hypercubes that cover the @p domain exactly, or the cells of a mesh file. Unless they are to be
/// @p regular, those at corners and edges are collapsed.
template <int dim>
CoarseMesh<dim> coarse_mesh_of(const Domain<dim> &domain, bool regular = false);

/// Simplices with edges of about @p size in the user's coordinates.
template <int dim>
CoarseMesh<dim> simplex_mesh_of(const Domain<dim> &domain, double size);

/// The @p domain cut into flags, if it has corners or edges and its faces are known.
template <int dim>
std::shared_ptr<const Body<dim>> body_of(const Domain<dim> &domain);

/// About how far each of the @p points of the frame, none of which is the origin, lies outside. The
/// cells must not be the @p domain.
template <int dim>
std::vector<double> distances_outside(const Domain<dim> &domain,
                                      const std::vector<Point<dim>> &points);
} // namespace maeig
