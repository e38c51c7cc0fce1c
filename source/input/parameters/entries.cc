#include <maeig/input/bodies/stored_points.h>
#include <maeig/input/parameters/entries.h>
#include <maeig/input/parameters/values.h>
#include <maeig/input/parameters/wishes.h>

#include <boost/algorithm/string/join.hpp>

namespace maeig
{
namespace
{
class EntryList
{
public:
  template <typename T>
  void add(const std::string &name, T &member, const std::string &documentation,
           const Scope &scope = {})
  {
    entries.push_back({section,
                       name,
                       documentation,
                       {},
                       scope,
                       std::is_same_v<T, std::vector<double>>,
                       [&member](const std::string &text) { values::read(text, member); },
                       [&member] { return values::write(member); }});
  }

  /// @p choices are in the order of the enumeration.
  template <typename Enum>
  void add_choice(const std::string &name, Enum &member, const std::vector<std::string> &choices,
                  const std::string &documentation, const Scope &scope = {})
  {
    entries.push_back({section, name, documentation, choices, scope, false,
                       [&member, choices](const std::string &text) {
                         member = static_cast<Enum>(values::choose(text, choices));
                       },
                       [&member, choices] { return choices[static_cast<std::size_t>(member)]; }});
  }

  /// For the last entry: a limit, which "none" lifts.
  void write_empty_as_none(std::optional<double> &limit)
  {
    entries.back().read = [&limit](const std::string &text) {
      values::read(folded(text) == "none" ? "auto" : text, limit);
    };
    entries.back().write = [&limit] { return limit ? values::write(*limit) : "none"; };
  }

  /// For the last entry: a list of points, or the name of a file. Input reads either.
  void leave_to_input()
  {
    entries.back().holds_points = true;
    entries.back().read = [](const std::string & /*text*/) {};
  }

  /// The same, and a listing names the @p file in place of the @p points.
  void allow_a_file(PointList &points, std::string &file)
  {
    leave_to_input();
    entries.back().write = [&points, &file] { return file.empty() ? values::write(points) : file; };
  }

  /// A path is kept letter for letter.
  void add_path(const std::string &name, std::string &member, const std::string &documentation,
                const Scope &scope = {})
  {
    add(name, member, documentation, scope);
    entries.back().read = [&member](const std::string &text) { member = text; };
  }

