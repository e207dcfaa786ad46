#include <rdmood/base/detail/rounding.h>
#include <rdmood/base/instantiate.h>
#include <rdmood/space/detail/fine_rule.h>

#include <map>
#include <numeric>

namespace rdmood
{
namespace
{
/// Of its range, for a function that a rule resolves. A parabola's vertex has 4.
constexpr double resolved_climb = 6;

/// Of the whole range, for a smooth variation that does not matter.
constexpr double faint_share = 0.02;

/// Bisection ends when the doubt is this share of the amount. The error is far less, the more so
/// where many pieces share it. On a line, a jump costs only one more piece for each halving.
constexpr double harmless_doubt = 0.1;
constexpr double harmless_on_a_line = 1e-3;

/// While nothing is found, a point is followed through this many pieces. A plane soon needs more.
constexpr std::size_t pieces_round_a_point = 100;

/// Of the budget, for a feature that the samples barely see.
constexpr double overdraft = 8;

/// For each dimension. They make a piece a millionth of the cell wide.
constexpr int most_bisections = 20;

/// A simplex in a cell, or in one of its faces.
template <int dim>
struct SubSimplex
{
  explicit SubSimplex(const int face) : n_corners(face < 0 ? dim + 1 : dim)
  {
    for (int v = 0; v < n_corners; ++v)
      corners[v][face < 0 ? v : face_vertex(dim, face, v)] = 1;
  }

  template <typename Weights>
  bernstein::Barycentric at(const Weights &weights) const
  {
    bernstein::Barycentric sum{};
    for (int v = 0; v < n_corners; ++v)
      for (int w = 0; w <= dim; ++w)
        sum[w] += weights(v) * corners[v][w];
    return sum;
  }

  bernstein::Barycentric middle(const int a, const int b) const
  {
    return at([&](const int v) { return 0.5 * ((v == a ? 1 : 0) + (v == b ? 1 : 0)); });
  }

  Region box(const CellMap<dim> &map) const
  {
    Region region;
    for (int a = 0; a < n_corners; ++a)
      for (int b = map.is_curved() ? 0 : a; b <= a; ++b)
        region.include(map.position(a == b ? corners[a] : middle(a, b)));
    // A jump along a side is none within.
    for (Enclosure &axis : region.axes)
      axis = Enclosure::between(axis.low + rounding_share * axis.width(),
                                axis.high - rounding_share * axis.width());
    return region;
  }

  /// Across the longest edge.
  std::array<SubSimplex, 2> halves(const CellMap<dim> &map) const
  {
    std::array<int, 2> longest{};
    double length = 0;
    for (int a = 1; a < n_corners; ++a)
      for (int b = 0; b < a; ++b)
        if (const double own = norm(map.cell.position(corners[a]) - map.cell.position(corners[b]));
            clearly_exceeds(own, length))
          std::tie(length, longest) = std::pair{own, std::array{a, b}};
    std::array<SubSimplex, 2> result{*this, *this};
    for (int half = 0; half < 2; ++half)
    {
      result[half].corners[longest[half]] = middle(longest[0], longest[1]);
      result[half].share /= 2;
    }
    return result;
  }

  int n_corners;
  std::array<bernstein::Barycentric, dim + 1> corners{};
  double share = 1;
  Enclosures range{};
};

/// The range of each slot that a rule may not resolve, and else zero.
template <int dim>
State<dim> rough_part(const Enclosures &range, const State<dim> &widths)
{
  State<dim> rough{};
  for (int c = 0; c < dim + 2; ++c)
  {
    // A peak this steep fills about one over its cube of the piece, so its flanks count the more.
    const double steepness = range[c].climb / (resolved_climb * range[c].width());
    if (range[c].width() > rounding_share * widths[c] && !(steepness < 1) &&
        !(steepness * steepness * steepness * range[c].width() < faint_share * widths[c]))
      rough[c] = range[c].width();
  }
  return rough;
}

/// How much of a function stands out from its least or from its largest value.
template <int dim>
struct Amount
{
  void add(const double weight, const State<dim> &value)
  {
    for (int c = 0; c < dim + 2; ++c)
    {
      low[c] = measure > 0 ? std::min(low[c], value[c]) : value[c];
      high[c] = measure > 0 ? std::max(high[c], value[c]) : value[c];
    }
    measure += weight;
    total += weight * value;
  }

