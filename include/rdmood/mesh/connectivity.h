#pragma once

#include <rdmood/mesh/cell.h>

#include <memory>
#include <vector>

namespace rdmood
{
/// A vertex of a cell, or the face opposite it.
struct Corner
{
  Index cell = no_index;
  int vertex = 0;
};

/// Which cells touch. Periodic images of a vertex count as one.
template <int dim>
class Connectivity
{
public:
  struct Corners
  {
    const Corner *first;
    const Corner *last;
    const Corner *begin() const { return first; }
    const Corner *end() const { return last; }
    int size() const { return static_cast<int>(last - first); }
  };

  /// Vertices are numbered in the order in which the cells reach them.
  explicit Connectivity(const std::vector<MeshCell<dim>> &cells);

  Index n_vertices() const { return starts.size() - 1; }
  const std::array<Index, dim + 1> &vertices(const Index cell) const { return cell_vertices[cell]; }
  Corners around(const Index vertex) const
  {
    return {corners.data() + starts[vertex], corners.data() + starts[vertex + 1]};
  }

  /// The other faces that coincide with a face: one inside the domain, none on its boundary.
  std::vector<Corner> twins(const std::vector<MeshCell<dim>> &cells, Corner face) const;

private:
  std::vector<std::array<Index, dim + 1>> cell_vertices;
  std::vector<Index> starts;
  std::vector<Corner> corners;
};

/// That of some cells, if an earlier step has found it.
template <int dim>
using KnownConnectivity = std::shared_ptr<const Connectivity<dim>>;

template <int dim>
KnownConnectivity<dim> connectivity_of(const std::vector<MeshCell<dim>> &cells,
                                       KnownConnectivity<dim> known = nullptr)
{
  return known ? known : std::make_shared<const Connectivity<dim>>(cells);
}
} // namespace rdmood
