#include <rdmood/base/detail/rounding.h>
#include <rdmood/base/instantiate.h>
#include <rdmood/space/detail/rough_cells.h>

namespace rdmood
{
namespace
{
/// Of the amount. The error is then a few per cent.
constexpr double most_doubt = 3;

template <int dim>
bernstein::Barycentric cell_centre()
{
  bernstein::Barycentric centre{};
  std::fill_n(centre.begin(), dim + 1, 1. / (dim + 1));
  return centre;
}

/// Whether each slot takes its least and its largest value twice, on a lattice that is wider than
/// the cell. It then lies on the surface of a large body, where an ordinary rule's errors cancel.
template <int dim>
bool is_on_large_body(const MeshCell<dim> &cell, const Encloser &enclose)
{
  constexpr double stretch = 4;
  Region box;
  for (const MeshVertex<dim> &vertex : cell.vertices)
    box.include(vertex.position);
  const Enclosures range = enclose(box);
  std::array<std::array<int, 2>, dim + 2> counts{};
  for (int a = 0; a <= dim; ++a)
    for (int b = 0; b <= a; ++b)
    {
      Region point;
      point.include((1 - stretch) * cell.centre() +
                    stretch / 2 * (cell.vertices[a].position + cell.vertices[b].position));
      const Enclosures values = enclose(point);
      for (int c = 0; c < dim + 2; ++c)
      {
        counts[c][0] += values[c].low <= range[c].low + range[c].width() / 4 ? 1 : 0;
        counts[c][1] += values[c].low >= range[c].high - range[c].width() / 4 ? 1 : 0;
      }
    }
  return std::all_of(counts.begin(), counts.end(),
                     [](const auto &count) { return std::min(count[0], count[1]) > 1; });
}
} // namespace

Region joined_over_ranks(const Region &own, const Communicator &communicator)
{
  std::array<double, 6> extremes{};
  for (std::size_t d = 0; d < own.axes.size(); ++d)
  {
    extremes[2 * d] = own.is_empty ? -HUGE_VAL : -own.axes[d].low;
    extremes[2 * d + 1] = own.is_empty ? -HUGE_VAL : own.axes[d].high;
  }
  communicator.reduce(extremes.data(), extremes.size(), MPI_MAX);
  Region all;
  if (std::isfinite(extremes[0]))
  {
    all.include(Position<3>{{-extremes[0], -extremes[2], -extremes[4]}});
    all.include(Position<3>{{extremes[1], extremes[3], extremes[5]}});
  }
  return all;
}

template <int dim>
Region box_of(const DistributedMesh<dim> &mesh)
{
  Region own;
  for (Index cell = 0; cell < mesh.n_owned; ++cell)
    for (const MeshVertex<dim> &vertex : mesh.cells[cell].vertices)
      own.include(vertex.position);
  return joined_over_ranks(own, mesh.communicator);
}

template <int dim>
RoughCells<dim>::RoughCells(const Space<dim> &space, EnclosedFunction<dim> given,
                            const double all_pieces)
    : space(space), function(std::move(given))
{
  if (!function.enclose)
    return;
  const Enclosures whole = function.enclose(box_of(space.mesh));
  widths = widths_of<dim>(whole);
  if (std::any_of(whole.begin(), whole.end(),
                  [](const Enclosure &slot) { return slot.width() > 0; }))
    for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
      if (FineRule<dim>::is_needed(space.mesh.map(cell), -1, function.enclose, widths))
        cells.push_back(cell);
  constexpr double many_cells = 1000;
  if (space.communicator.sum(static_cast<double>(cells.size())) > many_cells)
    cells.erase(std::remove_if(cells.begin(), cells.end(),
                               [&](const Index cell) {
                                 return is_on_large_body(space.mesh.cells[cell], function.enclose);
                               }),
                cells.end());
  // A few cells need not use it all.
  constexpr double least_sharers = 20;
  budget = all_pieces /
           std::max(least_sharers, space.communicator.sum(static_cast<double>(cells.size())));
}

template <int dim>
FineRule<dim> RoughCells<dim>::rule(const Index cell)
{
  const CellMap<dim> map = space.mesh.map(cell);
  FineRule<dim> fine(map, -1, function, widths, budget);
  doubt += fine.doubt;
  gain += map.measure_at(cell_centre<dim>()) *
          (fine.mean() - function.value(map.position(cell_centre<dim>())));
  return fine;
}

template <int dim>
std::vector<int> RoughCells<dim>::doubtful_slots() const
{
  if (space.communicator.max(norm(doubt)) == 0)
    return {};
  // The function's total, and how far that is from those of its extremes.
  State<dim> total = gain;
  double measure = 0;
  std::array<Enclosure, dim + 2> ranges;
  ranges.fill({HUGE_VAL, -HUGE_VAL});
  const auto add_cells = [&]
  {
    for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
    {
      const CellMap<dim> map = space.mesh.map(cell);
      const State<dim> value = function.value(map.position(cell_centre<dim>()));
      measure += map.measure_at(cell_centre<dim>());
      total += map.measure_at(cell_centre<dim>()) * value;
      for (int c = 0; c < dim + 2; ++c)
        ranges[c] = {std::min(ranges[c].low, value[c]), std::max(ranges[c].high, value[c])};
    }
  };
  const Communicator &all = space.communicator;
  all.together(add_cells);
  measure = all.sum(measure);
  std::vector<int> slots;
  for (int c = 0; c < dim + 2; ++c)
  {
    const double sum = all.sum(total[c]);
    const double above = std::abs(sum - measure * all.min(ranges[c].low));
    const double below = std::abs(sum - measure * all.max(ranges[c].high));
    // An enclosure without bounds says nothing, and a pole often cancels, as in x / r.
    if (const double own = all.sum(std::isfinite(doubt[c]) ? doubt[c] : 0);
        own > most_doubt * std::min(above, below) + rounding_share * std::abs(sum))
      slots.push_back(c);
  }
  return slots;
}

RDMOOD_INSTANTIATE_FUNCTION(box_of);
RDMOOD_INSTANTIATE_DIMS(RoughCells);
} // namespace rdmood
