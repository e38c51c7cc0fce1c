#include <maeig/errors.h>
#include <maeig/shapes/shapes.h>

namespace maeig
{
template <int dim>
std::unique_ptr<Domain<dim>> make_domain(const Parameters &parameters)
{
  struct Kind
  {
    std::unique_ptr<Domain<dim>> (*make)(const Parameters &);
    const char *entry_that_sets_the_size;
  };

  const std::map<Shape, Kind> kinds = {
      {Shape::ellipsoid, {shapes::ellipsoid<dim>, "Domain/Semi-axes"}},
      {Shape::superellipsoid, {shapes::superellipsoid<dim>, "Domain/Semi-axes"}},
      {Shape::box, {shapes::box<dim>, "Domain/Side lengths"}},
      {Shape::polytope, {shapes::polytope<dim>, "Domain/Vertices"}},
      {Shape::level_set, {shapes::level_set<dim>, "Domain/Level set"}},
      {Shape::mesh_file, {shapes::mesh_file<dim>, "Domain/Mesh file"}}};

  const Kind &kind = kinds.at(parameters.domain.shape);
  std::unique_ptr<Domain<dim>> domain = kind.make(parameters);

  // det D²u of the normalized eigenfunction scales like volume^(-2 - d/2), and must be a double.
  const double volume = domain->frame.determinant();
  if (!(volume > 1e-75 && volume < 1e75 && std::isfinite(domain->frame.rounding_error())))
    throw InputError(kind.entry_that_sets_the_size,
                     "the domain is too small or too large for double precision. Choose units in "
                     "which its volume is between 1e-70 and 1e70.");
  return domain;
}

template std::unique_ptr<Domain<2>> make_domain(const Parameters &);
template std::unique_ptr<Domain<3>> make_domain(const Parameters &);
} // namespace maeig
