#pragma once

#include <rdmood/base/number.h>
#include <rdmood/element/lattice.h>

#include <algorithm>

namespace rdmood
{
template <int dim>
struct MeshVertex
{
  GlobalIndex id;
  /// The same for all periodic images of a vertex.
  GlobalIndex periodic_id;
  Position<dim> position;
  /// Bit d is set on the upper periodic side of direction d.
  unsigned int shift;
  bool on_periodic_side;
};

inline constexpr int no_patch = -1;

/// A cell that describes itself, so that it can be sent to any rank. It is positively oriented.
template <int dim>
struct MeshCell
{
  /// Does not depend on the number of ranks.
  GlobalIndex id;
  std::array<MeshVertex<dim>, dim + 1> vertices;
  /// The boundary patch of each face; no_patch inside the domain and on periodic sides.
  std::array<int, dim + 1> patches;
  int owner;
  /// With its coarse cell, this names a cell in every mesh that is made from the same coarse one:
  /// a leading one, then a bit for each halving of the measure.
  std::uint64_t path = 1;
  /// Unset in the coarse mesh itself.
  GlobalIndex ancestor = ~GlobalIndex(0);

  GlobalIndex coarse_id() const { return ancestor == ~GlobalIndex(0) ? id : ancestor; }

  template <typename Barycentric>
  Position<dim> position(const Barycentric &coordinates) const
  {
    Position<dim> sum{};
    for (int v = 0; v <= dim; ++v)
      sum += coordinates[v] * vertices[v].position;
    return sum;
  }

  Position<dim> centre() const
  {
    std::array<double, dim + 1> coordinates{};
    coordinates.fill(1. / (dim + 1));
    return position(coordinates);
  }

  Position<dim> face_centre(const int face) const
  {
    std::array<double, dim + 1> coordinates{};
    coordinates.fill(1. / dim);
    coordinates[face] = 0;
    return position(coordinates);
  }
};

/// Names a control point or a face alike in every cell that holds it or a periodic image of it.
using EntityKey = std::array<GlobalIndex, max_degree>;

/// The periodic shift that all vertices with a non-zero exponent have.
template <int dim>
unsigned int common_shift(const MeshCell<dim> &cell, const Exponents &exponents)
{
  unsigned int shift = ~0U;
  for (int v = 0; v <= dim; ++v)
    if (exponents[v] > 0)
      shift &= cell.vertices[v].shift;
  return shift;
}

/// Names a vertex of an entity that has been moved back by its common shift.
template <int dim>
GlobalIndex vertex_token(const MeshVertex<dim> &vertex, const unsigned int common)
{
  return vertex.periodic_id << dim | (vertex.shift & ~common);
}

template <int dim>
EntityKey entity_key(const MeshCell<dim> &cell, const Exponents &exponents)
{
  const unsigned int common = common_shift(cell, exponents);
  EntityKey key;
  key.fill(~GlobalIndex(0));
  int next = 0;
  for (int v = 0; v <= dim; ++v)
    for (int repeat = 0; repeat < exponents[v]; ++repeat)
      key.at(next++) = vertex_token(cell.vertices[v], common);
  std::sort(key.begin(), key.end());
  return key;
}

constexpr Exponents face_exponents(const int dim, const int face)
{
  Exponents exponents{};
  for (int v = 0; v < dim; ++v)
    exponents[face_vertex(dim, face, v)] = 1;
  return exponents;
}

/// The numbers of a face's vertices before refinement, in ascending order.
template <int dim>
std::array<Index, dim> face_ids(const MeshCell<dim> &cell, const int face)
{
  std::array<Index, dim> ids{};
  for (int v = 0; v < dim; ++v)
    ids[v] = cell.vertices[face_vertex(dim, face, v)].id;
  std::sort(ids.begin(), ids.end());
  return ids;
}

/// For each vertex of a cell, the one of its neighbour that is the same or a periodic image. The
/// vertex opposite the face gets the one opposite the twin face.
template <int dim>
std::array<int, dim + 1> twin_vertices(const MeshCell<dim> &cell, const int face,
                                       const MeshCell<dim> &other, const int other_face)
{
  const unsigned int common = common_shift(cell, face_exponents(dim, face));
  const unsigned int other_common = common_shift(other, face_exponents(dim, other_face));
  std::array<int, dim + 1> twins{};
  twins.fill(other_face);
  for (int v = 0; v <= dim; ++v)
    for (int w = 0; w <= dim; ++w)
      if (v != face && w != other_face &&
          vertex_token(cell.vertices[v], common) == vertex_token(other.vertices[w], other_common))
        twins[v] = w;
  return twins;
}

/// All that an affine cell needs.
template <int dim>
struct CellGeometry
{
  explicit CellGeometry(const MeshCell<dim> &cell)
  {
    const Position<dim> a = cell.vertices[1].position - cell.vertices[0].position;
    if constexpr (dim == 1)
    {
      measure = a[0];
      normals[1] = {{1.}};
    }
    else if constexpr (dim == 2)
    {
      const Position<dim> b = cell.vertices[2].position - cell.vertices[0].position;
      measure = 0.5 * (a[0] * b[1] - a[1] * b[0]);
      normals[1] = {{0.5 * b[1], -0.5 * b[0]}};
      normals[2] = {{-0.5 * a[1], 0.5 * a[0]}};
    }
    else
    {
      const Position<dim> b = cell.vertices[2].position - cell.vertices[0].position;
      const Position<dim> c = cell.vertices[3].position - cell.vertices[0].position;
      normals[1] = (1. / 6) * cross(b, c);
      normals[2] = (1. / 6) * cross(c, a);
      normals[3] = (1. / 6) * cross(a, b);
      measure = dot(a, normals[1]);
    }
    for (int v = 1; v <= dim; ++v)
      normals[0] -= normals[v];
  }

  /// Of the barycentric coordinate of a vertex.
  Vector<dim> gradient(const int vertex) const { return (1 / measure) * normals[vertex]; }
  double altitude(const int face) const { return measure / norm(normals[face]); }
  double face_measure(const int face) const { return dim * norm(normals[face]); }
  Vector<dim> outer_normal(const int face) const
  {
    return (-1 / norm(normals[face])) * normals[face];
  }

  double smallest_altitude() const
  {
    double smallest = altitude(0);
    for (int face = 1; face <= dim; ++face)
      smallest = std::min(smallest, altitude(face));
    return smallest;
  }

  double measure;
  /// The gradients of the barycentric coordinates, times the measure.
  std::array<Vector<dim>, dim + 1> normals{};
};
} // namespace rdmood
