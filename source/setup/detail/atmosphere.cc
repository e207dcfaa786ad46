#include <rdmood/base/detail/rounding.h>
#include <rdmood/base/instantiate.h>
#include <rdmood/setup/detail/atmosphere.h>
#include <rdmood/space/detail/rough_cells.h>

namespace rdmood
{
namespace
{
template <int dim>
using GravityField = std::function<Vector<dim>(const Position<dim> &)>;

/// Simpson's rule over a span, halved until it is within a tolerance.
template <typename Function>
double integral(const Function &function, const double from, const double to,
                const std::array<double, 3> &values, const double tolerance,
                const int halvings = 40)
{
  const double span = to - from;
  const std::array first{values[0], function(from + span / 4), values[1]};
  const std::array second{values[1], function(to - span / 4), values[2]};
  const auto rule = [](const std::array<double, 3> &at) { return (at[0] + 4 * at[1] + at[2]) / 6; };
  const double fine = span / 2 * (rule(first) + rule(second));
  if (halvings == 0 || !(std::abs(fine - span * rule(values)) > tolerance))
    return fine;
  return integral(function, from, from + span / 2, first, tolerance, halvings - 1) +
         integral(function, from + span / 2, to, second, tolerance, halvings - 1);
}

/// Whether the pressure rises along a line by the weight of the gas on it.
template <int dim>
bool is_held_between(const Position<dim> &from, const Position<dim> &to,
                     const FlowFunction<dim> &flow, const GravityField<dim> &gravity)
{
  const auto pull = [&](const double share)
  {
    const Position<dim> x = from + share * (to - from);
    return flow(x)[0] * dot(gravity(x), to - from);
  };
  // The run would ignore so much of a true imbalance.
  constexpr double share_of_weight = 1e-7;
  const Primitives<dim> first = flow(from);
  const Primitives<dim> last = flow(to);
  const double allowed = share_of_weight *
                             std::max(first[0] * norm(gravity(from)), last[0] * norm(gravity(to))) *
                             norm(to - from) +
                         1e-14 * first[dim + 1];
  return std::abs(last[dim + 1] - first[dim + 1] -
                  integral(pull, 0, 1, {pull(0), pull(0.5), pull(1)}, allowed / 10)) <= allowed;
}

/// From each cell's centre towards its vertices, across its inner faces, and to wherever a charge
/// may hide between those.
template <int dim>
bool is_hydrostatic(const DistributedMesh<dim> &mesh, const FlowFormulas<dim> &initial,
                    const GravityField<dim> &gravity)
{
  constexpr double reach = 0.999;
  constexpr double few_pieces = 8;
  const EnclosedFunction<dim> flow{[&](const Position<dim> &x) { return initial(x, 0); },
                                   initial.encloser()};
  State<dim> widths{};
  std::fill_n(&widths[0], dim + 1, HUGE_VAL);
  for (Index cell = 0; cell < mesh.n_owned; ++cell)
  {
    const CellMap<dim> map = mesh.map(cell);
    const Position<dim> centre = map.cell.centre();
    for (const MeshVertex<dim> &vertex : map.cell.vertices)
      if (!is_held_between(centre, centre + reach * (vertex.position - centre), flow.value,
                           gravity))
        return false;
    for (int face = 0; face <= dim; ++face)
      if (map.cell.patches[face] == no_patch &&
          !is_held_between(centre, centre + 1 / reach * (map.cell.face_centre(face) - centre),
                           flow.value, gravity))
        return false;
    if (FineRule<dim>::is_needed(map, -1, flow.enclose, widths))
      for (const auto &point : FineRule<dim>(map, -1, flow, widths, few_pieces).points)
        if (!is_held_between(centre, map.position(point.coordinates), flow.value, gravity))
          return false;
  }
  return true;
}

/// Gas at rest with the initial temperatures along one vertical line.
template <int dim>
class Column
{
public:
  Column(const FlowFormulas<dim> &initial, const GravityField<dim> &gravity,
         const Position<dim> &top, const Vector<dim> &drop)
      : initial(initial), top(top), drop(drop)
  {
    std::vector<double> misses;
    double last_given = 0;
    double last_rise = 0;
    for (int i = 0; i <= n_steps; ++i)
    {
      const Position<dim> x = top + (i + 0.5) / (n_steps + 1) * drop;
      const Primitives<dim> w = initial(x, 0);
      const double given = std::log(w[dim + 1]);
      const double rise = dot(gravity(x), drop) / (n_steps + 1) * w[0] / w[dim + 1];
      // The formulas' own rise is exact where they are hydrostatic, even across an interface.
      const double mean = 0.5 * (rise + last_rise);
      const bool is_held = std::abs(given - last_given - mean) <= 0.5 * std::abs(rise - last_rise);
      logarithms.push_back(i == 0 ? given
                                  : logarithms.back() + (is_held ? given - last_given : mean));
      misses.push_back(given - logarithms.back());
      last_given = given;
      last_rise = rise;
    }
    std::sort(misses.begin(), misses.end());
    for (double &logarithm : logarithms)
      logarithm += misses[n_steps / 2];
    const auto [least, most] = std::minmax_element(logarithms.begin(), logarithms.end());
    is_an_atmosphere = *most - *least < most_scale_heights &&
                       misses[3 * n_steps / 4] - misses[n_steps / 4] < most_miss * (*most - *least);
  }

