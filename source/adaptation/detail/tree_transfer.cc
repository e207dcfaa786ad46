#include <rdmood/adaptation/detail/halving.h>
#include <rdmood/adaptation/detail/tree_transfer.h>
#include <rdmood/base/detail/rounding.h>
#include <rdmood/space/detail/cell_average.h>

#include <utility>

namespace rdmood
{
namespace
{
/// The totals of some control values, and their measure.
template <int dim>
struct Content
{
  void add(const double weight, const RecordOf<dim> &value)
  {
    total += weight * value;
    measure += weight;
  }

  RecordOf<dim> total{};
  double measure = 0;
};

struct Leaf
{
  TreeName name;
  Index cell;
};

template <int dim>
class TreeTransfer
{
public:
  using Values = typename Halving<dim>::Values;

  TreeTransfer(const Bisection<dim> &bisection, const Space<dim> &from, const FieldOf<dim> &state,
               const Space<dim> &to, const Gas<dim> &gas)
      : bisection(bisection), from(from), state(state), to(to), gas(gas), size(to.lattice.size),
        halving(to.lattice), new_leaves(leaves_of(to.mesh)), changed(to.mesh.n_owned, no_index)
  {
    fetch_old_leaves();
    sort_by_name(old_leaves, bisection.n_roots());
    sort_by_name(new_leaves, bisection.n_roots());
    kept.resize(to.mesh.n_owned);
  }

  FieldOf<dim> run()
  {
    Leaves old{old_leaves.data(), old_leaves.data()};
    for (Leaves now{new_leaves.data(), new_leaves.data()};
         now.second != new_leaves.data() + new_leaves.size();)
    {
      const Index root = now.second->name.root;
      move_to_root(now, new_leaves, root);
      move_to_root(old, old_leaves, root);
      walk(bisection.root(root), old, now);
    }
    settle_strays();
    return average_over_cells(to,
                              [&](const Index cell)
                              {
                                Values values;
                                if (changed[cell] == no_index)
                                  read(kept[cell], values);
                                else
                                  std::copy_n(&results[changed[cell]], size, values.begin());
                                return values;
                              });
  }

private:
  using Cell = TreeCell<dim>;
  using Leaves = std::pair<const Leaf *, const Leaf *>;

  std::vector<Leaf> leaves_of(const DistributedMesh<dim> &mesh) const
  {
    std::vector<Leaf> leaves(mesh.n_owned);
    for (Index cell = 0; cell < mesh.n_owned; ++cell)
      leaves[cell] = {bisection.name_of(mesh.cells[cell]), cell};
    return leaves;
  }

  static void move_to_root(Leaves &leaves, const std::vector<Leaf> &all, const Index root)
  {
    for (leaves.first = leaves.second; leaves.first->name.root != root;)
      ++leaves.first;
    for (leaves.second = leaves.first;
         leaves.second != all.data() + all.size() && leaves.second->name.root == root;)
      ++leaves.second;
  }

  /// A rank gets the old leaves of each tree in which it has new ones. Those of other ranks are
  /// numbered after its own.
  void fetch_old_leaves()
  {
    const Communicator &communicator = to.communicator;
    std::vector<std::array<int, 2>> takers(bisection.n_roots(), {-communicator.size(), -1});
    for (const Leaf &leaf : new_leaves)
      takers[leaf.name.root] = {-communicator.rank(), communicator.rank()};
    MPI_Allreduce(MPI_IN_PLACE, takers.data(), static_cast<int>(2 * takers.size()), MPI_INT,
                  MPI_MAX, communicator.handle());

    std::vector<std::vector<TreeName>> names(communicator.size());
    std::vector<std::vector<RecordOf<dim>>> values(communicator.size());
    std::vector<std::vector<Content<dim>>> contents(communicator.size());
    old_leaves = leaves_of(from.mesh);
    for (const Leaf &leaf : old_leaves)
      for (int rank = -takers[leaf.name.root][0]; rank <= takers[leaf.name.root][1]; ++rank)
        if (rank != communicator.rank())
        {
          names[rank].push_back(leaf.name);
          contents[rank].push_back(old_content(leaf.cell));
          for (int i = 0; i < size; ++i)
            values[rank].push_back(state[from.points(leaf.cell)[i]]);
        }
    for (const auto &part : communicator.all_to_all(names))
      for (const TreeName &name : part)
        old_leaves.push_back({name, static_cast<Index>(old_leaves.size())});
    for (const auto &part : communicator.all_to_all(values))
      fetched_values.insert(fetched_values.end(), part.begin(), part.end());
    for (const auto &part : communicator.all_to_all(contents))
      fetched_contents.insert(fetched_contents.end(), part.begin(), part.end());
  }

