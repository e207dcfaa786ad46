#pragma once

#include <rdmood/element/bernstein.h>
#include <rdmood/mesh/box.h>
#include <rdmood/mesh/make_mesh.h>

#include <random>
#include <utility>

namespace rdmood::test
{
/// A number in [0, 1) that depends on its arguments alone, and so is the same on every rank.
inline double noise(const std::uint64_t a, const std::uint64_t b = 0)
{
  std::uint64_t x = (a + 1) * 0x9E3779B97F4A7C15U + b * 0xD1B54A32D192ED03U;
  for (const std::uint64_t factor : {0xBF58476D1CE4E5B9U, 0x94D049BB133111EBU})
    x = (x ^ x >> 30) * factor;
  return static_cast<double>((x ^ x >> 31) >> 11) * 0x1p-53;
}

template <int dim>
MeshSettings unit_box(const int n, const bool periodic)
{
  MeshSettings box;
  box.lower_corner.assign(dim, 0);
  box.upper_corner.assign(dim, 1);
  box.cells.assign(dim, n);
  box.periodic = {periodic, periodic && dim == 2};
  return box;
}

/// The unit interval or square with shaken vertices, and with diagonals, first vertices and
/// orientations picked at random.
template <int dim>
std::unique_ptr<DistributedMesh<dim>> irregular_mesh(const int n, const bool periodic)
{
  const MeshSettings box = unit_box<dim>(n, periodic);
  RawMesh<dim> raw = make_box<dim>(box);
  std::mt19937 random(n);
  std::uniform_real_distribution<double> shake(-0.2 / n, 0.2 / n);
  for (Position<dim> &x : raw.vertices)
    if (std::all_of(x.entries.begin(), x.entries.end(), [](double c) { return c > 0 && c < 1; }))
      for (double &coordinate : x.entries)
        coordinate += shake(random);

  if constexpr (dim == 2)
    for (auto q : std::exchange(raw.quadrilaterals, {}))
    {
      std::rotate(q.begin(), q.begin() + random() % 4, q.end());
      for (std::array<Index, 3> half : {std::array{q[0], q[1], q[2]}, {q[0], q[2], q[3]}})
      {
        std::shuffle(half.begin(), half.end(), random);
        raw.simplices.push_back(half);
      }
    }
  return distribute(make_coarse_mesh(raw, box), 0, Communicator());
}

/// A triangle with no right angle, cut unevenly.
inline std::unique_ptr<DistributedMesh<2>> closed_triangle()
{
  RawMesh<2> raw;
  raw.vertices = {{{0, 0}}, {{1.3, 0.2}}, {{0.5, 1.1}}, {{0.55, 0.4}}};
  raw.simplices = {{0, 1, 3}, {1, 2, 3}, {2, 0, 3}};
  return distribute(make_coarse_mesh(raw, {}), 2, Communicator());
}

/// The ring between the radius 1 and 1 + width, with fitted walls. The cells of a narrow one are
/// so thin that their inner edges must bend too.
inline std::unique_ptr<DistributedMesh<2>> round_ring(const double width, const int refinements = 0)
{
  constexpr Index around = 16;
  constexpr Index layers = 3;
  RawMesh<2> raw;
  for (Index j = 0; j <= layers; ++j)
    for (Index i = 0; i < around; ++i)
    {
      const double angle = 2 * M_PI * (i + 0.1 * noise(i)) / around;
      raw.vertices.push_back((1 + width * j / layers) *
                             Position<2>{{std::cos(angle), std::sin(angle)}});
      const Index next = (i + 1) % around;
      if (j < layers)
        raw.quadrilaterals.push_back(
            {j * around + i, (j + 1) * around + i, (j + 1) * around + next, j * around + next});
    }
  MeshSettings settings;
  settings.curving = Curving::fitted;
  return distribute(make_coarse_mesh(raw, settings), refinements, Communicator());
}

template <int dim>
bernstein::Barycentric barycentric(const MeshCell<dim> &cell, const Position<dim> &x)
{
  bernstein::Barycentric coordinates{1};
  for (int v = 0; v <= dim; ++v)
    coordinates[v] += dot(CellGeometry<dim>(cell).gradient(v), x - cell.vertices[0].position);
  return coordinates;
}
} // namespace rdmood::test
