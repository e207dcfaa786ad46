#include <rdmood/restart/mesh_sums.h>

#include <cmath>

namespace rdmood
{
namespace
{
/// One sum might miss a change by chance.
constexpr int n_sums = 4;
/// A vertex may move by these shares of its distance from the origin, and of its cell's size.
constexpr double rounding = 1e-14;
constexpr double cell_share = 1e-8;

/// In [-1, 1). Checkpoints depend on it, so it must never change.
double weight(const std::uint64_t number)
{
  std::uint64_t bits = number + 1;
  for (int round = 0; round < 3; ++round)
  {
    bits *= 0x9E3779B97F4A7C15;
    bits ^= bits >> 32;
  }
  return static_cast<double>(bits >> 11) * 0x1p-52 - 1;
}
} // namespace

template <int dim>
MeshSums::MeshSums(const DistributedMesh<dim> &mesh)
{
  // The extra digits keep the order of the terms, and so the partition, out of the result.
  std::array<long double, n_sums> sums{};
  double squared_slack = 0;
  for (Index c = 0; c < mesh.n_owned; ++c)
  {
    const MeshCell<dim> &cell = mesh.cells[c];
    std::uint64_t number = cell.id * (dim + 1) * dim * n_sums;
    for (const MeshVertex<dim> &vertex : cell.vertices)
    {
      for (const double coordinate : vertex.position.entries)
        for (long double &sum : sums)
          sum += weight(number++) * coordinate;
      const double slack =
          rounding * norm(vertex.position) + cell_share * norm(vertex.position - cell.centre());
      squared_slack += slack * slack;
    }
    if (const CellShape<dim> *shape = mesh.map(c).shape)
      for (const Bend<dim> &bend : shape->bends)
        for (const double offset : bend(0.5, 0.5).entries)
          for (long double &sum : sums)
            sum += weight(~number++) * offset;
  }
  MPI_Allreduce(MPI_IN_PLACE, sums.data(), n_sums, MPI_LONG_DOUBLE, MPI_SUM,
                mesh.communicator.handle());
  values.assign(sums.begin(), sums.end());
  tolerance = std::sqrt(mesh.communicator.sum(squared_slack));
}

template MeshSums::MeshSums(const DistributedMesh<1> &);
template MeshSums::MeshSums(const DistributedMesh<2> &);
template MeshSums::MeshSums(const DistributedMesh<3> &);
} // namespace rdmood