  void read(const Index old, Values &values) const
  {
    for (int i = 0; i < size; ++i)
      values[i] = old < from.mesh.n_owned
                      ? state[from.points(old)[i]]
                      : fetched_values[std::size_t(old - from.mesh.n_owned) * size + i];
  }

  static Content<dim> content(const Space<dim> &space, const Index cell, const Values &values)
  {
    const auto lumped = space.lumped_measures(cell);
    Content<dim> sum;
    for (int i = 0; i < space.lattice.size; ++i)
      sum.add(lumped[i], values[i]);
    return sum;
  }

  Content<dim> old_content(const Index old) const
  {
    if (old >= from.mesh.n_owned)
      return fetched_contents[old - from.mesh.n_owned];
    Values values;
    read(old, values);
    return content(from, old, values);
  }

  /// Both lists lie within the cell. Only the old one is sure to fill it.
  void walk(const Cell &cell, const Leaves &old, const Leaves &now)
  {
    if (now.first == now.second)
      return;
    const bool is_old_leaf = old.first->name.path == cell.path;
    const bool is_new_leaf = now.first->name.path == cell.path;
    if (is_old_leaf && is_new_leaf)
      kept[now.first->cell] = old.first->cell;
    else if (is_old_leaf)
    {
      Values values;
      read(old.first->cell, values);
      refine(cell, values,
             bisection.is_curved(cell.root) ? old_content(old.first->cell).total : RecordOf<dim>{},
             now);
    }
    else if (is_new_leaf)
      coarsen(cell, old, now.first->cell);
    else
    {
      const auto edge = bisection.next_edge(cell);
      const auto old_halves = halve_by_name(old.first, old.second, cell.depth());
      const auto new_halves = halve_by_name(now.first, now.second, cell.depth());
      for (int side = 0; side < 2; ++side)
        walk(bisection.half(cell, edge, side), old_halves[side], new_halves[side]);
    }
  }

  /// Each half answers for half of the totals.
  void refine(const Cell &cell, const Values &values, const RecordOf<dim> &total, const Leaves &now)
  {
    if (now.first == now.second)
      return;
    if (now.first->name.path == cell.path)
      return store(cell, now.first->cell, values, total);
    const auto edge = bisection.next_edge(cell);
    const auto halves = halve_by_name(now.first, now.second, cell.depth());
    for (int side = 0; side < 2; ++side)
    {
      Values half;
      halving.to_half(values, edge, side, half);
      refine(bisection.half(cell, edge, side), half, 0.5 * total, halves[side]);
    }
  }

  void fit(const Cell &cell, const Leaves &old, Values &values) const
  {
    if (old.first->name.path == cell.path)
      return read(old.first->cell, values);
    const auto edge = bisection.next_edge(cell);
    const auto lists = halve_by_name(old.first, old.second, cell.depth());
    std::array<Values, 2> halves;
    for (int side = 0; side < 2; ++side)
      fit(bisection.half(cell, edge, side), lists[side], halves[side]);
    halving.to_whole(halves, edge, values);
  }

  /// The least density and pressure.
  std::array<double, 2> least_of(const RecordOf<dim> *values, std::array<double, 2> least) const
  {
    for (int i = 0; i < size; ++i)
      least = {std::min(least[0], values[i][0]),
               std::min(least[1], gas.primitives(to_vector<dim + 2>(values[i]))[dim + 1])};
    return least;
  }

  bool keeps_half(const RecordOf<dim> *values, const std::array<double, 2> &before) const
  {
    const auto now = least_of(values, before);
    return now[0] > 0.5 * before[0] && now[1] > 0.5 * before[1];
  }