  /// The point of the line at the same height.
  Position<dim> foot_of(const Position<dim> &x) const { return top + depth(x) * drop; }

  Primitives<dim> operator()(const Position<dim> &x) const
  {
    const double steps = depth(x) * (n_steps + 1) - 0.5;
    const int i = std::clamp(static_cast<int>(steps), 0, n_steps - 1);
    const double pressure =
        std::exp(logarithms[i] + (steps - i) * (logarithms[i + 1] - logarithms[i]));
    const Primitives<dim> w = initial(foot_of(x), 0);
    return primitives_of(w[0] * pressure / w[dim + 1], Vector<dim>{}, pressure);
  }

  /// Not if the formulas are far from it, as those of a gas that is about to fall.
  bool is_an_atmosphere = false;

private:
  static constexpr int n_steps = 20000;
  static constexpr double most_scale_heights = 200;
  /// Of the weight, over the middle half of the column. Uniform gas misses a half.
  static constexpr double most_miss = 0.2;

  double depth(const Position<dim> &x) const { return dot(x - top, drop) / dot(drop, drop); }

  FlowFormulas<dim> initial;
  Position<dim> top;
  Vector<dim> drop;
  /// Of the pressure.
  std::vector<double> logarithms;
};

/// Empty unless gravity has one direction, and varies only along it.
template <int dim>
FlowFunction<dim> column_atmosphere(const DistributedMesh<dim> &mesh,
                                    const FlowFormulas<dim> &initial,
                                    const GravityField<dim> &gravity, const Position<dim> &aside,
                                    const std::array<double, 2> &depths, const Vector<dim> &down)
{
  const Column<dim> column(initial, gravity, aside + (depths[0] - dot(aside, down)) * down,
                           (depths[1] - depths[0]) * down);
  const auto is_as_on_column = [&](const MeshCell<dim> &cell)
  {
    const Vector<dim> pull = gravity(cell.centre());
    return norm(pull - dot(gravity(column.foot_of(cell.centre())), down) * down) <=
           rounding_share * norm(pull);
  };
  if (column.is_an_atmosphere &&
      std::all_of(mesh.cells.begin(), mesh.cells.begin() + mesh.n_owned, is_as_on_column))
    return column;
  return nullptr;
}
} // namespace

template <int dim>
typename SourceTerms<dim>::Atmosphere
find_atmosphere(const DistributedMesh<dim> &mesh, const FlowFormulas<dim> &initial,
                const typename SourceTerms<dim>::Term &formula)
{
  if (!formula.value || formula.depends_on_time)
    return {};
  const Communicator &ranks = mesh.communicator;
  const GravityField<dim> gravity = [&](const Position<dim> &x)
  { return vector_part(formula.value(x, 0)); };
  // A formula that is void somewhere is refused where the run itself meets it.
  const auto on_all_ranks = [&](const auto &test)
  {
    bool passes = false;
    try
    {
      passes = test();
    }
    catch (const InputError &)
    {
      passes = false;
    }
    return ranks.min(passes ? 1 : 0) > 0;
  };
  if (on_all_ranks([&] { return is_hydrostatic(mesh, initial, gravity); }))
    return {[initial](const Position<dim> &x)
            {
              const Primitives<dim> w = initial(x, 0);
              return primitives_of(w[0], Vector<dim>{}, w[dim + 1]);
            },
            initial.encloser()};

  const Region box = box_of(mesh);
  const auto on_diagonal = [&](const double share)
  {
    Position<dim> x{};
    for (int d = 0; d < dim; ++d)
      x[d] = box.axes[d].low + share * box.axes[d].width();
    return x;
  };
  Vector<dim> down{};
  if (!on_all_ranks([&] { return norm(down = gravity(on_diagonal(1 / M_PI))) > 0; }))
    return {};
  down = 1 / norm(down) * down;
  std::array depths{HUGE_VAL, -HUGE_VAL};
  for (const MeshCell<dim> &cell : mesh.cells)
    for (const MeshVertex<dim> &vertex : cell.vertices)
      depths = {std::min(depths[0], dot(vertex.position, down)),
                std::max(depths[1], dot(vertex.position, down))};
  depths = {ranks.min(depths[0]), ranks.max(depths[1])};
  // Far away the formulas may be void, and then a line through the mesh must do.
  for (const double distance : {10 * M_PI, 1 - 1 / (10 * M_PI)})
    if (FlowFunction<dim> flow; on_all_ranks(
            [&]
            {
              return static_cast<bool>(flow =
                                           column_atmosphere(mesh, initial, gravity,
                                                             on_diagonal(distance), depths, down));
            }))
      return {flow};
  return {};
}

RDMOOD_INSTANTIATE_FUNCTION(find_atmosphere);
} // namespace rdmood
