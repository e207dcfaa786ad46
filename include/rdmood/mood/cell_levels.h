#pragma once

#include <rdmood/base/index_set.h>
#include <rdmood/mesh/distributed_mesh.h>
#include <rdmood/residual/level.h>

namespace rdmood
{
/// Why a cell was demoted. The numbers appear in the output.
enum class Reason : std::uint8_t
{
  none = 0,
  not_finite = 1,
  not_positive = 2,
  oscillation = 3,
  neighbour = 4
};

/// The level of each of a rank's own cells, kept as its user index in the triangulation.
template <int dim>
class CellLevels
{
public:
  CellLevels(DistributedMesh<dim> &mesh, std::vector<Level> cascade);

  Level operator[](const Index cell) const { return static_cast<Level>(mesh.user_index(cell)); }
  Level top() const { return cascade.front(); }
  Level bottom() const { return cascade.back(); }
  Level below(const Level level) const
  {
    return *(std::find(cascade.begin(), cascade.end(), level) + 1);
  }

  void demote(Index cell, Reason reason);
  /// Puts every cell back on the top level.
  void reset()
  {
    for (const Index cell : below_top.members())
      mesh.set_user_index(cell, static_cast<unsigned int>(top()));
    below_top.clear();
    cells_at = {};
    cells_at[top()] = mesh.n_owned;
  }
  /// The cells below the top level.
  const std::vector<Index> &demoted() const { return below_top.members(); }
  const PerLevel<Index> &counts() const { return cells_at; }

  /// The lowest level of a cell since forget(), and the reason for it.
  struct Mark
  {
    Level level;
    Reason reason;
  };
  const Mark &lowest(const Index cell) const { return marks[cell]; }
  const std::vector<Index> &once_demoted() const { return marked.members(); }

  void forget()
  {
    for (const Index cell : marked.members())
      marks[cell] = {top(), Reason::none};
    marked.clear();
  }

private:
  DistributedMesh<dim> &mesh;
  std::vector<Level> cascade;
  IndexSet below_top;
  PerLevel<Index> cells_at;
  std::vector<Mark> marks;
  IndexSet marked;
};
} // namespace rdmood
