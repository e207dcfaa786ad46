// mpirun: 1 3
#include "meshes.h"

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
/// Checks the cells' numbers, that faces match, and that ghosts surround each own vertex. Returns
/// the volume and the area of the boundary.
std::array<double, 2> check_tetrahedra(const DistributedMesh<3> &mesh)
{
  double volume = 0;
  double area = 0;
  for (Index c = 0; c < mesh.n_owned; ++c)
  {
    const MeshCell<3> &cell = mesh.cells[c];
    const CellGeometry<3> geometry(cell);
    EXPECT_GT(geometry.measure, 0);
    volume += geometry.measure;
    for (int face = 0; face <= 3; ++face)
    {
      const std::vector<Corner> twins = mesh.connectivity.twins(mesh.cells, {c, face});
      EXPECT_EQ(twins.size(), cell.patches[face] == no_patch ? 1U : 0U);
      area += twins.empty() ? geometry.face_measure(face) : 0;
      for (const Corner &twin : twins)
      {
        const MeshCell<3> &other = mesh.cells[twin.cell];
        const auto vertices = twin_vertices(cell, face, other, twin.vertex);
        const Vector<3> shift = other.face_centre(twin.vertex) - cell.face_centre(face);
        for (int v = 0; v <= 3; ++v)
          EXPECT_TRUE(v == face || norm(other.vertices[vertices[v]].position -
                                        cell.vertices[v].position - shift) < 1e-14);
        EXPECT_LT(norm(geometry.normals[face] + CellGeometry<3>(other).normals[twin.vertex]),
                  1e-14);
      }
    }
  }

  const Communicator &communicator = mesh.communicator;
  std::vector<MeshCell<3>> all =
      communicator.gather(std::vector(mesh.cells.begin(), mesh.cells.begin() + mesh.n_owned));
  communicator.broadcast(all);
  std::map<GlobalIndex, int> around;
  std::set<GlobalIndex> numbers;
  for (const MeshCell<3> &cell : all)
  {
    numbers.insert(cell.id);
    for (const MeshVertex<3> &vertex : cell.vertices)
      ++around[vertex.periodic_id];
  }
  EXPECT_EQ(numbers.size(), mesh.n_global);
  EXPECT_EQ(*numbers.rbegin() + 1, mesh.n_global);
  for (Index c = 0; c < mesh.n_owned; ++c)
    for (int v = 0; v <= 3; ++v)
      EXPECT_EQ(mesh.connectivity.around(mesh.connectivity.vertices(c)[v]).size(),
                around[mesh.cells[c].vertices[v].periodic_id]);
  return {communicator.sum(volume), communicator.sum(area)};
}
} // namespace

TEST(mesh_tetrahedra, boxes_are_whole_with_any_periodic_sides)
{
  for (const std::vector<int> &cells : {std::vector{1, 1, 1}, {3, 1, 2}, {4, 2, 6}})
    for (const int refinements : {0, 1})
      for (int periodic = 0; periodic < 8; ++periodic)
      {
        MeshSettings box = test::unit_box<3>(1, false);
        box.cells = cells;
        box.refinements = refinements;
        box.periodic = {(periodic & 1) > 0, (periodic & 2) > 0, (periodic & 4) > 0};
        const auto n_sides = 2 * std::count(box.periodic.begin(), box.periodic.end(), false);
        for (const auto &mesh :
             {make_mesh<3>(box, Communicator()),
              distribute(make_coarse_mesh(make_box<3>(box), box), refinements, Communicator())})
        {
          const auto [volume, area] = check_tetrahedra(*mesh);
          EXPECT_EQ(mesh->n_global, 6UL * cells[0] * cells[1] * cells[2] << 3 * refinements);
          EXPECT_EQ(mesh->patches.size(), std::size_t(n_sides));
          EXPECT_NEAR(volume, 1, 1e-12);
          EXPECT_NEAR(area, n_sides, 1e-12);
        }
      }
}

TEST(mesh_tetrahedra, the_sides_of_a_box_have_their_names)
{
  const std::map<std::string, Vector<3>> normals{{"left", {{-1, 0, 0}}},   {"right", {{1, 0, 0}}},
                                                 {"bottom", {{0, -1, 0}}}, {"top", {{0, 1, 0}}},
                                                 {"back", {{0, 0, -1}}},   {"front", {{0, 0, 1}}}};
  for (const auto &mesh : {make_mesh<3>(test::unit_box<3>(2, false), Communicator()),
                           test::irregular_mesh<3>(3, false)})
    for (const MeshCell<3> &cell : mesh->cells)
      for (int face = 0; face <= 3; ++face)
        EXPECT_TRUE(cell.patches[face] == no_patch ||
                    norm(CellGeometry<3>(cell).outer_normal(face) -
                         normals.at(mesh->patches[cell.patches[face]].begin()->name)) < 1e-14);
}

TEST(mesh_tetrahedra, irregular_cells_match)
{
  for (const int n : {1, 2, 5})
    for (const bool periodic : {false, true})
    {
      const auto [volume, area] = check_tetrahedra(*test::irregular_mesh<3>(n, periodic));
      EXPECT_NEAR(volume, 1, 1e-12);
      EXPECT_NEAR(area, periodic ? 0 : 6, 1e-12);
    }
}

TEST(mesh_tetrahedra, refinement_keeps_the_domain_and_does_not_flatten_cells)
{
  const auto coarse = check_tetrahedra(*test::closed_tetrahedron(0));
  std::vector<double> altitudes;
  for (const int refinements : {1, 2, 3})
  {
    const auto mesh = test::closed_tetrahedron(refinements);
    const auto fine = check_tetrahedra(*mesh);
    EXPECT_NEAR(fine[0], coarse[0], 1e-12);
    EXPECT_NEAR(fine[1], coarse[1], 1e-12);
    double least = 1;
    for (const MeshCell<3> &cell : mesh->cells)
      least = std::min(least, CellGeometry<3>(cell).smallest_altitude());
    altitudes.push_back(mesh->communicator.min(least) * (1 << refinements));
  }
  EXPECT_NEAR(altitudes[2], altitudes[0], 1e-12);
}
