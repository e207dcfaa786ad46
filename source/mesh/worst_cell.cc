#include <rdmood/base/place.h>
#include <rdmood/mesh/worst_cell.h>

#include <iomanip>

namespace rdmood
{
template <int dim>
WorstCell<dim>::WorstCell(const DistributedMesh<dim> &mesh)
{
  struct Candidate
  {
    double altitude;
    GlobalIndex id;
    double regular_altitude;
    Position<dim> centre;

    bool operator<(const Candidate &other) const
    {
      return std::tie(altitude, id) < std::tie(other.altitude, other.id);
    }
  };
  Candidate worst{HUGE_VAL, 0, HUGE_VAL, {}};
  double least_regular = HUGE_VAL;
  for (Index c = 0; c < mesh.n_owned; ++c)
  {
    const MeshCell<dim> &cell = mesh.cells[c];
    double edges = 0;
    for (const auto &[from, to] : simplex_edges<dim>)
      edges += norm(cell.vertices[to].position - cell.vertices[from].position);
    const double regular = std::sqrt((dim + 1.) / (2 * dim)) * edges / simplex_edges<dim>.size();
    least_regular = std::min(least_regular, regular);
    worst = std::min(
        worst, {CellGeometry<dim>(cell).smallest_altitude(), cell.id, regular, cell.centre()});
  }

  std::vector<Candidate> all = mesh.communicator.gather(std::vector{worst});
  mesh.communicator.broadcast(all);
  worst = *std::min_element(all.begin(), all.end());
  centre = worst.centre;
  altitude = worst.altitude;
  quality = altitude / worst.regular_altitude;
  step_factor = mesh.communicator.min(least_regular) / altitude;
}

template <int dim>
std::string WorstCell<dim>::describe(const double n_steps) const
{
  return text("worst cell: at ", place(centre), ", with an altitude of ", std::setprecision(3),
              altitude, ", ", 100 * quality, "% of a regular cell's; flat cells cost ", step_factor,
              " times the steps, or about ",
              std::llround(std::min(n_steps * (1 - 1 / step_factor), 1e18)), " more");
}

RDMOOD_INSTANTIATE_DIMS(WorstCell);
} // namespace rdmood
