#include <rdmood/base/instantiate.h>
#include <rdmood/steady/detail/block_factors.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace rdmood
{
template <int dim>
BlockFactors<dim>::BlockFactors(const Couplings &couplings, std::vector<Index> order,
                                const std::vector<Fill> &fills)
    : order(std::move(order)), places(this->order.size()), lower{0}, upper{0},
      is_clear(places.size(), true), work(places.size())
{
  for (Index place = 0; place < places.size(); ++place)
    places[this->order[place]] = place;

  constexpr Fill absent = std::numeric_limits<Fill>::max();
  std::vector<Index> below;
  std::vector<Index> beyond;
  std::vector<Fill> fills_beyond;
  std::vector<Index> row;
  std::vector<Fill> fills_in_row(places.size(), absent);
  for (Index place = 0; place < places.size(); ++place)
  {
    const auto include = [&](const Index column, const int fill)
    {
      if (fills_in_row[column] == absent)
        row.push_back(column);
      fills_in_row[column] = std::min<int>(fills_in_row[column], fill);
    };
    row.clear();
    for (const Index other : couplings[this->order[place]])
      include(places[other], 0);
    const int most = fills[this->order[place]];
    for (int fill = 0; fill < most; ++fill)
      for (std::size_t i = 0; i < row.size(); ++i)
        if (const Index pivot = row[i]; pivot < place && fills_in_row[pivot] == fill)
          for (std::size_t e = upper[pivot]; e < upper[pivot + 1]; ++e)
            if (fill + fills_beyond[e] < most)
              include(beyond[e], fill + fills_beyond[e] + 1);

    std::sort(row.begin(), row.end());
    for (const Index column : row)
    {
      (column <= place ? below : beyond).push_back(column);
      if (const Fill fill = std::exchange(fills_in_row[column], absent); column > place)
        fills_beyond.push_back(fill);
    }
    lower.push_back(below.size());
    upper.push_back(beyond.size());
  }
  for (std::size_t &start : upper)
    start += below.size();
  columns.reserve(below.size() + beyond.size());
  for (std::vector<Index> *part : {&below, &beyond})
    for (const Index column : std::exchange(*part, {}))
      columns.push_back(column);
  blocks.resize(columns.size() + 1);
}

template <int dim>
void BlockFactors<dim>::clear_row(const Index place)
{
  for (const auto *starts : {&lower, &upper})
    std::fill(&blocks[(*starts)[place]], &blocks[(*starts)[place + 1]], StoredBlock<dim>{});
  is_clear[place] = true;
}

template <int dim>
void BlockFactors<dim>::factorise()
{
  // The row at hand, in double precision, and where each column lies in it.
  std::vector<Block<dim>> row;
  std::vector<Index> slots(order.size(), no_index);
  for (Index place = 0; place < order.size(); ++place)
  {
    const auto for_entries = [&](const auto &visit)
    {
      for (const auto *starts : {&lower, &upper})
        for (std::size_t e = (*starts)[place]; e < (*starts)[place + 1]; ++e)
          visit(e);
    };
    row.clear();
    for_entries(
        [&](const std::size_t e)
        {
          slots[columns[e]] = row.size();
          row.emplace_back(blocks[e]);
        });

    // The upper factor has ones on its diagonal, in whose place the pivots' inverses stand.
    for (std::size_t e = lower[place]; e + 1 < lower[place + 1]; ++e)
    {
      const Block<dim> left = row[slots[columns[e]]];
      for (std::size_t f = upper[columns[e]]; f < upper[columns[e] + 1]; ++f)
        if (const Index slot = slots[columns[f]]; slot != no_index)
          row[slot].add(-1, left * Block<dim>(blocks[f]));
    }
    const Block<dim> inverse = row[slots[place]].inverse();
    for_entries(
        [&](const std::size_t e)
        {
          const Block<dim> &entry = row[std::exchange(slots[columns[e]], no_index)];
          (columns[e] < place    ? entry
           : columns[e] == place ? inverse
                                 : inverse * entry)
              .store(blocks[e]);
        });
  }
}

template <int dim>
void BlockFactors<dim>::solve(FieldOf<dim> &field)
{
  // Neither the blocks backwards nor the field out of order are foreseen by the processor.
  constexpr std::size_t blocks_ahead = 32;
  constexpr std::size_t rows_ahead = 8;
  const StoredBlock<dim> *const all = blocks.data();
  const Index *const others = columns.data();
  RecordOf<dim> *const x = work.data();
  for (Index place = 0; place < order.size(); ++place)
  {
    RecordOf<dim> sum = field[order[place]];
    __builtin_prefetch(&field[order[std::min<std::size_t>(place + rows_ahead, order.size() - 1)]]);
    for (std::size_t e = lower[place], end = lower[place + 1] - 1; e < end; ++e)
    {
      __builtin_prefetch(all + std::min(e + blocks_ahead, columns.size()));
      sum -= Block<dim>(all[e]) * x[others[e]];
    }
    x[place] = Block<dim>(all[lower[place + 1] - 1]) * sum;
  }

  RecordOf<dim> used{};
  for (int c = 0; c < dim + 2; ++c)
    used[c] = 1;
  for (Index place = order.size(); place-- > 0;)
  {
    RecordOf<dim> sum = x[place];
    for (std::size_t e = upper[place + 1], first = upper[place]; e-- > first;)
    {
      __builtin_prefetch(all + e - std::min(e, blocks_ahead));
      sum -= Block<dim>(all[e]) * x[others[e]];
    }
    x[place] = sum;
    field[order[place]] = used * sum;
  }
}

RDMOOD_INSTANTIATE_DIMS(BlockFactors);
} // namespace rdmood
