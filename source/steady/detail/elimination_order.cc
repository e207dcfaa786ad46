#include <rdmood/steady/detail/elimination_order.h>

#include <algorithm>
#include <boost/heap/d_ary_heap.hpp>

namespace rdmood
{
namespace
{
class Elimination
{
public:
  Elimination(const std::vector<std::vector<Index>> &neighbours,
              const std::vector<std::vector<float>> &couplings)
      : starts{0}, is_near(neighbours.size(), 0), discarded(neighbours.size(), 0)
  {
    for (Index point = 0; point < neighbours.size(); ++point)
    {
      for (std::size_t i = 0; i < neighbours[point].size(); ++i)
        if (const Index other = neighbours[point][i]; other != point)
        {
          const auto back = std::find(neighbours[other].begin(), neighbours[other].end(), point) -
                            neighbours[other].begin();
          links.push_back({other, usable(couplings[point][i]), usable(couplings[other][back])});
        }
      starts.push_back(links.size());
    }
    // Each pair is met from both its ends.
    for (Index point = 0; point < neighbours.size(); ++point)
      for_fill_of(point, [&](const Index pivot, Link & /*back*/, const double fill)
                  { discarded[pivot] += 0.5 * fill; });
  }

  std::vector<Index> run()
  {
    using Heap =
        boost::heap::d_ary_heap<std::pair<double, Index>, boost::heap::arity<4>,
                                boost::heap::mutable_<true>, boost::heap::compare<std::greater<>>>;
    Heap heap;
    std::vector<Heap::handle_type> handles;
    for (Index point = 0; point < discarded.size(); ++point)
      handles.push_back(heap.push({discarded[point], point}));

    std::vector<Index> order;
    while (!heap.empty())
    {
      const Index point = order.emplace_back(heap.top().second);
      heap.pop();
      discarded[point] = gone;
      for_fill_of(point,
                  [&](const Index pivot, Link &back, const double fill)
                  {
                    back.to = back.from = 0;
                    discarded[pivot] = std::max(0., discarded[pivot] - fill);
                    heap.increase(handles[pivot], {discarded[pivot], pivot});
                  });
    }
    return order;
  }

private:
  struct Link
  {
    Index other;
    float to;
    float from;
  };
  static constexpr double gone = -1;

  /// The heap needs numbers that compare.
  static float usable(const float coupling) { return coupling < 1e12F ? coupling : 1e12F; }

  /// Calls visit(pivot, its link to the point, fill) for each neighbour that is left. The fill is
  /// what that pivot would drop between the point and those that are not next to it.
  template <typename Visitor>
  void for_fill_of(const Index point, const Visitor &visit)
  {
    const auto mark = [&](const char value)
    {
      is_near[point] = value;
      for (std::size_t e = starts[point]; e < starts[point + 1]; ++e)
        is_near[links[e].other] = value;
    };
    mark(1);
    for (std::size_t e = starts[point]; e < starts[point + 1]; ++e)
      if (const Index pivot = links[e].other; discarded[pivot] != gone)
      {
        double to = 0;
        double from = 0;
        std::size_t back = 0;
        for (std::size_t f = starts[pivot]; f < starts[pivot + 1]; ++f)
        {
          const float is_far = 1 - is_near[links[f].other];
          to += is_far * links[f].to;
          from += is_far * links[f].from;
          back = links[f].other == point ? f : back;
        }
        visit(pivot, links[back], links[back].from * to + from * links[back].to);
      }
    mark(0);
  }

  std::vector<std::size_t> starts;
  std::vector<Link> links;
  std::vector<char> is_near;
  std::vector<double> discarded;
};
} // namespace

std::vector<Index> least_discarding_order(const std::vector<std::vector<Index>> &neighbours,
                                          const std::vector<std::vector<float>> &couplings)
{
  return Elimination(neighbours, couplings).run();
}
} // namespace rdmood
