#pragma once

#include <rdmood/steady/detail/blend.h>
#include <rdmood/steady/steady_residual.h>

namespace rdmood
{
/// The derivatives of the cells' steady residuals, at the base state and with a fixed
/// damping. The jump terms are linear, and all else is differenced.
template <int dim, int degree>
class CellJacobians
{
public:
  using AddBlock = typename SteadyResidual<dim>::AddBlock;
  using AddJump = typename SteadyResidual<dim>::AddJump;

  /// The jump terms see only the share `sight` of the other side. The rest acts as a viscosity.
  CellJacobians(const Residuals<dim, degree> &residuals, const Blend<dim, degree> &blend,
                const FieldOf<dim> &state, const FieldOf<dim> &scales, const double sight,
                const AddBlock &add_block, const AddJump &add_jump)
      : residuals(residuals), space(residuals.space), batches(residuals.batches), blend(blend),
        state(state), scales(scales), sight(sight), add_block(add_block), add_jump(add_jump)
  {
    for (int column = 0; column < size + n_beyond; ++column)
      units[column / n][column][column % n] = 1;
  }

  void add_batch(const Index batch, const typename Blend<dim, degree>::Damping &damping)
  {
    difference(batches.cells[batch], [&](const Values &own, Values &result)
               { blend.set(batch, own, state, damping, false, result); });
    add_straight_jumps(batch, 1. - damping.share);
    transpose();
    for (int lane = 0; lane < __builtin_popcount(batches.filled_lanes[batch]); ++lane)
      add_block(batch * lanes + lane, entries_of(lane), 1);
  }

  /// Those of the list of terms. The cells must have no point in common.
  void add_terms(const LaneIndices &chosen, const LaneMask mask, const Pack &share)
  {
    std::vector<std::pair<const ResidualTerm<dim> *, std::vector<Index>>> acting;
    for (const auto &entry : residuals.terms.entries())
      if (entry.term != residuals.curved_jump_term)
      {
        std::vector<Index> cells;
        std::copy_if(chosen.begin(), chosen.begin() + __builtin_popcount(mask),
                     std::back_inserter(cells),
                     [&](const Index cell) { return entry.acts_on[cell]; });
        if (!cells.empty())
          acting.emplace_back(entry.term.get(), std::move(cells));
      }
    CellBatch<dim, degree> cells;
    batches.collect(chosen, cells);
    const auto residual_of = [&](const Values &own, Values &result)
    {
      write(cells, own, nudged);
      for (const auto &[term, list] : acting)
        term->add_high_order(list, nudged, 1, sum, nullptr);
      take_sum(cells, result);
      if (none_of(share > 0.))
        return;
      Values convex;
      for (const auto &[term, list] : acting)
        term->add_convex(list, nudged, 1, sum);
      take_sum(cells, convex);
      for (int i = 0; i < size; ++i)
        result[i] += share * (convex[i] - result[i]);
    };
    if (acting.empty())
      std::fill(entries.begin(), entries.end(), 0);
    else
    {
      difference(cells, residual_of);
      transpose();
    }
    for (const LaneIndices &points : cells.points)
      for (const Index point : points)
        nudged[point] = state[point];
    for (int lane = 0; lane < __builtin_popcount(mask); ++lane)
    {
      add_curved_jumps(chosen[lane], 1 - share[lane], entries_of(lane));
      add_block(chosen[lane], entries_of(lane), 1);
    }
  }

private:
  using Values = Local<dim, degree>;
  static constexpr int n = dim + 2;
  static constexpr int size = n_control_points(dim, degree);
  static constexpr std::size_t per_cell = std::size_t(size) * n * size * n;
  /// The points beyond all faces that the jump terms may read.
  static constexpr int n_beyond =
      (dim + 1) * (std::tuple_size_v<decltype(FaceBatch<dim, degree>::first_row)> +
                   std::tuple_size_v<decltype(FaceBatch<dim, degree>::second_row)>);
  static constexpr int n_passes = (size + n_beyond + n - 1) / n;

  template <typename Residual>
  void difference(const CellBatch<dim, degree> &cells, const Residual &residual_of)
  {
    // Of a variable's size.
    constexpr double nudge = 1e-8;
    Values own;
    Values sizes;
    Values centre;
    batches.read(cells, state, own);
    batches.read(cells, scales, sizes);
    residual_of(own, centre);
    for (int j = 0; j < size; ++j)
      for (int b = 0; b < n; ++b)
      {
        Values &column = columns[j * n + b];
        const Pack value = own[j][b];
        own[j][b] += nudge * sizes[j][b];
        residual_of(own, column);
        const Pack inverse_step = 1. / (own[j][b] - value);
        own[j][b] = value;
        for (int i = 0; i < size; ++i)
          column[i] = inverse_step * (column[i] - centre[i]);
      }
  }

  double *entries_of(const int lane) { return &entries[lane * per_cell]; }

