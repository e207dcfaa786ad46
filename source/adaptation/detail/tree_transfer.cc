#include <rdmood/adaptation/detail/strays.h>
#include <rdmood/adaptation/detail/tree_transfer.h>
#include <rdmood/space/detail/cell_average.h>

namespace rdmood
{
namespace
{
/// The totals of some control values, and their measure.
template <int dim>
struct Content
{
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
        halving(to.lattice), strays(to, gas), new_leaves(leaves_of(to.mesh)),
        changed(to.mesh.n_owned, no_index), kept(to.mesh.n_owned)
  {
    fetch_old_leaves();
    sort_by_name(old_leaves, bisection.n_roots());
    sort_by_name(new_leaves, bisection.n_roots());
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
    strays.settle(results);
    return average_over_cells(to,
                              [&](const Index cell)
                              {
                                Values values;
                                if (changed[cell] == no_index)
                                  read(kept[cell], flow, values);
                                else
                                  std::copy_n(&results[changed[cell]], size, values.begin());
                                return values;
                              });
  }

private:
  using Cell = TreeCell<dim>;
  using Leaves = std::pair<const Leaf *, const Leaf *>;

  /// In a curved root, the position is transferred along with the flow.
  enum Quantity
  {
    flow,
    place
  };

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
          for (const Quantity quantity : {flow, place})
          {
            Values own;
            read(leaf.cell, quantity, own);
            values[rank].insert(values[rank].end(), own.begin(), own.begin() + size);
          }
        }
    for (const auto &part : communicator.all_to_all(names))
      for (const TreeName &name : part)
        old_leaves.push_back({name, static_cast<Index>(old_leaves.size())});
    for (const auto &part : communicator.all_to_all(values))
      fetched_values.insert(fetched_values.end(), part.begin(), part.end());
    for (const auto &part : communicator.all_to_all(contents))
      fetched_contents.insert(fetched_contents.end(), part.begin(), part.end());
  }

  void read(const Index old, const Quantity quantity, Values &values) const
  {
    if (old >= from.mesh.n_owned)
      std::copy_n(&fetched_values[(2UL * (old - from.mesh.n_owned) + quantity) * size], size,
                  values.begin());
    else if (quantity == place)
      values = strays.places(from, old);
    else
      for (int i = 0; i < size; ++i)
        values[i] = state[from.points(old)[i]];
  }

  static Content<dim> content(const Space<dim> &space, const Index cell, const Values &values)
  {
    const auto lumped = space.lumped_measures(cell);
    Content<dim> sum;
    for (int i = 0; i < space.lattice.size; ++i)
      sum = {sum.total + lumped[i] * values[i], sum.measure + lumped[i]};
    return sum;
  }

  Content<dim> old_content(const Index old) const
  {
    if (old >= from.mesh.n_owned)
      return fetched_contents[old - from.mesh.n_owned];
    Values values;
    read(old, flow, values);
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
      std::array<Values, 2> values;
      read(old.first->cell, flow, values[flow]);
      RecordOf<dim> total{};
      if (bisection.is_curved(cell.root))
      {
        read(old.first->cell, place, values[place]);
        total = old_content(old.first->cell).total;
      }
      refine(cell, values, total, now);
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
  void refine(const Cell &cell, std::array<Values, 2> &values, const RecordOf<dim> &total,
              const Leaves &now)
  {
    const bool has_strays = !bisection.is_nested(cell.root);
    if (now.first == now.second)
      return;
    if (now.first->name.path == cell.path)
    {
      if (has_strays)
        strays.move(values[place], strays.places(to, now.first->cell), values[flow]);
      return store(cell, now.first->cell, values[flow], total);
    }
    const auto edge = bisection.next_edge(cell);
    const auto halves = halve_by_name(now.first, now.second, cell.depth());
    for (int side = 0; side < 2; ++side)
    {
      std::array<Values, 2> half;
      halving.to_half(values[flow], edge, side, half[flow]);
      if (has_strays)
        halving.to_half(values[place], edge, side, half[place]);
      refine(bisection.half(cell, edge, side), half, 0.5 * total, halves[side]);
    }
  }

  /// With `places`, the old leaves are first moved onto their parts of those.
  void fit(const Cell &cell, const Leaves &old, const Values *places, Values &values) const
  {
    if (old.first->name.path == cell.path)
    {
      read(old.first->cell, flow, values);
      if (Values own; places != nullptr)
      {
        read(old.first->cell, place, own);
        strays.move(own, *places, values);
      }
      return;
    }
    const auto edge = bisection.next_edge(cell);
    const auto lists = halve_by_name(old.first, old.second, cell.depth());
    std::array<Values, 2> halves;
    for (int side = 0; side < 2; ++side)
    {
      Values part;
      if (places != nullptr)
        halving.to_half(*places, edge, side, part);
      fit(bisection.half(cell, edge, side), lists[side], places ? &part : nullptr, halves[side]);
    }
    halving.to_whole(halves, edge, values);
  }

  /// The fit is drawn towards the mean if it would halve the least density or pressure.
  void coarsen(const Cell &cell, const Leaves &old, const Index target)
  {
    Content<dim> before;
    LeastValues<dim> least;
    Values values;
    for (const Leaf *leaf = old.first; leaf != old.second; ++leaf)
    {
      const Content<dim> part = old_content(leaf->cell);
      before = {before.total + part.total, before.measure + part.measure};
      read(leaf->cell, flow, values);
      least.include(values.data(), size, gas);
    }
    const RecordOf<dim> mean = before.total / before.measure;

    // Round an axis or a curve, the fit's weights miss the mean.
    Values best;
    const bool is_nested = bisection.is_nested(cell.root);
    fit(cell, old, is_nested ? nullptr : &(values = strays.places(to, target)), best);
    const Content<dim> after = content(to, target, best);
    const RecordOf<dim> own_mean = is_nested ? after.total / after.measure : mean;
    for (const double share : {1., 0.5, 0.25, 0.})
    {
      for (int i = 0; i < size; ++i)
        values[i] = mean + share * (best[i] - own_mean);
      if (least.allow(values.data(), size, gas))
        break;
    }
    store(cell, target, values, before.total);
  }

  void store(const Cell &cell, const Index target, const Values &values, const RecordOf<dim> &total)
  {
    changed[target] = results.size();
    results.insert(results.end(), values.begin(), values.begin() + size);
    if (bisection.is_curved(cell.root))
      strays.add(target, values, total, changed[target]);
  }

  const Bisection<dim> &bisection;
  const Space<dim> &from;
  const FieldOf<dim> &state;
  const Space<dim> &to;
  const Gas<dim> &gas;
  int size;
  Halving<dim> halving;
  Strays<dim> strays;
  std::vector<Leaf> old_leaves;
  std::vector<Leaf> new_leaves;
  std::vector<RecordOf<dim>> fetched_values;
  std::vector<Content<dim>> fetched_contents;

  /// For each new cell: where its values are among the results, or else the old cell that it is.
  std::vector<Index> changed;
  std::vector<Index> kept;
  std::vector<RecordOf<dim>> results;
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
