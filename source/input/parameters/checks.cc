#include <maeig/base/per_dimension.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/input/bodies/stored_points.h>
#include <maeig/input/parameters/formula.h>
#include <maeig/input/parameters/implied.h>
#include <maeig/input/parameters/wishes.h>
#include <maeig/parameters.h>

#include <algorithm>
#include <cmath>

namespace maeig
{
namespace
{
void require(const bool condition, const std::string &entry, const std::string &message)
{
  if (!condition)
    throw InputError(entry, message);
}

void require_positive(const std::string &entry, const std::optional<double> value)
{
  if (value && !(std::isfinite(*value) && *value > 0))
    throw InputError(entry, format("it is %g. Give a positive, finite number.", *value));
}

void require_fraction(const std::string &entry, const double value)
{
  require(value > 0 && value < 1, entry, format("it is %g. Give a number between 0 and 1.", value));
}

void require_sizes(const std::string &entry, const std::vector<double> &sizes,
                   const unsigned int dim)
{
  require(sizes.size() == 1 || sizes.size() == dim, entry,
          format("it has %d numbers. Give 1 or %d, since Dimension = %d, and write decimals with a "
                 "point.",
                 sizes.size(), dim, dim));
  for (const double size : sizes)
    require_positive(entry, size);
}

void require_point(const std::string &entry, const std::string &name,
                   const std::vector<double> &point, const unsigned int dim)
{
  if (point.size() != dim)
    throw InputError(
        entry, format("%s has %d coordinates, but Dimension = %d. Set that, or put commas between "
                      "coordinates, semicolons between points, and write decimals "
                      "with a point.",
                      name, point.size(), dim));
  for (const double coordinate : point)
    require(std::isfinite(coordinate), entry, name + " is not finite. Give finite coordinates.");
}

void require_points(const std::string &entry, const PointList &points, const unsigned int dim)
{
  for (std::size_t i = 0; i < points.size(); ++i)
    if (const std::vector<double> &point = points[i];
        point.size() != dim ||
        !std::all_of(point.begin(), point.end(), [](auto x) { return std::isfinite(x); }))
      require_point(entry, format("point %d", i + 1), point, dim);
}

void require_formula(const std::string &entry, const std::string &text, const unsigned int dim)
{
  require(!text.empty(), entry, "it is empty. Give a formula, such as x^2 + y^2 - 1.");
  const Formula compiles(entry, text, dim);
}

void check_domain(const DomainParameters &domain, const unsigned int dim)
{
  switch (domain.shape) {
  case Shape::superellipsoid:
    require(std::isfinite(domain.exponent) && domain.exponent >= 1, "Domain/Exponent",
            format("with %g the domain is not convex. Give at least 1.", domain.exponent));
    [[fallthrough]];
  case Shape::automatic:
  case Shape::ellipsoid:
    require_sizes("Domain/Semi-axes", domain.semi_axes, dim);
    break;
  case Shape::box:
    require_sizes("Domain/Side lengths", domain.side_lengths, dim);
    break;
  case Shape::polytope:
    if (const PointList &rows = domain.half_spaces; !rows.empty())
      require(
          rows[0].size() == dim + 1, "Domain/Half spaces",
          format("its rows have %d numbers, but Dimension = %d. Give %d: those of a, and then b.",
                 rows[0].size(), dim, dim + 1));
    if (const PointList &rows = domain.vertices;
        rows.size() > 1 && rows.size() <= highest_dimension && rows[0].size() > rows.size())
      throw InputError("Domain/Vertices",
                       format("it has %d points of %d coordinates each. If its rows are the axes, "
                              "transpose it, so that each row is a point.",
                              rows.size(), rows[0].size()));
    require_points("Domain/Vertices", domain.vertices, dim);
    require(domain.rounding.remainders.empty() ||
                domain.rounding.remainders.size() == domain.vertices.size(),
            "Domain/Vertices",
            "they have another number of remainders. Give one for each, or none.");
    require(domain.vertices.size() > dim, "Domain/Vertices",
            format("with %d points the domain is empty or flat. Give at least %d.",
                   domain.vertices.size(), dim + 1));
    require(domain.vertices.size() <= formats::most_points, "Domain/Vertices",
            format("it has more than the limit of %d points. Give fewer, or a level set.",
                   formats::most_points));
    for (const std::vector<unsigned int> &face : domain.faces)
      if (face.size() < 2 || *std::max_element(face.begin(), face.end()) >= domain.vertices.size())
        throw InputError("Domain/Vertices", "a face has fewer than two of them, or one that is not "
                                            "there. Number them from 0.");
    break;
  case Shape::level_set:
    require_formula("Domain/Level set", domain.level_set, dim);
    if (!domain.interior_point.empty())
      require_point("Domain/Interior point", "the point", domain.interior_point, dim);
    break;
  case Shape::support_function:
    if (domain.support_values)
      break;
    require(!domain.support_function.empty(), "Domain/Support function",
            "it is empty. Give a formula, such as norm([x, y]) + abs(x).");
    require_formula("Domain/Support function", domain.support_function, dim);
    break;
  case Shape::mesh_file:
    require(!domain.mesh_file.empty(), "Domain/Mesh file",
            "it is empty. Give the path of a Gmsh file.");
    break;
  }
}

void check_equation(const Parameters &p)
{
  const unsigned int order = hessian_order_of(p);
  require(order >= 1 && order <= p.dimension, "Hessian order",
          format("it is %d. Give 1 to %d, which is the Dimension, or auto.", order, p.dimension));
  if (p.problem == Problem::dirichlet) {
    const DirichletParameters &data = p.dirichlet;
    require_formula("Dirichlet data/Right hand side", data.right_hand_side, p.dimension);
    require_formula("Dirichlet data/Boundary values", data.boundary_values, p.dimension);
    if (!data.exact_solution.empty())
      require_formula("Dirichlet data/Exact solution", data.exact_solution, p.dimension);
    return;
  }
  require_positive("Eigenproblem/Norm", p.eigenproblem.norm);
  const bool is_splitting = p.solver.method == Method::splitting;
  require(!is_splitting || order == p.dimension, "Solver/Method",
          "splitting solves only the equation of the determinant. Choose inexact aki, or set "
          "Hessian order = auto.");
  if (p.eigenproblem.source.empty())
    return;
  require_formula("Eigenproblem/Source", p.eigenproblem.source, p.dimension);
  require(!is_splitting, "Solver/Method",
          "splitting takes no Eigenproblem/Source. Choose inexact aki, or leave that empty.");
  require(p.solver.stopping_rule == StoppingRule::relative, "Solver/Stopping rule",
          "the published rule lets the size of u drift, which an Eigenproblem/Source does not "
          "allow. Choose relative.");
}

void check_discretization(const Parameters &p)
{
  const std::optional<unsigned int> degree = p.discretization.degree;
  require(!degree || (*degree >= 1 && *degree <= 8), "Discretization/Degree",
          format("it is %d. Give 1 to 8, or auto.", degree.value_or(0)));
  require(degree != 1U || p.refinement.strategy != Strategy::adaptive, "Discretization/Degree",
          "degree 1 does not converge with hanging nodes. Give at least 2, or Strategy = global.");
  require(!p.discretization.mesh_size.empty(), "Discretization/Mesh size",
          "it is empty. Give an edge length.");
  for (const double size : p.discretization.mesh_size)
    require_positive("Discretization/Mesh size", size);

  const double target = p.refinement.target_accuracy;
  require(target >= 0 && target < 1, "Refinement/Target accuracy",
          format("it is %g. Give a relative error below 1, or 0 to run all cycles.", target));
  require_positive("Refinement/Maximum cycles", p.refinement.maximum_cycles);
  require_positive("Refinement/Maximum unknowns", p.refinement.maximum_unknowns);
  require_positive("Refinement/Maximum seconds", p.refinement.maximum_seconds);
}

void check_bounds(const Parameters &p)
{
  if (!p.refinement.bounds)
    return;
  const std::string entry = "Refinement/Bounds";
  require(std::isfinite(*p.refinement.bounds) && *p.refinement.bounds > 0, entry,
          format("it is %g. Give a relative width such as 1e-2, or none.", *p.refinement.bounds));
  require(p.domain.shape != Shape::support_function || !p.domain.support_values, entry,
          "a proof evaluates the support function in interval arithmetic, and a function of yours "
          "gives only rounded values. Give it as a formula, or set Bounds = none.");
  if (const std::optional<std::string> other = other_equation(p))
    throw InputError(entry,
                     format("bounds are proved only for det D²u = λ|u|^d, and not with %s. Set "
                            "Bounds = none, or leave out that entry.",
                            *other));
}

void check_without_meshes(const Parameters &p)
{
  const std::string only = "4D has only the lattice, and no ";
  require(p.domain.shape != Shape::mesh_file, "Domain/Mesh file",
          only + "meshes. Give the Vertices, Half spaces, a Level set or a Support function.");
  require(p.domain.faces.empty(), "Domain/Vertices",
          "faces are not read in 4D. Give the points alone.");
  require(p.discretization.cells == Cells::automatic || p.discretization.cells == Cells::lattice,
          "Discretization/Cells", only + "meshes. Choose auto or lattice.");
  require(p.domain.corner_cells == CornerCells::automatic, "Domain/Corner cells",
          only + "meshes or flag cells. Choose auto.");
  require(hessian_order_of(p) >= p.dimension, "Hessian order",
          only + "equation but that of the determinant. Give auto.");
  require(!p.refinement.bounds, "Refinement/Bounds",
          "bounds are proved only in 2D and 3D. Set Bounds = none, and go by the error estimate.");
}

void check_vertex_gradient(const Parameters &p)
{
  if (!p.output.vertex_gradient)
    return;
  const std::string entry = "Output/Vertex gradient";
  if (const std::optional<std::string> other = other_equation(p))
    throw InputError(entry, format("it is known only for det D²u = λ|u|^d, and not with %s. Leave "
                                   "out one of the two.",
                                   *other));
  require(p.domain.shape == Shape::polytope, entry,
          "the domain has no Vertices. Give it as Shape = polytope.");
  require(p.domain.half_spaces.empty(), entry,
          "Half spaces do not number the vertices. Give the Vertices.");
  check_vertex_forces(p, Wishes(p));
}

void check_solver(const Parameters &p)
{
  const SolverParameters &solver = p.solver;
  require_fraction("Solver/Tolerance", solver.tolerance);
  require_fraction("Solver/Inner tolerance", solver.inner_tolerance);
  require_positive("Solver/Maximum iterations", solver.maximum_iterations);
  require_positive("Solver/Maximum inner iterations", solver.maximum_inner_iterations);
  require_positive("Solver/Initial Laplacian", solver.initial_laplacian);
  require_positive("Solver/Time step", solver.time_step);
  require_positive("Solver/Factorization memory", solver.factorization_memory);
  constexpr unsigned int most_threads = 1024;
  if (const unsigned int threads = solver.threads.value_or(1);
      threads < 1 || threads > most_threads)
    throw InputError("Solver/Threads",
                     format("%d is out of range. Give 1 to %d, or auto.", threads, most_threads));
  if (!solver.initial_function.empty())
    require_formula("Solver/Initial function", solver.initial_function, p.dimension);
  if (solver.method == Method::splitting)
    require(p.dimension == 2 && p.problem == Problem::eigenvalue, "Solver/Method",
            "splitting solves the eigenvalue problem in 2D only. Choose inexact aki.");
  require(solver.stopping_rule == StoppingRule::relative || p.problem == Problem::eigenvalue,
          "Solver/Stopping rule",
          "the published rule is for the eigenvalue problem. Choose relative.");

  require_fraction("Published settings/Zeta 1", p.published.zeta_1);
  require_fraction("Published settings/Zeta 2", p.published.zeta_2);
  require_positive("Published settings/Level", p.published.level);
  require_positive("Published settings/Warm start tolerance", p.published.warm_start_tolerance);
  require_positive("Published settings/Warm start factor", p.published.warm_start_factor);
  require_positive("Published settings/Warm start norm", p.published.warm_start_norm);
}
} // namespace

void Parameters::check() const
{
  if (domain.shape == Shape::automatic ||
      (domain.shape == Shape::polytope && domain.vertices.empty() && !domain.half_spaces.empty()))
    return with_implied_shape(*this).check();
  require(dimension >= 2 && dimension <= highest_dimension, "Dimension",
          format("it is %d. Give 2, 3 or 4.", dimension));
  if (!has_meshes(dimension))
    check_without_meshes(*this);
  check_domain(domain, dimension);
  check_equation(*this);
  check_discretization(*this);
  check_bounds(*this);
  check_vertex_gradient(*this);
  check_solver(*this);
  require(output.checkpoint_interval >= 0, "Output/Checkpoint interval",
          "it is negative. Give seconds, or 0 for a checkpoint after every iteration.");
  require_points("Output/Sample points", output.sample_points, dimension);
}
} // namespace maeig