  std::string section;
  std::vector<Entry> entries;
};

bool meshes_with(const Parameters &p, const Cells cells)
{
  const Cells given = p.discretization.cells;
  return !uses_file_cells(p) && (given == Cells::automatic ? Cells::hypercube : given) == cells;
}

void declare_shape(EntryList &list, Parameters &p)
{
  DomainParameters &domain = p.domain;
  const auto is = [&](const Shape shape) { return domain.shape == shape; };
  const Scope level_set{"Shape = level set", is(Shape::level_set)};

  list.section = "Domain";
  list.add_choice(
      "Shape", domain.shape,
      {"ellipsoid", "superellipsoid", "box", "polytope", "level set", "mesh file",
       "support function"},
      "The kind of convex domain. If it is not named, it follows from Vertices, Half spaces, Level "
      "set, Support function, Mesh file, Side lengths or Exponent. These names also set the "
      "Dimension: disk, disc, "
      "circle, ellipse, ball, sphere, superellipse, square, rectangle, cube, cuboid, "
      "polygon, triangle, polyhedron, tetrahedron, tesseract. A simplex has any Dimension, and a "
      "ball or a cube may have 4.");
  list.entries.back().write = [&domain, write = list.entries.back().write] {
    return domain.shape == Shape::automatic ? "ellipsoid" : write();
  };
  list.add(
      "Semi-axes", domain.semi_axes, "One per axis, or one for all.",
      {"Shape = ellipsoid or superellipsoid", is(Shape::ellipsoid) || is(Shape::superellipsoid)});
  list.add("Exponent", domain.exponent, "p >= 1 in: sum of |x_i / a_i|^p < 1.",
           {"Shape = superellipsoid", is(Shape::superellipsoid)});
  list.add("Side lengths", domain.side_lengths,
           "The box is (0, a) x (0, b) [x (0, c)]. One per axis, or one for all.",
           {"Shape = box", is(Shape::box)});
  list.add("Vertices", domain.vertices,
           "In any order, such as 0,0; 1,0; 0,1, or pasted from another program, or the name of a "
           "file: a table, OFF, OBJ, STL, PLY, cdd's .ext or .ine, qhull's files, or GeoJSON.",
           {"Shape = polytope", is(Shape::polytope)});
  list.allow_a_file(domain.vertices, domain.vertex_file);
  list.entries.back().write = [&domain, write = list.entries.back().write] {
    return domain.half_spaces.empty() ? write() : "";
  };
  list.add("Half spaces", domain.half_spaces,
           "In place of Vertices: rows a, b that mean a.p <= b, such as -1,0,0; 0,-1,0; 1,1,1, or "
           "the name of a table with such a row per line.",
           {"Shape = polytope", is(Shape::polytope)});
  list.leave_to_input();
  list.add("Columns", domain.columns,
           "The names, or numbers from 1, of the coordinates in a table of Vertices, or of the "
           "columns a and b of Half spaces. Needed only where its header leaves doubt.",
           {"Shape = polytope", is(Shape::polytope)});
  list.add("Convex hull", domain.convex_hull,
           "Take the hull of the Vertices, whatever lies inside it. Otherwise a point inside the "
           "hull is refused, as is a surface that is not convex.",
           {"Shape = polytope", is(Shape::polytope)});
  list.add("Level set", domain.level_set,
           "A formula that is negative inside the domain, such as x^2 + 2*y^2 - 1, or an "
           "inequality, such as x^2 + y^2 < 1 && y > 0.",
           level_set);
  list.add("Interior point", domain.interior_point,
           "A point of the domain. Needed if none is found, or to pick one of several parts.",
           level_set);
  list.add("Support function", domain.support_function,
           "A formula h that is convex and of degree 1, such as norm([x, y]) + abs(x). The domain "
           "is where p.q <= h(q) for all q = (x, y, z).",
           {"Shape = support function", is(Shape::support_function)});
  list.entries.back().write = [&domain] {
    return domain.support_values ? "(a function of the caller's)" : domain.support_function;
  };
  list.add_path("Mesh file", domain.mesh_file,
                "A Gmsh file in any of its formats, relative to the file that names it.",
                {"Shape = mesh file", is(Shape::mesh_file)});
}

/// The rest of that section.
void declare_use_of_shape(EntryList &list, Parameters &p)
{
  DomainParameters &domain = p.domain;
  list.add_choice(
      "Mesh use", domain.mesh_use, {"auto", "cells", "outline"},
      "Solve on the file's cells, or take only the domain from it and solve that polytope to the "
      "target. Auto is outline if Target accuracy is given and Strategy is not, and for the "
      "lattice.",
      {"Shape = mesh file", domain.shape == Shape::mesh_file});
  list.add_choice(
      "Corner cells", domain.corner_cells, {"collapsed", "regular", "auto", "flags"},
      "Flag cells follow u at vertices, edges and faces, and need Newton's method. "
      "Collapsed cells hold the cone that u forms at a corner; regular ones converge "
      "like h there. Auto is flags on a domain with corners or edges, unless the file asks for the "
      "paper's iteration or for a particular mesh, and otherwise collapsed.",
      {"Cells = auto or hypercube, and a shape that can have corners", may_have_corners(p)});
  list.add("Affine normalization", domain.affine_normalization,
           "Solve on an affine image of the domain that is about as round as a ball. Output is in "
           "your coordinates either way. The published rule and splitting depend on scale, and "
           "never normalize. A lower Hessian order allows only a scaling.");
}

void declare_eigenproblem(EntryList &list, Parameters &p)
{
  const Scope eigenproblem{"Problem = eigenvalue", p.problem == Problem::eigenvalue};
  list.section = "Eigenproblem";
  list.add("Source", p.eigenproblem.source,
           "G >= 0 in S_k = lambda G: a formula in x, y, z and u, where u is negative. Empty: "
           "|u|^k.",
           eigenproblem);
  list.add("Norm", p.eigenproblem.norm, "Of u in L2. With a Source, lambda can depend on it.",
           eigenproblem);
}

void declare_dirichlet(EntryList &list, Parameters &p)
{
  const Scope dirichlet{"Problem = dirichlet", p.problem == Problem::dirichlet};
  list.section = "Dirichlet data";
  list.add("Right hand side", p.dirichlet.right_hand_side,
           "A formula for f >= 0, which may also use u and its derivatives ux, uy and uz. It is "
           "never evaluated on the boundary.",
           dirichlet);
  list.add("Boundary values", p.dirichlet.boundary_values, "A formula for u on the boundary.",
           dirichlet);
  list.add("Exact solution", p.dirichlet.exact_solution,
           "A formula for u. If given, errors and rates are reported.", dirichlet);
}

void declare_discretization(EntryList &list, Parameters &p)
{
  DiscretizationParameters &discretization = p.discretization;
  list.section = "Discretization";
  list.add_choice(
      "Cells", discretization.cells, {"hypercube", "simplex", "auto", "lattice"},
      "Curved quadrilaterals or hexahedra of any degree, the paper's linear triangles or "
      "tetrahedra, or a lattice of points, which fits any convex shape. Auto is hypercube, unless "
      "the lattice reaches the target sooner or hypercubes cannot reach it.",
      {"a shape other than the cells of a mesh file", !uses_file_cells(p)});
  list.add("Degree", discretization.degree,
           "1 to 8, or auto. Auto is 1 on simplices and the lattice, and otherwise starts at 4, or "
           "at 6 on flag cells; "
           "with Strategy = auto it then rises from cycle to cycle.");
  list.add("Initial refinements", discretization.initial_refinements,
           "Global refinements of the coarse mesh or lattice before the first cycle, or auto.",
           {"Cells other than simplex, or a mesh file", !meshes_with(p, Cells::simplex)});
  list.add("Mesh size", discretization.mesh_size,
           "The edge length h. A list gives one per cycle; after its end, each cycle halves h.",
           {"Cells = simplex", meshes_with(p, Cells::simplex)});
}

void declare_refinement(EntryList &list, Parameters &p)
{
  RefinementParameters &refinement = p.refinement;
  const Scope cycles{"more than one mesh: a Strategy other than none, or than auto on simplices "
                     "and a file's cells",
                     refinement.strategy == Strategy::automatic
                         ? meshes_with(p, Cells::hypercube) || meshes_with(p, Cells::lattice)
                         : refinement.strategy != Strategy::none};
  list.section = "Refinement";
  list.add_choice("Strategy", refinement.strategy, {"auto", "adaptive", "global", "none"},
                  "How each cycle improves on the last. Auto raises the degree and refines "
                  "adaptively, as the decay of the modes calls for; it is none for simplices and "
                  "the cells of a mesh file, and global on the lattice.");
  list.add("Target accuracy", refinement.target_accuracy,
           "Cycles run until the estimated relative error of the eigenvalue, or of u in L2 for "
           "the Dirichlet problem, is below this. 0 runs all cycles. In 4D it is 1e-4 unless it is "
           "named.",
           {cycles.description, cycles.holds || p.domain.shape == Shape::mesh_file});
  list.add("Maximum cycles", refinement.maximum_cycles, "The limit on cycles.", cycles);
  list.add("Maximum unknowns", refinement.maximum_unknowns, "No mesh with more unknowns is built.");
  list.add("Maximum seconds", refinement.maximum_seconds,
           "Wall time, or none. Then the run ends with the best result so far, and exit status 3.");
  list.write_empty_as_none(refinement.maximum_seconds);
  list.add("Bounds", refinement.bounds,
           "None, or the relative width of an interval that is proved to hold the eigenvalue. The "
           "run converges only if this width and the Target accuracy are both met.");
  list.write_empty_as_none(refinement.bounds);
}

void declare_solver(EntryList &list, Parameters &p)
{
  SolverParameters &solver = p.solver;
  const Scope aki_family{"Method = inexact aki or aki", solver.method != Method::splitting};
  const bool may_use_newton =
      solver.acceleration == Acceleration::newton ||
      (solver.acceleration == Acceleration::automatic && solver.method == Method::inexact_aki);
  list.section = "Solver";
  list.add_choice("Method", solver.method, {"inexact aki", "aki", "splitting"},
                  "The paper's Algorithm 2, the original iteration with a fixed inner tolerance, "
                  "or a reconstruction of operator splitting (2D, linear triangles).");
  list.add_choice("Acceleration", solver.acceleration, {"auto", "anderson", "newton", "none"},
                  "Auto starts with Anderson and turns to Newton when that is slow; it is none "
                  "for aki and splitting. None on the lattice is the paper's Algorithm 1.",
                  aki_family);
  list.add_choice("Stopping rule", solver.stopping_rule, {"relative", "published"},
                  "The tests of the relative rule do not depend on the scale of u; the paper's do.",
                  aki_family);
  list.add("Tolerance", solver.tolerance,
           "The iteration on a mesh ends when the residual is below this, or below what Target "
           "accuracy needs. On flag cells and the lattice the weighted residual may stand in for "
           "it. For splitting "
           "it bounds the change of u.");
  list.add("Inner tolerance", solver.inner_tolerance, "Ends the inner loop of the original method.",
           {"Method = aki", solver.method == Method::aki});
  list.add("Maximum iterations", solver.maximum_iterations,
           "The limit on outer iterations in one cycle.");
  list.add(
      "Maximum inner iterations", solver.maximum_inner_iterations,
      "The limit on Poisson solves, or on Newton steps on the lattice, in one outer iteration.",
      aki_family);
  list.add_choice(
      "Poisson solver", solver.poisson_solver, {"amg", "direct", "multigrid", "auto"},
      "Conjugate gradients with algebraic multigrid, a sparse factorization, or conjugate "
      "gradients with matrix-free multigrid above the algebraic one. Auto takes the fastest for "
      "each mesh; it is amg if the file asks for the paper's iteration.");
  list.add("Initial function", solver.initial_function,
           "A formula for a convex first iterate. Empty: the solution of a Poisson problem.");
  list.add("Initial Laplacian", solver.initial_laplacian,
           "The paper's constant g, the right-hand side of that Poisson problem. Auto is 0.5 in "
           "2D and 0.25 in 3D.",
           {"Problem = eigenvalue and no Initial function",
            p.problem == Problem::eigenvalue && solver.initial_function.empty()});
  list.add("Preliminary steps", solver.preliminary_steps,
           "Fixed-point steps that improve the first iterate before the outer loop starts.");
  list.add("Time step", solver.time_step, "The step tau of the splitting. Auto is h^2.",
           {"Method = splitting", solver.method == Method::splitting});
  list.add("Factorization memory", solver.factorization_memory,
           "The most memory, in GB over all ranks, that Newton's factorization, or the multigrid "
           "in its place, may take. Auto is half of what is free.",
           {"Newton acceleration", may_use_newton});
  list.add("Threads", solver.threads,
           "For each rank, on the lattice and for proved bounds. Auto shares the cores that the "
           "process may use among the ranks of a machine.");
}

void declare_published(EntryList &list, Parameters &p)
{
  PublishedParameters &published = p.published;
  const Scope rule{"Stopping rule = published", p.solver.stopping_rule == StoppingRule::published};
  const Scope warm{"Stopping rule = published and Warm start = true",
                   rule.holds && published.warm_start};
  list.section = "Published settings";
  list.add("Zeta 1", published.zeta_1, "Each inner tolerance is at most this times the last.",
           rule);
  list.add("Zeta 2", published.zeta_2, "The factor of the residual in the inner tolerance.", rule);
  list.add("Level", published.level, "The level l of the first mesh; each cycle adds one.", rule);
  list.add("Sign condition", published.sign_condition,
           "Whether the inner loop also tests the second error condition of Algorithm 2.", rule);
  list.add("Warm start", published.warm_start,
           "Rescale the iterate once its residual is below Warm start tolerance.", rule);
  list.add("Warm start tolerance", published.warm_start_tolerance, "When to rescale.", warm);
  list.add("Warm start factor", published.warm_start_factor,
           "The norm after rescaling, over Warm start norm.", warm);
  list.add("Warm start norm", published.warm_start_norm,
           "In L2. Auto is the norm of the first cycle's solution, and leaves that cycle as it is.",
           warm);
}

void declare_output(EntryList &list, OutputParameters &output)
{
  list.section = "Output";
  list.add_path("Directory", output.directory,
                "Relative to the working directory. Empty: output-FILE, for FILE.prm.");
  list.add_choice("Iterates", output.iterates, {"every", "final", "none"},
                  "Which outer iterations are written for ParaView.");
  list.add("Checkpoint interval", output.checkpoint_interval,
           "Seconds of wall time between checkpoints within a cycle.");
  list.add("Sample points", output.sample_points,
           "Where u, its gradient and their errors are written to samples.csv: a list as for "
           "Vertices, or the "
           "name of a text or CSV file with a point per line.");
  list.allow_a_file(output.sample_points, output.sample_file);
  list.add("Sample Hessian", output.sample_hessian,
           "Write the second derivatives there too, as the columns uxx, uxy and so on.");
  list.add(
      "Vertex gradient", output.vertex_gradient,
      "Write the derivative of the eigenvalue by each of the Vertices to result.json. It needs "
      "no further solve.");
}
} // namespace

std::string Entry::description() const
{
  return documentation + (choices.empty() ? "" : " Choices: " + boost::join(choices, ", ") + ".") +
         (scope.description.empty() ? "" : " Applies only with " + scope.description + ".");
}

bool may_have_corners(const Parameters &parameters)
{
  return meshes_with(parameters, Cells::hypercube) && parameters.domain.shape != Shape::ellipsoid;
}

std::vector<Entry> entries_of(Parameters &parameters)
{
  EntryList list;
  list.add("Dimension", parameters.dimension,
           "2, 3 or 4; the coordinates are x, y, z and w. If it is not named, it follows from the "
           "entries of the Domain where they show it.");
  list.add_choice("Problem", parameters.problem, {"eigenvalue", "dirichlet"},
                  "det D^2 u = lambda |u|^d with u = 0 on the boundary, or det D^2 u = f with "
                  "given boundary values.");
  list.add("Hessian order", parameters.hessian_order,
           "k from 1 to Dimension, or auto, which is Dimension. The k-th elementary symmetric "
           "function S_k of the eigenvalues of D^2 u stands in place of the determinant; S_1 is "
           "the Laplacian.");
  declare_shape(list, parameters);
  declare_use_of_shape(list, parameters);
  declare_eigenproblem(list, parameters);
  declare_dirichlet(list, parameters);
  declare_discretization(list, parameters);
  declare_refinement(list, parameters);
  declare_solver(list, parameters);
  declare_published(list, parameters);
  declare_output(list, parameters.output);
  return list.entries;
}
} // namespace maeig
