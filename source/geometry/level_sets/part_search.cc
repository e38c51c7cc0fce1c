// Along a ray from the origin, a hole or another part is a place where the ray enters the set. So
// sectors are halved until intervals rule that out, or a point shows it.

#include <maeig/geometry/level_sets/part_search.h>
#include <maeig/geometry/level_sets/sector_formula.h>

#include <queue>

namespace maeig
{
namespace
{
/// Rules of thumb. They decide the time of a search, and where it says that it cannot decide.
struct PartTuning
{
  /// In simple terms, for each of the three places: some tenths of a second.
  static constexpr double most_work = 3e6;
  static constexpr double least_sectors = 4000;
  /// Doubles tell no smaller widths apart, and beyond this radius they lose the body's size.
  static constexpr double least_width = 1e-14;
  static constexpr double largest_radius = 1e15;
  /// At a tip, or where a formula switches, some sectors at the boundary stay open at any width.
  static constexpr double least_width_at_boundary = 1e-8;
  static constexpr double share_of_work_at_boundary = 0.2;
  /// A wider layer there could hide a real hole.
  static constexpr double widest_layer = 0.05;
};
} // namespace

template <int dim>
class PartSearch<dim>::Run
{
public:
  Run(PartSearch &found, const ImplicitSet<dim> &set, const Projection<dim> &project)
      : found(found), set(set), project(project), formula(set)
  {
    budgets.fill(std::max(PartTuning::most_work / formula.cost(), PartTuning::least_sectors));
    budgets[at_boundary] = std::max(PartTuning::share_of_work_at_boundary * budgets[at_boundary],
                                    PartTuning::least_sectors);
  }

  void run()
  {
    for (const Sector<dim> &sector : Sector<dim>::whole())
      examine(sector);
    while (!suspects.empty() && !found.hole) {
      const Suspect suspect = suspects.top();
      suspects.pop();
      if (suspect.place == outside && found.other_part)
        continue;
      if ((budgets[suspect.place] -= 2) < 0 || is_too_small(suspect))
        give_up(suspect);
      else
        for (const Sector<dim> &half : suspect.sector.halves(axis_to_narrow(suspect)))
          examine(half);
    }
  }

private:
  /// The later come first.
  enum Place { at_boundary, outside, inside };

  struct Suspect
  {
    /// Clear of the boundary it dives, since the wall of a bore has too many sectors of one size.
    bool operator<(const Suspect &other) const
    {
      return place != other.place   ? place < other.place
             : place == at_boundary ? size < other.size
                                    : size > other.size;
    }

    Sector<dim> sector;
    Place place;
    double size;
  };

  static Point<dim> middle_of(const Sector<dim> &sector)
  {
    return Point<dim>(sector.radius() * sector.direction());
  }

  /// Far away the doubt may hug a ray or a plane, along which small sectors would be countless.
  std::optional<unsigned int> axis_to_narrow(const Suspect &suspect)
  {
    const Sector<dim> &sector = suspect.sector;
    for (unsigned int axis = 0; axis < dim && suspect.place == outside; ++axis)
      if (axis != sector.face && sector.spans[axis].width() > PartTuning::least_width)
        for (const Sector<dim> &half : sector.halves(axis))
          if (budgets[outside] -= 1; formula.is_never_entered(half))
            return axis;
    return std::nullopt;
  }

  void examine(const Sector<dim> &sector)
  {
    if (formula.is_never_entered(sector))
      return;
    const Point<dim> x = middle_of(sector);
    // In its frame a set holds a ball of the first radius, and lies in one of the second.
    const double scale = x.norm() < 0.4 ? 0.5 : x.norm() > 4 ? 2 : project(x).norm();
    const double beyond = x.norm() / scale - 1;
    if (std::abs(beyond) > 1e-9 + 10 * set.tolerance() && set.contains(x) == (beyond > 0)) {
      std::optional<Point<dim>> &witness = beyond > 0 ? found.other_part : found.hole;
      witness = witness.value_or(x);
    }
    const double size = sector.width() * std::min(sector.radii().high, 1.0);
    const Place place = sector.radii().low >= 4 || beyond > 4 * size ? outside
                        : -beyond > 4 * size                         ? inside
                                                                     : at_boundary;
    suspects.push({sector, place, size});
  }

  bool is_too_small(const Suspect &suspect) const
  {
    return suspect.sector.radii().low > PartTuning::largest_radius ||
           suspect.size < (suspect.place == outside ? PartTuning::least_width
                           : suspect.place == inside
                               ? set.tolerance()
                               : std::max(PartTuning::least_width_at_boundary, set.tolerance()));
  }

  void give_up(const Suspect &suspect)
  {
    const Point<dim> x = middle_of(suspect.sector);
    if (suspect.sector.radii().low > PartTuning::largest_radius) {
      found.reach = PartTuning::largest_radius;
      for (const double factor : {1e5, 1e15, 1e35, 1e55})
        if (!found.other_part && set.contains(factor * x))
          found.other_part = factor * x;
    } else if (suspect.place == at_boundary ? suspect.size < PartTuning::widest_layer
                                            : suspect.place == inside && is_too_small(suspect)) {
      found.resolution = std::max(found.resolution, suspect.size);
    } else if (!found.undecided) {
      found.undecided = x;
    }
  }

  PartSearch &found;
  const ImplicitSet<dim> &set;
  const Projection<dim> &project;
  SectorFormula<dim> formula;
  std::priority_queue<Suspect> suspects;
  /// How many more sectors each place may take.
  std::array<double, 3> budgets{};
};

template <int dim>
PartSearch<dim>::PartSearch(const ImplicitSet<dim> &set, const Projection<dim> &project)
{
  Run(*this, set, project).run();
}

MAEIG_INSTANTIATE_TO_4D(struct PartSearch);
} // namespace maeig
