#include <rdmood/space/detail/direct_numbering.h>

#include <numeric>

namespace rdmood
{
namespace
{
/// As an EntityKey, but with the rank's own numbers of the vertices.
using LocalKey = std::array<Index, max_degree>;

template <int dim>
PointNumbering number_locally(const DistributedMesh<dim> &mesh, const Lattice &lattice)
{
  std::array<std::array<int, max_degree>, max_control_points> factors{};
  for (int i = 0; i < lattice.size; ++i)
    for (int v = 0, next = 0; v <= dim; ++v)
      for (int repeat = 0; repeat < lattice[i][v]; ++repeat)
        factors[i][next++] = v;

  // Each vertex heads a list of the points whose key starts with it.
  struct Point
  {
    LocalKey key;
    Index next;
  };
  std::vector<Point> points;
  points.reserve(mesh.cells.size() * lattice.size / (dim + 1));
  std::vector<Index> heads(mesh.connectivity.n_vertices(), no_index);
  PointNumbering numbering;
  numbering.cell_points.reserve(mesh.cells.size() * lattice.size);
  for (Index cell = 0; cell < mesh.cells.size(); ++cell)
    for (int i = 0; i < lattice.size; ++i)
    {
      const unsigned int common = common_shift(mesh.cells[cell], lattice[i]);
      LocalKey key{no_index, no_index, no_index};
      for (int f = 0; f < lattice.degree; ++f)
        key[f] = mesh.connectivity.vertices(cell)[factors[i][f]] << dim |
                 (mesh.cells[cell].vertices[factors[i][f]].shift & ~common);
      for (const int f : {0, 1, 0})
        std::tie(key[f], key[f + 1]) =
            std::pair{std::min(key[f], key[f + 1]), std::max(key[f], key[f + 1])};

      Index *link = &heads[key[0] >> dim];
      while (*link != no_index && points[*link].key != key)
        link = &points[*link].next;
      const Index point = *link == no_index ? points.size() : *link;
      numbering.cell_points.push_back(*link = point);
      if (point == points.size())
        points.push_back({key, no_index});
    }
  numbering.global_indices.resize(points.size());
  return numbering;
}

/// Each point that other ranks may hold takes the lowest index that any of them gave it.
template <int dim>
void agree_on_shared(const DistributedMesh<dim> &mesh, const Lattice &lattice,
                     PointNumbering &numbering)
{
  struct Claim
  {
    EntityKey key;
    GlobalIndex index;
    int rank;
    Index point;
  };
  const Communicator &communicator = mesh.communicator;
  std::vector<bool> is_near_ghost(mesh.cells.size(), false);
  for (Index ghost = mesh.n_owned; ghost < mesh.cells.size(); ++ghost)
    for (const Index vertex : mesh.connectivity.vertices(ghost))
      for (const Corner &corner : mesh.connectivity.around(vertex))
        is_near_ghost[corner.cell] = true;

  std::vector<Claim> claims;
  std::vector<bool> is_claimed(numbering.global_indices.size(), false);
  for (Index cell = 0; cell < mesh.cells.size(); ++cell)
    for (int i = 0; is_near_ghost[cell] && i < lattice.size; ++i)
      if (const Index point = numbering.cell_points[std::size_t(cell) * lattice.size + i];
          !is_claimed[point])
      {
        is_claimed[point] = true;
        claims.push_back({entity_key(mesh.cells[cell], lattice[i]), numbering.global_indices[point],
                          communicator.rank(), point});
      }

  claims = communicator.route(
      std::move(claims), [&](const Claim &claim)
      { return (claim.key[0] * 0x9E3779B97F4A7C15 >> 32) % communicator.size(); });
  std::sort(claims.begin(), claims.end(),
            [](const Claim &a, const Claim &b)
            { return std::tie(a.key, a.index) < std::tie(b.key, b.index); });
  for (std::size_t i = 1; i < claims.size(); ++i)
    if (claims[i].key == claims[i - 1].key)
      claims[i].index = claims[i - 1].index;
  for (const Claim &claim :
       communicator.route(std::move(claims), [](const Claim &claim) { return claim.rank; }))
    numbering.global_indices[claim.point] = claim.index;
}
} // namespace

template <int dim>
PointNumbering number_directly(const DistributedMesh<dim> &mesh, const Lattice &lattice)
{
  PointNumbering numbering = number_locally(mesh, lattice);
  const GlobalIndex count = numbering.global_indices.size();
  GlobalIndex end = 0;
  MPI_Scan(&count, &end, 1, MPI_UINT64_T, MPI_SUM, mesh.communicator.handle());
  std::iota(numbering.global_indices.begin(), numbering.global_indices.end(), end - count);
  agree_on_shared(mesh, lattice, numbering);
  return numbering;
}

RDMOOD_INSTANTIATE_FUNCTION(number_directly);
} // namespace rdmood