  double operator[](const int c) const
  {
    return low[c] == high[c]
               ? 0
               : std::max(0., std::min(total[c] - measure * low[c], measure * high[c] - total[c]));
  }

  double measure = 0;
  State<dim> total{};
  State<dim> low{};
  State<dim> high{};
};

template <int dim>
Amount<dim> amount_of(const FineRule<dim> &rule)
{
  Amount<dim> amount;
  for (const auto &point : rule.points)
    amount.add(point.weight, point.value);
  return amount;
}

/// A power of a basis function, up to its factor, picks out its point's part of the cell.
double window(const Exponents &point, const bernstein::Barycentric &at, const JumpProjection jumps)
{
  double value = 1;
  for (std::size_t v = 0; v < at.size(); ++v)
    for (int power = 0; power < point[v]; ++power)
      value *= at[v];
  for (int squaring = 0; squaring < 3 && jumps == JumpProjection::sub_cell; ++squaring)
    value *= value;
  return value;
}

/// How many pieces may be bisected further.
template <int dim>
double allowance(const State<dim> &doubt, const Amount<dim> &amount, const double harmless,
                 const double budget)
{
  double allowed = 0;
  for (int c = 0; c < dim + 2; ++c)
    if (doubt[c] > harmless * amount[c])
      allowed =
          std::max({allowed, doubt[c] > overdraft * amount[c] ? double(pieces_round_a_point) : 0,
                    amount[c] == 0         ? budget / overdraft
                    : doubt[c] > amount[c] ? overdraft * budget
                                           : budget});
  return allowed;
}
} // namespace

template <int dim>
bool FineRule<dim>::is_needed(const CellMap<dim> &map, const int face, const Encloser &enclose,
                              const State<dim> &widths)
{
  return rough_part<dim>(enclose(SubSimplex<dim>(face).box(map)), widths).entries !=
         State<dim>{}.entries;
}

template <int dim>
FineRule<dim>::FineRule(const CellMap<dim> &map, const int face,
                        const EnclosedFunction<dim> &function, const State<dim> &widths,
                        const double budget)
{
  static const std::array rules{simplex_rule(dim - 1, 1, 3), simplex_rule(dim, 1, 3)};
  static const std::array centres{simplex_rule(dim - 1, 1, 1), simplex_rule(dim, 1, 1)};
  const auto sample =
      [&](const SubSimplex<dim> &piece, const bernstein::Barycentric &at, const double weight)
  {
    const Position<dim> x = map.position(at);
    return Point{
        at, weight * piece.share * (face < 0 ? map.measure_at(at) : weight_at(map.symmetry, x)),
        function.value(x)};
  };
  Amount<dim> settled;
  const auto settle = [&](const SubSimplex<dim> &piece)
  {
    constexpr double small_share = 0.02;
    const bool is_plain = piece.share < small_share && map.is_uniform() &&
                          std::all_of(piece.range.begin(), piece.range.end(),
                                      [](const Enclosure &slot) { return slot.width() == 0; });
    for (const QuadraturePoint &point :
         is_plain ? centres[face < 0 ? 1 : 0] : rules[face < 0 ? 1 : 0])
    {
      points.push_back(
          sample(piece, piece.at([&](const int v) { return point.coordinates[v]; }), point.weight));
      settled.add(points.back().weight, points.back().value);
    }
  };

  std::vector<SubSimplex<dim>> pieces{SubSimplex<dim>(face)};
  std::vector<SubSimplex<dim>> rough;
  const double harmless = pieces[0].n_corners == 2 ? harmless_on_a_line : harmless_doubt;
  for (int round = 0;; ++round)
  {
    rough.clear();
    for (SubSimplex<dim> &piece : pieces)
    {
      piece.range = function.enclose(piece.box(map));
      if (rough_part<dim>(piece.range, widths).entries == State<dim>{}.entries)
        settle(piece);
      else
        rough.push_back(piece);
    }
    Amount<dim> amount = settled;
    doubt = {};
    for (const SubSimplex<dim> &piece : rough)
    {
      const Point centre = sample(piece, piece.at([&](int) { return 1. / piece.n_corners; }), 1);
      amount.add(centre.weight, centre.value);
      doubt += centre.weight * rough_part<dim>(piece.range, widths);
    }
    if (round == most_bisections * dim ||
        !(static_cast<double>(rough.size()) < allowance(doubt, amount, harmless, budget)))
      break;
    pieces.clear();
    for (const SubSimplex<dim> &piece : rough)
      for (const SubSimplex<dim> &half : piece.halves(map))
        pieces.push_back(half);
  }
  std::for_each(rough.begin(), rough.end(), settle);
}

template <int dim>
State<dim> FineRule<dim>::mean() const
{
  const Amount<dim> amount = amount_of(*this);
  return 1 / amount.measure * amount.total;
}

template <int dim>
bool FineRule<dim>::differs_from(const State<dim> &other_mean) const
{
  constexpr double noticeable = 2e-3;
  const Amount<dim> amount = amount_of(*this);
  for (int c = 0; c < dim + 2; ++c)
    if (std::abs(amount.total[c] - amount.measure * other_mean[c]) >
        noticeable * amount[c] + rounding_share * std::abs(amount.total[c]))
      return true;
  return false;
}

template <int dim>
std::vector<std::pair<State<dim>, double>> FineRule<dim>::distinct_values() const
{
  const double measure = amount_of(*this).measure;
  std::map<std::array<double, dim + 2>, double> shares;
  for (const Point &point : points)
    shares[point.value.entries] += point.weight / measure;
  std::vector<std::pair<State<dim>, double>> values;
  values.reserve(shares.size());
  for (const auto &[entries, share] : shares)
    values.emplace_back(State<dim>{entries}, share);
  return values;
}

template <int dim>
std::array<RecordOf<dim>, max_control_points>
FineRule<dim>::means(const Space<dim> &space, const Index cell, const JumpProjection jumps) const
{
  using Shares = std::array<double, max_control_points>;
  const int size = space.lattice.size;
  Shares lumped = space.lumped_measures(cell);
  const double fit = amount_of(*this).measure / std::accumulate(lumped.begin(), lumped.end(), 0.);
  Shares scales{};
  for (int i = 0; i < size; ++i)
  {
    lumped[i] *= fit;
    scales[i] = 1 / window(space.lattice[i], bernstein::lagrange_point(space.lattice, i), jumps);
  }
  std::vector<Shares> windows(points.size());
  for (std::size_t q = 0; q < points.size(); ++q)
    for (int i = 0; i < size; ++i)
      windows[q][i] = window(space.lattice[i], points[q].coordinates, jumps);

  // Sinkhorn's scaling brings each point's part of the cell close to its lumped measure.
  constexpr int n_scalings = 5;
  std::array<RecordOf<dim>, max_control_points> totals{};
  Shares measures{};
  for (int round = 0; round <= n_scalings; ++round)
  {
    measures = {};
    for (std::size_t q = 0; q < points.size(); ++q)
    {
      const double weight =
          points[q].weight /
          std::inner_product(scales.begin(), scales.begin() + size, windows[q].begin(), 0.);
      for (int i = 0; i < size; ++i)
        measures[i] += weight * scales[i] * windows[q][i];
      for (int i = 0; i < size && round == n_scalings; ++i)
        totals[i] += weight * scales[i] * windows[q][i] * to_record(points[q].value);
    }
    for (int i = 0; i < size; ++i)
      scales[i] *= lumped[i] / measures[i];
  }

  // Points that have still gathered too much hand the rest to the others.
  RecordOf<dim> pool{};
  double pool_measure = 0;
  for (int i = 0; i < size; ++i)
  {
    const double surplus = std::max(0., measures[i] - lumped[i]);
    pool += surplus / measures[i] * totals[i];
    pool_measure += surplus;
  }
  for (int i = 0; i < size; ++i)
    totals[i] = measures[i] >= lumped[i] || pool_measure == 0
                    ? totals[i] / measures[i]
                    : (totals[i] + (lumped[i] - measures[i]) / pool_measure * pool) / lumped[i];
  return totals;
}

RDMOOD_INSTANTIATE_DIMS(FineRule);
} // namespace rdmood
