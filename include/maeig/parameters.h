#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace maeig
{
enum class Problem { eigenvalue, dirichlet };
/// `automatic` is the shape that other entries describe, and else the ellipsoid.
enum class Shape {
  ellipsoid,
  superellipsoid,
  box,
  polytope,
  level_set,
  mesh_file,
  support_function,
  automatic
};
enum class CornerCells { collapsed, regular, automatic, flags };
enum class Cells { hypercube, simplex, automatic, lattice };
enum class Strategy { automatic, adaptive, global, none };
enum class Method { inexact_aki, aki, splitting };
enum class Acceleration { automatic, anderson, newton, none };
enum class StoppingRule { relative, published };
enum class PoissonMethod { amg, direct, multigrid, automatic };
enum class Iterates { every, final, none };
enum class MeshUse { automatic, cells, outline };

struct GmshCells;

/// How the vertices, semi-axes or side lengths, as they were written, differ from their doubles.
/// Proved bounds cover that. A program's own doubles need none.
struct RoundedInput
{
  /// By axis: the most by which a number may differ, beyond its remainder.
  std::vector<double> doubts = {};
  /// For each vertex, what its coordinates lack, where the vertices were computed from fractions.
  std::vector<std::vector<double>> remainders = {};
};

/// From the coordinates of many directions in a row, to the value for each. Calls never overlap,
/// but may come from any thread.
using SupportValues = std::function<std::vector<double>(const std::vector<double> &)>;

struct DomainParameters
{
  Shape shape = Shape::automatic;
  std::vector<double> semi_axes{1};
  double exponent = 3;
  std::vector<double> side_lengths{1};
  std::vector<std::vector<double>> vertices;
  std::string level_set;
  std::vector<double> interior_point;
  std::string mesh_file;
  CornerCells corner_cells = CornerCells::automatic;
  bool affine_normalization = true;
  MeshUse mesh_use = MeshUse::automatic;
  bool convex_hull = false;
  /// If the vertices come with a surface, which then has to be convex: the numbers of those around
  /// each face, from 0. Vertices that no face has are left out.
  std::vector<std::vector<unsigned int>> faces = {};
  /// The file that both were read from, if a listing of the entries is to name it in their place.
  std::string vertex_file = {};
  /// The names, or numbers from 1, of the coordinates in a table of vertices.
  std::vector<std::string> columns = {};
  RoundedInput rounding = {};
  /// What is in `mesh_file`, if that has been read.
  std::shared_ptr<const GmshCells> mesh = {};
  std::string support_function = {};
  /// In place of that formula.
  SupportValues support_values = {};
  /// In place of the vertices: rows a, b that mean a·p ≤ b.
  std::vector<std::vector<double>> half_spaces = {};
};

struct DirichletParameters
{
  std::string right_hand_side = "1";
  std::string boundary_values = "0";
  std::string exact_solution;
};

struct EigenproblemParameters
{
  /// Empty for |u|^k.
  std::string source;
  double norm = 1;
};

struct DiscretizationParameters
{
  Cells cells = Cells::automatic;
  std::optional<unsigned int> degree;
  std::optional<unsigned int> initial_refinements;
  std::vector<double> mesh_size{0.05};
};

struct RefinementParameters
{
  Strategy strategy = Strategy::automatic;
  double target_accuracy = 1e-6;
  unsigned int maximum_cycles = 20;
  unsigned int maximum_unknowns = 2000000;
  /// For a mesh file it matters whether a target is given, and in 4D, where it is 1e-4 otherwise.
  /// One other than the default always is.
  bool target_is_given = false;
  /// Empty for `none`.
  std::optional<double> maximum_seconds = {};
  /// The relative width of a proved interval for λ. Empty for `none`.
  std::optional<double> bounds = {};
};

struct SolverParameters
{
  Method method = Method::inexact_aki;
  Acceleration acceleration = Acceleration::automatic;
  StoppingRule stopping_rule = StoppingRule::relative;
  double tolerance = 1e-6;
  double inner_tolerance = 1e-10;
  unsigned int maximum_iterations = 2000;
  unsigned int maximum_inner_iterations = 500;
  PoissonMethod poisson_solver = PoissonMethod::automatic;
  std::string initial_function;
  std::optional<double> initial_laplacian;
  unsigned int preliminary_steps = 0;
  std::optional<double> time_step;
  std::optional<double> factorization_memory;
  /// For each rank.
  std::optional<unsigned int> threads = {};
};

struct PublishedParameters
{
  double zeta_1 = 0.99;
  double zeta_2 = 0.9;
  unsigned int level = 1;
  bool sign_condition = true;
  bool warm_start = false;
  double warm_start_tolerance = 5e-4;
  double warm_start_factor = 0.2;
  std::optional<double> warm_start_norm;
};

struct OutputParameters
{
  std::string directory;
  Iterates iterates = Iterates::every;
  double checkpoint_interval = 60;
  std::vector<std::vector<double>> sample_points = {};
  /// The file that they were read from, if any. A listing of the entries names it in their place.
  std::string sample_file = {};
  bool vertex_gradient = false;
  bool sample_hessian = false;
};

/// Every entry of a parameter file, with its default; doc/parameters.md describes each.
/// An empty std::optional stands for `auto`.
struct Parameters
{
  unsigned int dimension = 2;
  Problem problem = Problem::eigenvalue;
  DomainParameters domain;
  DirichletParameters dirichlet;
  DiscretizationParameters discretization;
  RefinementParameters refinement;
  SolverParameters solver;
  PublishedParameters published;
  OutputParameters output;
  std::optional<unsigned int> hessian_order = {};
  EigenproblemParameters eigenproblem = {};

  /// Throws an InputError for a value out of range or for entries that contradict each other.
  void check() const;
};
} // namespace maeig
