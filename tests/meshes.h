#pragma once

#include <rdmood/element/bernstein.h>
#include <rdmood/mesh/box.h>
#include <rdmood/mesh/formats/file_cells.h>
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
  box.periodic = {periodic, periodic && dim >= 2, periodic && dim == 3};
  return box;
}

/// Mirrors random layers of a box of n^3 cubes, so that the cubes' diagonals differ but match.
inline void mirror_layers(RawMesh<3> &raw, const Index n, std::mt19937 &random)
{
  const auto groups = std::exchange(raw.groups, {});
  const std::uint64_t seed = random();
  for (auto &corners : raw.simplices)
  {
    const Index lowest = *std::min_element(corners.begin(), corners.end());
    for (Index stride = 1; stride < raw.vertices.size(); stride *= n + 1)
      if (const Index layer = lowest / stride % (n + 1); noise(seed + layer, stride) < 0.5)
        for (Index &corner : corners)
          corner = corner / stride % (n + 1) == layer ? corner + stride : corner - stride;
  }

  // A face is on the side that all its vertices are on.
  std::map<BoundaryGroup, std::set<Index>> sides;
  for (const auto &[face, names] : groups)
    sides[*names.begin()].insert(face.begin(), face.end());
  for (const auto &corners : raw.simplices)
    for (const auto &[side, members] : sides)
    {
      std::set<Index> on_side;
      for (const Index corner : corners)
        if (members.count(corner) > 0)
          on_side.insert(corner);
      if (on_side.size() == 3)
        raw.groups[{*on_side.begin(), *std::next(on_side.begin()), *on_side.rbegin()}] = {side};
    }
}

/// Any of the twelve orders that keep the orientation.
inline void shuffle_vertices(MeshCell<3> &cell, std::mt19937 &random)
{
  for (int swap = 0; swap < 6; ++swap)
  {
    const std::size_t a = random() % 4;
    const std::size_t b = (a + 1 + random() % 3) % 4;
    std::swap(cell.vertices[a], cell.vertices[b]);
    std::swap(cell.patches[a], cell.patches[b]);
  }
}

/// The unit interval, square or cube with shaken vertices, and with diagonals, first vertices and
/// orientations picked at random.
template <int dim>
std::unique_ptr<DistributedMesh<dim>>
irregular_mesh(const int n, const bool periodic, const Communicator &communicator = Communicator())
{
  const MeshSettings box = unit_box<dim>(n, periodic);
  RawMesh<dim> raw = make_box<dim>(box);
  std::mt19937 random(n);
  std::uniform_real_distribution<double> shake(-(dim == 3 ? 0.15 : 0.2) / n,
                                               (dim == 3 ? 0.15 : 0.2) / n);
  if constexpr (dim == 3)
    mirror_layers(raw, n, random);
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
  CoarseMesh<dim> coarse = make_coarse_mesh(raw, box);
  if constexpr (dim == 3)
    for (MeshCell<dim> &cell : coarse.cells)
      shuffle_vertices(cell, random);
  return distribute(std::move(coarse), 0, communicator);
}

/// A triangle with no right angle, cut unevenly.
inline std::unique_ptr<DistributedMesh<2>> closed_triangle()
{
  RawMesh<2> raw;
  raw.vertices = {{{0, 0}}, {{1.3, 0.2}}, {{0.5, 1.1}}, {{0.55, 0.4}}};
  raw.simplices = {{0, 1, 3}, {1, 2, 3}, {2, 0, 3}};
  return distribute(make_coarse_mesh(raw, {}), 2, Communicator());
}

/// A tetrahedron with no right angle, cut unevenly.
inline std::unique_ptr<DistributedMesh<3>> closed_tetrahedron(const int refinements = 1)
{
  RawMesh<3> raw;
  raw.vertices = {
      {{0, 0, 0}}, {{1.3, 0.2, 0.1}}, {{0.5, 1.1, -0.1}}, {{0.4, 0.5, 1.2}}, {{0.55, 0.4, 0.3}}};
  raw.simplices = {{0, 1, 2, 4}, {0, 1, 3, 4}, {0, 2, 3, 4}, {1, 2, 3, 4}};
  return distribute(make_coarse_mesh(raw, {}), refinements, Communicator());
}

/// The ring between the radius 1 and 1 + width, or its upper half, with fitted walls. The cells of
/// a narrow one are so thin that their inner edges must bend too.
inline std::unique_ptr<DistributedMesh<2>> round_ring(const double width, const int refinements = 0,
                                                      const Symmetry symmetry = Symmetry::plane)
{
  constexpr Index whole = 16;
  constexpr Index layers = 3;
  const bool is_half = symmetry == Symmetry::axial;
  const Index around = is_half ? whole / 2 + 1 : whole;
  RawMesh<2> raw;
  for (Index j = 0; j <= layers; ++j)
    for (Index i = 0; i < around; ++i)
    {
      const double angle =
          2 * M_PI * (i + (is_half && i % (whole / 2) == 0 ? 0 : 0.1 * noise(i))) / whole;
      raw.vertices.push_back((1 + width * j / layers) *
                             Position<2>{{std::cos(angle), std::sin(angle)}});
      const Index next = (i + 1) % around;
      if (j < layers && (next > 0 || !is_half))
        raw.quadrilaterals.push_back(
            {j * around + i, (j + 1) * around + i, (j + 1) * around + next, j * around + next});
    }
  MeshSettings settings;
  settings.curving = Curving::fitted;
  settings.symmetry = symmetry;
  auto mesh = distribute(make_coarse_mesh(raw, settings), refinements, Communicator());
  mesh->revolve(symmetry);
  return mesh;
}

template <int dim>
std::unique_ptr<DistributedMesh<dim>> revolved_mesh(const int n, const Symmetry symmetry)
{
  auto mesh = irregular_mesh<dim>(n, false);
  mesh->revolve(symmetry);
  return mesh;
}

/// An eighth of the shell between the radius 1 and 1 + width, in layers of prisms with n^2 each.
inline RawMesh<3> shell_of_prisms(const double width, const Index n = 6, const Index layers = 3)
{
  RawMesh<3> raw;
  std::map<std::array<Index, 3>, Index> numbers;
  const auto vertex = [&](const Index i, const Index j, const Index layer)
  {
    const auto [entry, is_new] = numbers.try_emplace({i, j, layer}, numbers.size());
    const auto spread = [&](const Index k) { return std::sin(M_PI / 2 * k / n); };
    const Vector<3> ray{{spread(i), spread(j), spread(n - i - j)}};
    if (is_new)
      raw.vertices.push_back((1 + width * layer / layers) / norm(ray) * ray);
    return entry->second;
  };
  for (Index k = 0; k < layers; ++k)
    for (Index i = 0; i < n; ++i)
      for (Index j = 0; i + j < n; ++j)
        for (Index far = 0; far < (i + j + 1 < n ? 2 : 1); ++far)
          add_cell(raw,
                   {vertex(i + far, j + far, k), vertex(i + 1, j, k), vertex(i, j + 1, k),
                    vertex(i + far, j + far, k + 1), vertex(i + 1, j, k + 1),
                    vertex(i, j + 1, k + 1)},
                   "the shell");
  return raw;
}

/// That shell with fitted walls. Its volume is pi / 6 * ((1 + width)^3 - 1).
inline std::unique_ptr<DistributedMesh<3>> round_shell(const double width,
                                                       const int refinements = 0)
{
  MeshSettings settings;
  settings.curving = Curving::fitted;
  return distribute(make_coarse_mesh(shell_of_prisms(width), settings), refinements,
                    Communicator());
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
