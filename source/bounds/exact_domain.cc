#include <maeig/base/text.h>
#include <maeig/bounds/exact_domain.h>
#include <maeig/geometry/hull.h>
#include <maeig/parameters/formula.h>

namespace maeig
{
namespace
{
/// Of a level set, an ellipsoid or a superellipsoid.
std::string formula_of(const DomainParameters &domain, const unsigned int dim)
{
  if (domain.shape == Shape::level_set)
    return domain.level_set;
  std::string text = "-1";
  for (unsigned int axis = 0; axis < dim; ++axis)
    text += format(" + abs(%c / %s)^%s", "xyz"[axis],
                   exact_text(domain.semi_axes[domain.semi_axes.size() == 1 ? 0 : axis]),
                   exact_text(domain.shape == Shape::ellipsoid ? 2 : domain.exponent));
  return text;
}
} // namespace

template <int dim>
ExactDomain<dim>::ExactDomain(const Parameters &parameters, const Domain<dim> &domain)
    : frame(domain.frame), set(domain.set), vertices(frame.preimages(domain.given_vertices))
{
  if (vertices.empty()) {
    body = Formula("Domain/Level set", formula_of(parameters.domain, dim), dim,
                   Expression::Constants::kept)
               .expression.without_repeats();
    return;
  }
  proof::Points<dim> given(vertices.size());
  for (std::size_t i = 0; i < given.size(); ++i)
    domain.given_vertices[i].unroll(given[i].begin(), given[i].end());
  body = std::move(given);
  if (!set.polytope)
    set = ConvexSet<dim>::of(std::make_shared<Hull<dim>>(vertices));
}

template <int dim>
void ExactDomain<dim>::anchor(proof::Certificate<dim> &certificate,
                              const AffineMap<dim> &to_frame) const
{
  frame.offset.unroll(certificate.origin.begin(), certificate.origin.end());
  const Tensor<2, dim> axes = transpose(frame.matrix * to_frame.matrix);
  for (unsigned int k = 0; k < dim; ++k)
    axes[k].unroll(certificate.axes[k].begin(), certificate.axes[k].end());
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

template struct ExactDomain<2>;
template struct ExactDomain<3>;
} // namespace maeig
