#include <maeig/base/text.h>
#include <maeig/run/resolve.h>
#include <maeig/schemes/flags/flag_offer.h>
#include <maeig/schemes/lattice/lattice_offer.h>
#include <maeig/schemes/mesh/mesh_offer.h>

namespace maeig
{
namespace
{
template <int dim>
using Offers = std::vector<std::shared_ptr<Offer<dim>>>;

/// A restart tries the stored cells first.
bool lets_start(const StoredCells *stored, const CellsUsed cells)
{
  return !stored || stored->kind == cells || stored->are_of_a_file;
}

/// Where the input leaves the choice open. The first of the @p offers that has a merit and no
/// objection is the best. The @p reserve suits every domain, and the last one every problem.
template <int dim>
std::vector<Candidate<dim>> by_merit(const Offers<dim> &offers,
                                     const std::shared_ptr<Offer<dim>> &reserve,
                                     const std::optional<Prospect> &rival)
{
  Candidate<dim> substitute{rival && rival->is_promising() ? reserve : offers.back()};
  for (const auto &offer : offers)
    if (const std::optional<Objection> objection = offer->objection(rival)) {
      if (objection->kind == Objection::Kind::slower)
        return {{reserve, objection->reason}};
      substitute.stand_in(*objection);
    } else if (const std::optional<std::string> merit = offer->merit(rival)) {
      return {{offer, *merit}, {substitute.offer}};
    }
  return {substitute};
}

/// A restart goes on with the stored cells, unless they are ruled out or hopeless.
template <int dim>
void prefer_stored(std::vector<Candidate<dim>> &candidates,
                   const std::shared_ptr<Offer<dim>> &owner, const StoredCells &stored,
                   const RunContext<dim> &context)
{
  std::optional<Reason> obstacle;
  if (stored.are_of_a_file != uses_file_cells(context.parameters))
    obstacle = {"The checkpoint is from the other Mesh use"};
  else if (stored.have_flattened_faces && !owner->traits.takes_the_set &&
           !context.domain.shape->has_flattened_faces())
    obstacle = {"The checkpoint is from the body with its rounded faces made flat, which this "
                "Target accuracy does not allow"};
  else if (candidates.front().offer != owner && !owner->objection_to_restart())
    candidates = {{owner, format("the checkpoint holds %s", owner->traits.pronoun)}};

  for (Candidate<dim> &candidate : candidates)
    if (!(candidate.resumes = !obstacle && candidate.offer == owner))
      if (const std::optional<Reason> why = obstacle ? obstacle : owner->objection_to_restart())
        candidate.warnings.push_back(
            format("%s. The run keeps its tables, and starts anew%s.", why->cause, why->remedy));
}
} // namespace

template <int dim>
void Candidate<dim>::stand_in(const Objection &objection)
{
  reason = objection.reason;
  if (objection.kind == Objection::Kind::too_large)
    warnings.insert(warnings.begin(),
                    format("%c%s, so %s.", static_cast<char>(std::toupper(reason[0])),
                           reason.substr(1), offer->traits.as_a_substitute));
}

template <int dim>
std::vector<Candidate<dim>> resolve(const RunContext<dim> &context, const StoredCells *stored)
{
  const std::shared_ptr<Offer<dim>> reserve = lattice_offer(context);
  Offers<dim> all{reserve};
  if constexpr (has_meshes(dim))
    all.insert(all.end(), {mesh_offer(context), flag_offer(context)});

  std::vector<Candidate<dim>> candidates;
  for (const auto &offer : all)
    if (const auto reason = candidates.empty() ? offer->demand() : std::nullopt)
      candidates = {{offer, *reason}};
  const std::optional<Prospect> prospect = reserve->prospect();
  if (candidates.empty())
    candidates =
        by_merit<dim>({all.rbegin(), all.rend() - 1}, reserve,
                      lets_start(stored, reserve->traits.stored_as) ? prospect : std::nullopt);
  for (const auto &offer : all)
    if (stored && stored->kind == offer->traits.stored_as)
      prefer_stored(candidates, offer, *stored, context);
  if (prospect && candidates.back().offer != reserve)
    candidates.push_back({reserve});
  return candidates;
}

template <int dim>
FaceSearch face_search_for(const Parameters &parameters, const Wishes &wishes,
                           const Domain<dim> &domain, const StoredCells *stored)
{
  if (wishes.cells == Cells::lattice)
    return FaceSearch::none;
  const std::optional<Prospect> rival = lattice_prospect(parameters, wishes, domain);
  if (!rival || !lets_start(stored, CellsUsed::lattice))
    return FaceSearch::full;
  return are_any_flags_slower(parameters, *rival) && !suits_a_mesh(domain.set) ? FaceSearch::none
                                                                               : FaceSearch::brief;
}

MAEIG_INSTANTIATE_TO_4D(struct Candidate);
MAEIG_INSTANTIATE_FUNCTION_TO_4D(resolve);
MAEIG_INSTANTIATE_FUNCTION(face_search_for);
} // namespace maeig