  /// The fit gets the true mean, which its weights miss round an axis. It is drawn towards that
  /// mean if it would halve the least density or pressure.
  void coarsen(const Cell &cell, const Leaves &old, const Index target)
  {
    Content<dim> before;
    std::array<double, 2> least{HUGE_VAL, HUGE_VAL};
    Values values;
    for (const Leaf *leaf = old.first; leaf != old.second; ++leaf)
    {
      const Content<dim> part = old_content(leaf->cell);
      before = {before.total + part.total, before.measure + part.measure};
      read(leaf->cell, values);
      least = least_of(values.data(), least);
    }
    Values best;
    fit(cell, old, best);
    const Content<dim> after = content(to, target, best);
    const RecordOf<dim> mean = before.total / before.measure;
    for (const double share : {1., 0.5, 0.25, 0.})
    {
      for (int i = 0; i < size; ++i)
        values[i] = mean + share * (best[i] - after.total / after.measure);
      if (keeps_half(values.data(), least))
        break;
    }
    store(cell, target, values, before.total);
  }

  void store(const Cell &cell, const Index target, const Values &values, const RecordOf<dim> &total)
  {
    changed[target] = results.size();
    results.insert(results.end(), values.begin(), values.begin() + size);
    if (!bisection.is_curved(cell.root))
      return;
    const Content<dim> now = content(to, target, values);
    lost += total - now.total;
    RecordOf<dim> spread{};
    for (int i = 0; i < size; ++i)
      spread = larger(spread, larger(values[i] - values[0], values[0] - values[i]));
    const double speed = std::sqrt(values[0][dim + 1] / values[0][0]);
    for (int c = 0; c < dim + 2; ++c)
      spread[c] += rounding_share * values[0][0] * (c == 0 ? 1 : c <= dim ? speed : speed * speed);
    strays.push_back({changed[target], spread, now.measure});
  }

  /// In a curved root, a half's straight edges stray from its parent's, so totals move between
  /// families. The little that does not cancel goes back to where the flow varies.
  void settle_strays()
  {
    const Communicator &communicator = to.communicator;
    const auto summed = [&](const RecordOf<dim> &own)
    {
      State<dim> sum = to_vector<dim + 2>(own);
      communicator.reduce(sum.entries.data(), dim + 2, MPI_SUM);
      return sum;
    };
    const State<dim> missing = summed(lost);
    while (communicator.max(static_cast<double>(strays.size())) > 0)
    {
      RecordOf<dim> own_room{};
      for (const Stray &stray : strays)
        own_room += stray.measure * stray.spread;
      RecordOf<dim> share = to_record(summed(own_room));
      for (int c = 0; c < dim + 2; ++c)
        share[c] = missing[c] / share[c];
      const auto cannot_take = [&](const Stray &stray)
      {
        Values values;
        for (int i = 0; i < size; ++i)
          values[i] = results[stray.first + i] + share * stray.spread;
        return !keeps_half(values.data(), least_of(&results[stray.first], {HUGE_VAL, HUGE_VAL}));
      };
      const std::size_t count = strays.size();
      strays.erase(std::remove_if(strays.begin(), strays.end(), cannot_take), strays.end());
      if (communicator.max(static_cast<double>(count - strays.size())) > 0)
        continue;
      for (const Stray &stray : std::exchange(strays, {}))
        for (int i = 0; i < size; ++i)
          results[stray.first + i] += share * stray.spread;
    }
  }

  const Bisection<dim> &bisection;
  const Space<dim> &from;
  const FieldOf<dim> &state;
  const Space<dim> &to;
  const Gas<dim> &gas;
  int size;
  Halving<dim> halving;
  std::vector<Leaf> old_leaves;
  std::vector<Leaf> new_leaves;
  std::vector<RecordOf<dim>> fetched_values;
  std::vector<Content<dim>> fetched_contents;

  /// For each new cell: where its values are among the results, or else the old cell that it is.
  std::vector<Index> changed;
  std::vector<Index> kept;
  std::vector<RecordOf<dim>> results;

  struct Stray
  {
    Index first;
    RecordOf<dim> spread;
    double measure;
  };
  std::vector<Stray> strays;
  RecordOf<dim> lost{};
};
} // namespace

template <int dim>
FieldOf<dim> transfer_in_trees(const Bisection<dim> &bisection, const Space<dim> &from,
                               const FieldOf<dim> &state, const Space<dim> &to, const Gas<dim> &gas)
{
  return TreeTransfer<dim>(bisection, from, state, to, gas).run();
}

RDMOOD_INSTANTIATE_FUNCTION(transfer_in_trees);
} // namespace rdmood
