#include <rdmood/base/detail/id_table.h>
#include <rdmood/mesh/detail/bisection/trees.h>

#include <utility>

namespace rdmood
{
namespace
{
template <int dim>
class Grower
{
public:
  Grower(const Bisection<dim> &bisection, const Wishes<dim> &wishes)
      : bisection(bisection), communicator(bisection.communicator), allows(wishes.allows),
        holders(bisection.n_roots(), communicator.size() - 1), trees(bisection.n_roots()),
        points(wishes.cells.size() / dim), is_waiting(bisection.n_roots(), false),
        news(communicator.size())
  {
    // A tree stays where its cells were, so few wishes travel.
    for (const CellWish &wish : wishes.cells)
      holders[wish.name.root] = communicator.rank();
    MPI_Allreduce(MPI_IN_PLACE, holders.data(), static_cast<int>(holders.size()), MPI_INT, MPI_MIN,
                  communicator.handle());
    cells = communicator.route(wishes.cells,
                               [&](const CellWish &wish) { return holders[wish.name.root]; });
    balls = communicator.route(wishes.balls,
                               [&](const BallWish<dim> &ball) { return holders[ball.root]; });
  }

  Trees<dim> grow()
  {
    grant_wishes();
    for (close(); exchange_news(); close())
      ;
    return std::move(trees);
  }

private:
  using Cell = TreeCell<dim>;
  using Edge = typename Bisection<dim>::Edge;

  struct NewPoint
  {
    GlobalIndex id;
    Index root;
  };

  void grant_wishes()
  {
    const auto by_root = [](const auto &a, const auto &b) { return a.root < b.root; };
    sort_by_name(cells, bisection.n_roots());
    std::sort(balls.begin(), balls.end(), by_root);
    const CellWish *next = cells.data();
    for (Index root = 0, ball = 0; root < bisection.n_roots(); ++root)
    {
      const CellWish *const first = next;
      while (next != cells.data() + cells.size() && next->name.root == root)
        ++next;
      near_balls.clear();
      for (; ball < balls.size() && balls[ball].root == root; ++ball)
        near_balls.push_back(&balls[ball]);
      if (holders[root] == communicator.rank())
        grant(bisection.root(root), first, next, 0);
    }
  }

  /// Appends the balls from `first` on that ask for more of a cell.
  void select_balls(const Cell &cell, const std::size_t first)
  {
    const std::size_t last = near_balls.size();
    if (first == last)
      return;
    std::array<Position<dim>, dim + 1> corners{};
    Position<dim> centre{};
    for (int v = 0; v <= dim; ++v)
      centre += (1. / (dim + 1)) * (corners[v] = bisection.position(cell.root, cell.nodes[v]));
    double squared_radius = 0;
    for (const Position<dim> &corner : corners)
      squared_radius = std::max(squared_radius, dot(corner - centre, corner - centre));
    const double radius = std::sqrt(squared_radius);

    // A ball that holds the whole cell makes those needless that ask for no more.
    int granted = cell.depth();
    for (std::size_t i = first; i < last; ++i)
    {
      const BallWish<dim> *const ball = near_balls[i];
      const double squared = dot(ball->centre - centre, ball->centre - centre);
      if (ball->depth <= granted || squared > (ball->radius + radius) * (ball->radius + radius))
        continue;
      near_balls.push_back(ball);
      if (ball->radius > radius && squared < (ball->radius - radius) * (ball->radius - radius))
        granted = ball->depth;
    }
  }

  /// The wishes are those for the cell's parts, or one for an ancestor.
  void grant(const Cell &cell, const CellWish *const first, const CellWish *const last,
             const std::size_t first_ball)
  {
    const int depth = cell.depth();
    const std::size_t own_balls = near_balls.size();
    select_balls(cell, first_ball);
    const bool is_wanted =
        near_balls.size() > own_balls ||
        std::any_of(first, last, [&](const CellWish &wish) { return wish.depth > depth; });
    if (is_wanted && (!allows || allows(cell)))
    {
      const Edge edge = cut(cell);
      const auto halves = halve_by_name(first, last, depth);
      for (int side = 0; side < 2; ++side)
        grant(bisection.half(cell, edge, side), halves[side].first, halves[side].second, own_balls);
    }
    else
      trees[cell.root].push_back(cell);
    near_balls.resize(own_balls);
  }

  Edge cut(const Cell &cell)
  {
    const Edge edge = bisection.next_edge(cell);
    const PackedNode node = bisection.middle(cell, edge);
    const GlobalIndex id = bisection.point_id(cell.root, node);
    deepest = std::max(deepest, cell.depth() / dim * dim + dim);
    if (points.insert(id).second)
      bisection.for_each_root_at(cell.root, node,
                                 [&](const Index root)
                                 {
                                   if (holders[root] == communicator.rank())
                                     wake(root);
                                   else
                                     news[holders[root]].push_back({id, root});
                                 });
    return edge;
  }

  void wake(const Index root)
  {
    if (!is_waiting[root])
      waiting.push_back(root);
    is_waiting[root] = true;
  }

  bool has_cut_edge(const Cell &cell) const
  {
    return cell.depth() < deepest &&
           std::any_of(simplex_edges<dim>.begin(), simplex_edges<dim>.end(),
                       [&](const Edge &edge)
                       {
                         return bisection.level_of(cell, edge) * dim < deepest &&
                                points.contains(
                                    bisection.point_id(cell.root, bisection.middle(cell, edge)));
                       });
  }

  void conform(const Cell &cell)
  {
    if (!has_cut_edge(cell) && !bisection.is_misshapen(cell))
      return trees[cell.root].push_back(cell);
    const Edge edge = cut(cell);
    conform(bisection.half(cell, edge, 0));
    conform(bisection.half(cell, edge, 1));
  }

  /// Until no vertex that this rank knows of hangs on an edge.
  void close()
  {
    std::vector<Cell> leaves;
    while (!waiting.empty())
      for (const Index root : std::exchange(waiting, {}))
      {
        is_waiting[root] = false;
        leaves.assign(trees[root].begin(), trees[root].end());
        trees[root].clear();
        for (const Cell &leaf : leaves)
          conform(leaf);
      }
  }

  /// Returns whether any rank has more to do.
  bool exchange_news()
  {
    deepest = static_cast<int>(communicator.max(deepest));
    for (const auto &part : communicator.all_to_all(news))
      for (const NewPoint &point : part)
      {
        points.insert(point.id);
        wake(point.root);
      }
    news.assign(communicator.size(), {});
    return communicator.max(static_cast<double>(waiting.size())) > 0;
  }

  const Bisection<dim> &bisection;
  const Communicator &communicator;
  const std::function<bool(const Cell &)> &allows;
  std::vector<int> holders;
  std::vector<CellWish> cells;
  std::vector<BallWish<dim>> balls;

  /// A stack, with a stretch for each ancestor of the present cell.
  std::vector<const BallWish<dim> *> near_balls;
  Trees<dim> trees;

  /// The middles of all edges that are cut, and the depth from which on no cell has such an edge.
  IdTable points;
  int deepest = 0;

  /// Trees that have gained a vertex.
  std::vector<Index> waiting;
  std::vector<bool> is_waiting;
  std::vector<std::vector<NewPoint>> news;
};
} // namespace

template <int dim>
Trees<dim> grow_trees(const Bisection<dim> &bisection, const Wishes<dim> &wishes)
{
  return Grower<dim>(bisection, wishes).grow();
}

RDMOOD_INSTANTIATE_FUNCTION(grow_trees);
} // namespace rdmood