  void transpose()
  {
    double *next = entries.data();
    for (const Values &column : columns)
      for (const State<dim, Pack> &value : column)
      {
        to_records(value, [&](const int lane, const RecordOf<dim> &record)
                   { std::memcpy(next + lane * per_cell, &record, n * sizeof(double)); });
        next += n;
      }
  }

  static void write(const CellBatch<dim, degree> &cells, const Values &values, FieldOf<dim> &field)
  {
    for (int i = 0; i < size; ++i)
      to_records(values[i], [&](const int lane, const RecordOf<dim> &record)
                 { field[cells.points[i][lane]] = record; });
  }

  void take_sum(const CellBatch<dim, degree> &cells, Values &values)
  {
    batches.read(cells, sum, values);
    for (const LaneIndices &points : cells.points)
      for (const Index point : points)
        sum[point] = RecordOf<dim>{};
  }

  /// The kernel treats all variables alike, so each of them can stand for another point. The points
  /// are numbered anew for that: the cell's own, and then those beyond.
  void add_straight_jumps(const Index batch, const Pack &factor)
  {
    FaceBatches<dim, degree> faces = batches.faces[batch];
    std::array<LaneIndices, n_beyond> beyond;
    Index next = 0;
    const auto renumber = [&](LaneIndices &points)
    {
      beyond[next] = points;
      points.fill(size + next++);
    };
    for (FaceBatch<dim, degree> &face : faces)
    {
      face.other_slopes = Pack(sight) * face.other_slopes;
      face.measure *= factor;
      std::for_each(face.first_row.begin(), face.first_row.end(), renumber);
      std::for_each(face.second_row.begin(), face.second_row.end(), renumber);
    }
    std::array<Values, n_passes> weights{};
    for (int pass = 0; pass * n < (sight > 0 ? size + n_beyond : size); ++pass)
    {
      Values own{};
      for (int j = pass * n; j < std::min(size, pass * n + n); ++j)
        own[j][j % n] = 1.;
      residuals.jump.add(batches.cells[batch], faces, own, units[pass], residuals.base,
                         weights[pass]);
    }

    std::array<Block<dim>, lanes> blocks;
    for (int b = 0; b < n; ++b)
    {
      State<dim, Pack> unit{};
      unit[b] = 1.;
      if (residuals.slow_flow.is_on())
        unit = blend.slow_viscosity(batch)(unit);
      for (int j = 0; j < size; ++j)
        for (int i = 0; i < size; ++i)
          columns[j * n + b][i] += weights[j / n][i][j % n] * unit;
      to_records(unit, [&](const int lane, const RecordOf<dim> &record)
                 { blocks[lane].columns[b] = record; });
    }
    for (int lane = 0; sight > 0 && lane < __builtin_popcount(batches.filled_lanes[batch]); ++lane)
      for (int j = size; j < size + n_beyond; ++j)
      {
        std::array<double, size> column;
        for (int i = 0; i < size; ++i)
          column[i] = weights[j / n][i][j % n][lane];
        add_jump(batch * lanes + lane, beyond[j - size][lane], column.data(), blocks[lane]);
      }
  }

  void add_curved_jumps(const Index cell, const double factor, double *own) const
  {
    const auto add_face = [&](const typename CurvedJumps<dim, degree>::Derivatives &face)
    {
      Block<dim> block = Block<dim>::identity();
      for (auto &column : block.columns)
      {
        if (residuals.slow_flow.is_on())
          column = to_record(residuals.slow_flow.viscosity(face.flow)(to_vector<n>(column)));
        column *= factor;
      }
      if (face.is_axis)
        block.columns[dim] = RecordOf<dim>{};
      for (int b = 0; b < n; ++b)
        for (int a = 0; a < n; ++a)
          if (const double entry = block.columns[b][a]; entry != 0)
            for (int j = 0; j < size; ++j)
              for (int i = 0; i < size; ++i)
                own[((j * n + b) * size + i) * n + a] += entry * face.by_own[j][i];
      Block<dim> seen{};
      seen.add(sight, block);
      for (int j = 0; sight > 0 && !face.is_axis && j < size; ++j)
        add_jump(cell, face.other[j], face.by_other[j].data(), seen);
    };
    residuals.curved_jumps.differentiate(cell, residuals.base, add_face);
  }

  const Residuals<dim, degree> &residuals;
  const Space<dim> &space;
  const Batches<dim, degree> &batches;
  const Blend<dim, degree> &blend;
  const FieldOf<dim> &state;
  const FieldOf<dim> &scales;
  double sight;
  const AddBlock &add_block;
  const AddJump &add_jump;

  /// Between the calls, the state and zeros.
  FieldOf<dim> nudged = state;
  FieldOf<dim> sum = space.make_field();
  std::vector<FieldOf<dim>> units =
      std::vector<FieldOf<dim>>(n_passes, FieldOf<dim>(size + n_beyond, RecordOf<dim>{}));
  /// By point and variable, for all lanes; and the same lane by lane.
  std::vector<Values> columns = std::vector<Values>(size * n);
  std::vector<double> entries = std::vector<double>(per_cell * lanes);
};
} // namespace rdmood
