#include <rdmood/base/instantiate.h>
#include <rdmood/steady/detail/block_factors.h>
#include <rdmood/steady/detail/elimination_order.h>

#include <algorithm>
#include <cstring>
#include <numeric>
#include <utility>

namespace rdmood
{
namespace
{
/// The columns of a block in double precision. Slots beyond its size hold any finite number.
template <int dim>
struct Columns
{
  static constexpr int n = dim + 2;
  using Column = RecordOf<dim>;
  using Block = typename BlockFactors<dim>::Block;

  Columns() = default;
  /// It may read the start of the next block.
  RDMOOD_INLINE explicit Columns(const Block &block)
  {
    using Four = float __attribute__((vector_size(4 * sizeof(float))));
    using Eight = float __attribute__((vector_size(8 * sizeof(float))));
    for (int c = 0; c < n; ++c)
    {
      std::conditional_t<dim == 3, Eight, Four> numbers;
      std::memcpy(&numbers, block.data() + n * c, sizeof(numbers));
      const auto wide =
          __builtin_convertvector(numbers, std::conditional_t<dim == 3, RecordPair, Record>);
      std::memcpy(static_cast<void *>(&entries[c]), &wide, sizeof(wide));
    }
  }

  RDMOOD_INLINE Column operator*(const Column &x) const
  {
    Column even = x[0] * entries[0];
    Column odd = x[1] * entries[1];
    for (int c = 2; c < n; ++c)
      (c % 2 == 0 ? even : odd) += x[c] * entries[c];
    return even + odd;
  }

  RDMOOD_INLINE Columns operator*(const Columns &right) const
  {
    Columns product;
    for (int c = 0; c < n; ++c)
      product.entries[c] = *this * right.entries[c];
    return product;
  }

  RDMOOD_INLINE void store(Block &block) const
  {
    for (int c = 0; c < n; ++c)
      for (int r = 0; r < n; ++r)
        block[n * c + r] = static_cast<float>(entries[c][r]);
  }

  /// By operations on the columns, with pivoting.
  Columns inverse() const
  {
    Columns rest = *this;
    Columns result{};
    for (int c = 0; c < n; ++c)
      result.entries[c][c] = 1;
    for (int r = 0; r < n; ++r)
    {
      int pivot = r;
      for (int c = r + 1; c < n; ++c)
        if (std::abs(rest.entries[c][r]) > std::abs(rest.entries[pivot][r]))
          pivot = c;
      const double factor = 1 / rest.entries[pivot][r];
      for (Columns *matrix : {&rest, &result})
      {
        std::swap(matrix->entries[r], matrix->entries[pivot]);
        matrix->entries[r] *= factor;
      }
      for (int c = 0; c < n; ++c)
        if (const double share = rest.entries[c][r]; c != r)
        {
          rest.entries[c] -= share * rest.entries[r];
          result.entries[c] -= share * result.entries[r];
        }
    }
    return result;
  }

  double squares() const
  {
    Column sum{};
    for (const Column &column : entries)
      sum += column * column;
    const Vector<n> rows = to_vector<n>(sum);
    return std::accumulate(rows.entries.begin(), rows.entries.end(), 0.);
  }

  std::array<Column, n> entries;
};
} // namespace

template <int dim>
BlockFactors<dim>::BlockFactors(const Graph &neighbours, std::vector<Index> order)
    : order(std::move(order)), places(this->order.size()), work(this->order.size())
{
  for (Index place = 0; place < places.size(); ++place)
    places[this->order[place]] = place;
  for (auto *starts : {&lower, &upper})
  {
    for (Index place = 0; place < places.size(); ++place)
    {
      starts->push_back(columns.size());
      for (const Index other : neighbours[this->order[place]])
        if ((places[other] <= place) == (starts == &lower))
          columns.push_back(places[other]);
      std::sort(columns.begin() + starts->back(), columns.end());
    }
    starts->push_back(columns.size());
  }
  columns.shrink_to_fit();
  blocks.assign(columns.size() + 1, Block{});
}

template <int dim>
auto BlockFactors<dim>::at(const Index row, const Index column) -> Block &
{
  const Index wanted = places[column];
  std::size_t entry = (wanted <= places[row] ? lower : upper)[places[row]];
  while (columns[entry] != wanted)
    ++entry;
  return blocks[entry];
}

template <int dim>
BlockFactors<dim> BlockFactors<dim>::reordered()
{
  Graph neighbours(order.size());
  std::vector<std::vector<float>> couplings(order.size());
  for (Index point = 0; point < order.size(); ++point)
  {
    const Columns<dim> inverse = Columns<dim>(at(point, point)).inverse();
    for_row(point,
            [&](const Index other, const Block &block)
            {
              neighbours[point].push_back(other);
              couplings[point].push_back((inverse * Columns<dim>(block)).squares());
            });
  }
  BlockFactors result(neighbours, least_discarding_order(neighbours, couplings));
  for (const Index point : result.order)
    for_row(point, [&](const Index other, const Block &block) { result.at(point, other) = block; });
  return result;
}

template <int dim>
void BlockFactors<dim>::factorise()
{
  // The row at hand, in double precision, and where each column lies in it.
  std::vector<Columns<dim>> row;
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
      const Columns<dim> left = row[slots[columns[e]]];
      for (std::size_t f = upper[columns[e]]; f < upper[columns[e] + 1]; ++f)
        if (const Index slot = slots[columns[f]]; slot != no_index)
        {
          const Columns<dim> product = left * Columns<dim>(blocks[f]);
          for (int c = 0; c < n; ++c)
            row[slot].entries[c] -= product.entries[c];
        }
    }
    const Columns<dim> inverse = row[slots[place]].inverse();
    for_entries(
        [&](const std::size_t e)
        {
          const Columns<dim> &entry = row[std::exchange(slots[columns[e]], no_index)];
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
  const Block *const all = blocks.data();
  const Index *const others = columns.data();
  RecordOf<dim> *const x = work.data();
  for (Index place = 0; place < order.size(); ++place)
  {
    RecordOf<dim> sum = field[order[place]];
    __builtin_prefetch(&field[order[std::min<std::size_t>(place + rows_ahead, order.size() - 1)]]);
    for (std::size_t e = lower[place], end = lower[place + 1] - 1; e < end; ++e)
    {
      __builtin_prefetch(all + std::min(e + blocks_ahead, columns.size()));
      sum -= Columns<dim>(all[e]) * x[others[e]];
    }
    x[place] = Columns<dim>(all[lower[place + 1] - 1]) * sum;
  }

  RecordOf<dim> used{};
  for (int c = 0; c < n; ++c)
    used[c] = 1;
  for (Index place = order.size(); place-- > 0;)
  {
    RecordOf<dim> sum = x[place];
    for (std::size_t e = upper[place + 1], first = upper[place]; e-- > first;)
    {
      __builtin_prefetch(all + e - std::min(e, blocks_ahead));
      sum -= Columns<dim>(all[e]) * x[others[e]];
    }
    x[place] = sum;
    field[order[place]] = used * sum;
  }
}

RDMOOD_INSTANTIATE_DIMS(BlockFactors);
} // namespace rdmood
