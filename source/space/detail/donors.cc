#include <rdmood/base/place.h>
#include <rdmood/space/detail/donors.h>
#include <rdmood/space/detail/same_domain.h>

#include <tuple>
#include <utility>

namespace rdmood
{
namespace
{
/// One box would hold far more than a rank's part of a graded mesh.
constexpr std::size_t boxes_per_rank = 128;

template <int dim>
LooseCells<dim> fetch_near(LooseCells<dim> flow, const LooseCells<dim> &own,
                           const Communicator &communicator)
{
  if (communicator.size() == 1)
    return flow;

  // Cells that are close in a rank's order are close in space.
  const std::vector<Box<dim>> wanted = boxes_of(own, boundary_gap);
  const std::size_t group = wanted.size() / boxes_per_rank + 1;
  std::vector<Box<dim>> hulls;
  for (std::size_t cell = 0; cell < wanted.size(); ++cell)
    (cell % group == 0 ? hulls.emplace_back(wanted[cell]) : hulls.back()).include(wanted[cell]);
  std::vector<int> ranks = communicator.gather(std::vector(hulls.size(), communicator.rank()));
  hulls = communicator.gather(hulls);
  communicator.broadcast(ranks);
  communicator.broadcast(hulls);

  const BoxTree<dim> tree(hulls);
  const std::vector<Box<dim>> offered = boxes_of(flow, boundary_gap);
  std::vector<std::vector<Index>> lists(communicator.size());
  for (Index cell = 0; cell < offered.size(); ++cell)
    tree.for_each_meeting(offered[cell],
                          [&](const Index hull)
                          {
                            if (auto &list = lists[ranks[hull]];
                                list.empty() || list.back() != cell)
                              list.push_back(cell);
                          });
  return send_cells(flow, lists, communicator);
}
} // namespace

template <int dim>
Donors<dim>::Donors(LooseCells<dim> flow, const LooseCells<dim> &own,
                    const Communicator &communicator)
    : list(fetch_near(std::move(flow), own, communicator)), tree(boxes_of(list, 1e-9)),
      lattice(dim, list.degree)
{
}

template <int dim>
auto Donors<dim>::spot_in(const Index cell, const Position<dim> &position,
                          const bool may_be_outside) const -> Spot
{
  const MeshCell<dim> corners = list.mesh_cell(cell);
  const CellMap<dim> map(corners, list.shape_of(cell));
  if (auto inside = map.locate(position))
  {
    // Only a true mean of control values is sure to be admissible.
    double outside = 0;
    for (double &coordinate : *inside)
      outside += std::max(0., -std::exchange(coordinate, std::max(0., coordinate)));
    for (double &coordinate : *inside)
      coordinate /= 1 + outside;
    return {outside * map.chord.smallest_altitude(), cell, *inside};
  }
  Spot best;
  for (int face = 0; may_be_outside && face <= dim; ++face)
    if (list.cells[cell].faces[face] != no_patch)
    {
      const bernstein::Barycentric nearest = map.nearest_on_face(face, position);
      if (const double distance = norm(map.position(nearest) - position); distance < best.distance)
        best = {distance, cell, nearest};
    }
  return best;
}

template <int dim>
auto Donors<dim>::search(const Position<dim> &position, const double reach) const -> Spot
{
  // The names settle a tie, since the order of the cells depends on the ranks.
  const auto rank = [&](const Spot &spot) {
    return std::tuple(spot.distance, list.cells[spot.cell].coarse_id, list.cells[spot.cell].path);
  };
  Spot best;
  tree.for_each_meeting(Box<dim>(position).widened(reach),
                        [&](const Index cell)
                        {
                          if (const Spot spot = spot_in(cell, position, reach > 0);
                              std::isfinite(spot.distance) && rank(spot) < rank(best))
                            best = spot;
                        });
  return best;
}

template <int dim>
State<dim> Donors<dim>::at(const Position<dim> &position, double reach)
{
  Spot spot = last == no_index ? Spot() : spot_in(last, position, false);
  if (spot.distance > 0)
    spot = search(position, 0);
  for (; !std::isfinite(spot.distance) && std::isfinite(reach); reach *= 2)
    spot = search(position, reach);
  if (!std::isfinite(spot.distance))
    throw InputError(text("The other mesh has no cell near ", place(position), "."));

  last = spot.cell;
  State<dim> value{};
  for (int i = 0; i < lattice.size; ++i)
    value += bernstein::value(lattice[i], spot.coordinates) *
             list.values[std::size_t(last) * lattice.size + i];
  return value;
}

template <int dim>
std::vector<Position<dim>> Donors<dim>::centres_in(const Box<dim> &box) const
{
  std::vector<Position<dim>> centres;
  tree.for_each_meeting(box, [&](const Index cell)
                        { centres.push_back(list.mesh_cell(cell).centre()); });
  return centres;
}

RDMOOD_INSTANTIATE_DIMS(Donors);
} // namespace rdmood
