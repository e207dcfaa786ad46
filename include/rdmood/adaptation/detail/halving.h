#pragma once

#include <rdmood/base/record.h>
#include <rdmood/element/bernstein.h>

namespace rdmood
{
/// Takes a cell's control values to its halves and back.
template <int dim>
class Halving
{
public:
  using Values = std::array<RecordOf<dim>, n_control_points(dim, max_degree)>;
  using Edge = std::array<int, 2>;

  explicit Halving(const Lattice &lattice) : size(lattice.size), tables(2 * (dim + 1) * (dim + 1))
  {
    const Table mass = bernstein::mass(dim, lattice.degree, lattice.degree);
    const Table half_inverse = 0.5 * inverse(mass);
    for (int kept = 0; kept <= dim; ++kept)
      for (int lost = 0; lost <= dim; ++lost)
        if (kept != lost)
        {
          const Table &down = tables[place(kept, lost)] = de_casteljau(lattice, kept, lost);
          tables[place(kept, lost) + 1] = half_inverse * transposed(down) * mass;
        }
  }

  /// The same polynomial. Each value is a mean of the old ones.
  void to_half(const Values &whole, const Edge &edge, const int side, Values &half) const
  {
    std::fill_n(half.begin(), size, whole[0]);
    add(tables[place(edge[side], edge[1 - side])], whole, whole[0], half);
  }

  /// The L2 projection.
  void to_whole(const std::array<Values, 2> &halves, const Edge &edge, Values &whole) const
  {
    std::fill_n(whole.begin(), size, halves[0][0]);
    for (int side = 0; side < 2; ++side)
      add(tables[place(edge[side], edge[1 - side]) + 1], halves[side], halves[0][0], whole);
  }

private:
  static int place(const int kept, const int lost) { return 2 * (kept * (dim + 1) + lost); }

  static Table de_casteljau(const Lattice &lattice, const int kept, const int lost)
  {
    Table table{lattice.size, lattice.size};
    for (int i = 0; i < lattice.size; ++i)
      for (int moved = 0, power = lattice[i][lost]; moved <= power; ++moved)
      {
        Exponents source = lattice[i];
        source[kept] += moved;
        source[lost] -= moved;
        table(i, lattice.find(source)) =
            bernstein::multinomial({moved, power - moved}) / (1 << power);
      }
    return table;
  }

  /// Relative to one value, a constant is reproduced exactly.
  void add(const Table &table, const Values &values, const RecordOf<dim> &origin,
           Values &sums) const
  {
    for (int j = 0; j < size; ++j)
    {
      const RecordOf<dim> change = values[j] - origin;
      for (int i = 0; i < size; ++i)
        sums[i] += table(i, j) * change;
    }
  }

  int size;
  std::vector<Table> tables;
};
} // namespace rdmood
