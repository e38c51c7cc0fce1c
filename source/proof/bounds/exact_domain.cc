#include <maeig/geometry/convex/hull.h>
#include <maeig/input/parameters/formula.h>
#include <maeig/proof/bounds/exact_domain.h>

namespace maeig
{
namespace
{
/// Of a level set, or of an ellipsoid or a superellipsoid with semi-axes of 1.
Expression formula_of(const DomainParameters &domain, const unsigned int dim)
{
  if (domain.shape == Shape::level_set)
    return Formula("Domain/Level set", domain.level_set, dim, Expression::Constants::kept)
        .expression.without_repeats();
  Expression formula(Expression::Constants::kept);
  const Expression::Id exponent =
      formula.constant(domain.shape == Shape::ellipsoid ? 2 : domain.exponent);
  Expression::Id sum = formula.constant(-1);
  for (unsigned int axis = 0; axis < dim; ++axis) {
    const Expression::Id size = formula.apply(Operation::abs, formula.variable(axis));
    sum = formula.apply(Operation::add, sum, formula.apply(Operation::power, size, exponent));
  }
  return formula;
}

template <int dim>
proof::Coordinates<dim> first_numbers(const std::vector<double> &numbers)
{
  proof::Coordinates<dim> result{};
  std::copy_n(numbers.begin(), std::min<std::size_t>(dim, numbers.size()), result.begin());
  return result;
}

template <int dim>
proof::WrittenPoints<dim> as_written(const std::vector<Point<dim>> &given,
                                     const DomainParameters &domain)
{
  proof::WrittenPoints<dim> written{{}, {}, first_numbers<dim>(domain.rounding.doubts)};
  for (const Point<dim> &point : given) {
    proof::Coordinates<dim> &coordinates = written.points.emplace_back();
    point.unroll(coordinates.begin(), coordinates.end());
    // Gmsh does not tell which were exact.
    for (unsigned int axis = 0; axis < dim && domain.shape == Shape::mesh_file; ++axis)
      written.doubts[axis] = std::max(written.doubts[axis], 0x1p-52 * std::abs(point[axis]));
  }
  for (const std::vector<double> &remainder : domain.rounding.remainders)
    written.remainders.push_back(first_numbers<dim>(remainder));
  if (std::all_of(written.remainders.begin(), written.remainders.end(),
                  [](const auto &remainder) { return remainder == proof::Coordinates<dim>{}; }))
    written.remainders.clear();
  return written;
}
} // namespace

template <int dim>
ExactDomain<dim>::ExactDomain(const Parameters &parameters, const Domain<dim> &domain)
    : frame(domain.frame), set(domain.set), vertices(frame.preimages(domain.given_vertices))
{
  const DomainParameters &given = parameters.domain;
  if (given.shape == Shape::support_function) {
    constexpr double share_of_width = 1e-3;
    support = std::make_shared<NotedSupport<dim>>(given, frame,
                                                  share_of_width * *parameters.refinement.bounds);
    body = proof::WrittenSupport{
        Formula(support_entry, given.support_function, dim, Expression::Constants::kept)
            .expression.without_repeats()};
    set = {set.project, [support = support](const Tensor<1, dim> &direction, double /*slack*/) {
             return support->find(direction);
           }};
    return;
  }
  if (vertices.empty()) {
    std::vector<double> sizes =
        given.shape == Shape::level_set ? std::vector{1.0} : given.semi_axes;
    sizes.resize(dim, double{sizes[0]});
    body = proof::WrittenFormula<dim>{formula_of(given, dim), first_numbers<dim>(sizes),
                                      first_numbers<dim>(given.rounding.doubts)};
    return;
  }
  const auto &written = body.template emplace<0>(as_written(domain.given_vertices, given));
  const Tensor<2, dim> inverse = invert(frame.matrix);
  for (std::size_t i = 0; i < written.remainders.size(); ++i)
    vertices.at(i) += inverse * to_point<dim>(given.rounding.remainders[i]);
  if (!set.polytope || !written.remainders.empty())
    set = ConvexSet<dim>::of(std::make_shared<Hull<dim>>(vertices));
}

template <int dim>
void ExactDomain<dim>::anchor(proof::Certificate<dim> &certificate,
                              const Lattice<dim> &lattice) const
{
  const AffineMap<dim> &to_frame = lattice.to_frame;
  frame.offset.unroll(certificate.origin.begin(), certificate.origin.end());
  const Tensor<2, dim> axes = transpose(frame.matrix * to_frame.matrix);
  for (unsigned int k = 0; k < dim; ++k)
    axes[k].unroll(certificate.axes[k].begin(), certificate.axes[k].end());
  for (std::size_t v = 0; support && v < lattice.vertices.size(); ++v) {
    auto &normal = certificate.normals.emplace_back();
    (support->normal_at(lattice.outline->vertices[v]) * to_frame.matrix)
        .unroll(normal.begin(), normal.end());
  }
  if (vertices.empty())
    return;
  for (std::size_t i = certificate.n_nodes(); i < certificate.points.size(); ++i) {
    const auto &place = certificate.points[i];
    const Point<dim> x = to_frame(to_point<dim>({place.begin(), place.end()}));
    const auto nearest =
        std::min_element(vertices.begin(), vertices.end(), [&](const auto &a, const auto &b) {
          return x.distance_square(a) < x.distance_square(b);
        });
    certificate.anchors.push_back(nearest - vertices.begin());
  }
}

MAEIG_INSTANTIATE(struct ExactDomain);
} // namespace maeig
