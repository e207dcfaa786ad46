#include <rdmood/base/detail/rounding.h>
#include <rdmood/space/detail/cell_average.h>
#include <rdmood/space/detail/donors.h>
#include <rdmood/space/detail/same_domain.h>
#include <rdmood/space/detail/transfer.h>

namespace rdmood
{
namespace
{
template <int dim>
using CellValues = std::array<RecordOf<dim>, max_control_points>;

/// The least-squares polynomial through weighted samples of a cell.
template <int dim>
class Fit
{
public:
  explicit Fit(const Lattice &lattice) : lattice(lattice), mass{lattice.size, lattice.size} {}

  void add(const bernstein::Barycentric &at, const double weight, const RecordOf<dim> &value)
  {
    // Relative to one sample, a constant is reproduced exactly.
    if (total == 0)
      first = low = high = value;
    low = smaller(low, value);
    high = larger(high, value);
    total += weight;
    squares += weight * (value - first) * (value - first);
    std::array<double, max_control_points> basis{};
    for (int i = 0; i < lattice.size; ++i)
      basis[i] = bernstein::value(lattice[i], at);
    for (int i = 0; i < lattice.size; ++i)
    {
      moments[i] += weight * basis[i] * (value - first);
      sums[i] += weight * basis[i] * value;
      for (int j = 0; j < lattice.size; ++j)
        mass(i, j) += weight * basis[i] * basis[j];
    }
  }

  CellValues<dim> values(const Gas<dim> &gas) const
  {
    // The root mean square by which a fit misses a jump, over its height, is well above this.
    constexpr double rough = 0.02;
    constexpr double negligible = 1e-5;
    const Table inverse_mass = inverse(mass);
    CellValues<dim> best{};
    RecordOf<dim> miss = squares;
    bool is_good = true;
    for (int i = 0; i < lattice.size; ++i)
    {
      for (int j = 0; j < lattice.size; ++j)
        best[i] += inverse_mass(i, j) * moments[j];
      miss -= best[i] * moments[i];
      best[i] += first;
      is_good = is_good && gas.is_admissible(to_vector<dim + 2>(best[i]));
    }
    const RecordOf<dim> allowed = rough * (high - low) + negligible * high;
    for (const int c : {0, dim + 1})
      is_good = is_good && miss[c] <= total * allowed[c] * allowed[c];

    for (int i = 0; !is_good && i < lattice.size; ++i)
      best[i] = sums[i] / std::accumulate(mass.entries[i].begin(), mass.entries[i].end(), 0.);
    return best;
  }

private:
  const Lattice &lattice;
  Table mass;
  CellValues<dim> moments{};
  CellValues<dim> sums{};
  RecordOf<dim> first{};
  RecordOf<dim> low{};
  RecordOf<dim> high{};
  RecordOf<dim> squares{};
  double total = 0;
};

/// A part of a cell, with the centres of the other mesh's cells in it.
template <int dim>
struct Piece
{
  /// In the cell's barycentric coordinates, and in the piece's own.
  std::array<Vector<dim + 1>, dim + 1> corners{};
  std::vector<bernstein::Barycentric> centres;
  double share = 1;

  /// The half that keeps end `a` of an edge.
  Piece half(const int a, const int b) const
  {
    Piece part{corners, {}, share / 2};
    part.corners[b] = 0.5 * (corners[a] + corners[b]);
    for (bernstein::Barycentric centre : centres)
      if (centre[a] - centre[b] > -rounding_share)
      {
        centre[a] -= centre[b];
        centre[b] *= 2;
        part.centres.push_back(centre);
      }
    return part;
  }
};

/// Halves a cell until no piece holds more than one centre, so that no finer cell is overlooked.
template <int dim, typename Visitor>
void for_each_piece(const MeshCell<dim> &cell, const Piece<dim> &piece, const Visitor &visit)
{
  constexpr double least_share = 1e-15;
  if (piece.centres.size() < 2 || piece.share < least_share)
    return visit(piece);
  std::array<int, 2> longest{};
  double length = 0;
  for (const auto &edge : simplex_edges<dim>)
    if (const double next = norm(cell.position(piece.corners[edge[0]] - piece.corners[edge[1]]));
        clearly_exceeds(next, length))
    {
      longest = edge;
      length = next;
    }
  for_each_piece(cell, piece.half(longest[0], longest[1]), visit);
  for_each_piece(cell, piece.half(longest[1], longest[0]), visit);
}
} // namespace

template <int dim>
FieldOf<dim> transfer(LooseCells<dim> flow, const Space<dim> &space, const Gas<dim> &gas)
{
  const int degree = space.lattice.degree;
  const std::vector<QuadraturePoint> rule = simplex_rule(dim, degree, degree + 2);
  const LooseCells<dim> own = own_cells(space, {});
  Donors<dim> donors(std::move(flow), own, space.communicator);

  const auto values_of = [&](const Index cell)
  {
    const CellMap<dim> map = space.mesh.map(cell);
    const Box<dim> box(own, cell);
    Piece<dim> whole;
    for (int v = 0; v <= dim; ++v)
      whole.corners[v][v] = 1;
    for (const Position<dim> &centre : donors.centres_in(box))
      if (const auto inside = map.locate(centre))
        whole.centres.push_back(*inside);

    Fit<dim> fit(space.lattice);
    const auto sample = [&](const Piece<dim> &piece)
    {
      for (const QuadraturePoint &point : rule)
      {
        bernstein::Barycentric at{};
        for (int v = 0; v <= dim; ++v)
          for (int w = 0; w <= dim; ++w)
            at[w] += point.coordinates[v] * piece.corners[v][w];
        const double reach = boundary_gap * box.size() * std::pow(piece.share, 1. / dim);
        fit.add(at,
                piece.share * point.weight * map.measure_at(at) / map.chord.measure /
                    map.chord_weight().mean({}),
                to_record(donors.at(map.position(at), reach)));
      }
    };
    for_each_piece(map.cell, whole, sample);
    return fit.values(gas);
  };
  return average_over_cells(space, values_of);
}

RDMOOD_INSTANTIATE_FUNCTION(transfer);
} // namespace rdmood
