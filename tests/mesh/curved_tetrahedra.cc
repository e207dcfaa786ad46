// mpirun: 1 3
#include "meshes.h"

#include <rdmood/base/errors.h>
#include <rdmood/element/quadrature.h>
#include <rdmood/mesh/detail/geometry.h>
#include <rdmood/mesh/worst_cell.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
/// The greatest distance between two cells' maps of their common face, less the periodic shift.
double widest_gap(const DistributedMesh<3> &mesh)
{
  double widest = 0;
  for (Index c = 0; c < mesh.n_owned; ++c)
    for (int face = 0; face <= 3; ++face)
      for (const Corner &twin : mesh.connectivity.twins(mesh.cells, {c, face}))
      {
        const MeshCell<3> &other = mesh.cells[twin.cell];
        const auto vertices = twin_vertices(mesh.cells[c], face, other, twin.vertex);
        const auto here = on_face(3, face, {0.2, 0.7, 0.1});
        bernstein::Barycentric there{};
        for (int v = 0; v <= 3; ++v)
          there[vertices[v]] = here[v];
        const Vector<3> shift = other.face_centre(twin.vertex) - mesh.cells[c].face_centre(face);
        widest = std::max(
            widest, norm(mesh.map(twin.cell).position(there) - mesh.map(c).position(here) - shift));
      }
  return widest;
}

double true_volume(const DistributedMesh<3> &mesh)
{
  const auto rule = sampling_rule<3>(3);
  double volume = 0;
  for (Index c = 0; c < mesh.n_owned; ++c)
    for (const QuadraturePoint &point : rule)
      volume += point.weight * mesh.map(c).geometry(point.coordinates).measure;
  return mesh.communicator.sum(volume);
}
} // namespace

TEST(mesh_curved_tetrahedra, a_fitted_shell_has_its_volume_and_no_fold_or_gap)
{
  // The sag of an edge is three times the narrowest shell's layers.
  for (const auto &[width, refinements] : {std::pair{1., 0}, {1., 1}, {0.15, 1}, {0.01, 0}})
  {
    const auto mesh = test::round_shell(width, refinements);
    for (Index cell = 0; cell < mesh->n_owned; ++cell)
      EXPECT_GT(mesh->map(cell).least_stretch(), 0.2);
    EXPECT_LT(widest_gap(*mesh), 1e-12);
    EXPECT_NEAR(true_volume(*mesh) / (M_PI / 6 * (std::pow(1 + width, 3) - 1)), 1, 1e-4);
  }
}

TEST(mesh_curved_tetrahedra, a_refinement_that_folds_is_refused)
{
  EXPECT_THROW(test::round_shell(0.01, 1), InputError);
}

TEST(mesh_curved_tetrahedra, cells_with_two_faces_on_a_sphere_stay_straight)
{
  // A cube that is blown up to a ball has them along its edges.
  MeshSettings box = test::unit_box<3>(8, false);
  box.lower_corner.assign(3, -1);
  box.curving = Curving::fitted;
  RawMesh<3> raw = make_box<3>(box);
  for (Position<3> &x : raw.vertices)
  {
    const Position<3> squares{{x[0] * x[0], x[1] * x[1], x[2] * x[2]}};
    for (int d = 0; d < 3; ++d)
    {
      const double a = squares[(d + 1) % 3];
      const double b = squares[(d + 2) % 3];
      x[d] *= std::sqrt(1 - a / 2 - b / 2 + a * b / 3);
    }
  }
  const CoarseMesh<3> coarse = make_coarse_mesh(raw, box);
  ASSERT_EQ(coarse.warnings.size(), 1U);
  EXPECT_NE(coarse.warnings[0].find("two faces on one smooth surface"), std::string::npos);
  const auto mesh = distribute(coarse, 0, Communicator());
  for (Index cell = 0; cell < mesh->n_owned; ++cell)
    EXPECT_GE(mesh->map(cell).least_stretch(), 0.2);
  EXPECT_LT(widest_gap(*mesh), 1e-12);
  EXPECT_NEAR(true_volume(*mesh) / (4 * M_PI / 3), 1, 5e-3);
}

TEST(mesh_curved_tetrahedra, refinement_curves_only_the_cells_at_a_wall)
{
  const auto mesh = test::round_shell(1, 2);
  for (Index cell = 0; cell < mesh->n_owned; ++cell)
  {
    const auto &vertices = mesh->cells[cell].vertices;
    const auto is_on_wall = [](const MeshVertex<3> &vertex)
    {
      const Position<3> &x = vertex.position;
      return std::abs(std::abs(norm(x) - 1.5) - 0.5) < 1e-3 || x[0] * x[1] * x[2] < 1e-12;
    };
    EXPECT_TRUE(!mesh->is_curved(cell) ||
                std::count_if(vertices.begin(), vertices.end(), is_on_wall) >= 2);
  }
}

TEST(mesh_curved_tetrahedra, the_tangent_cell_is_the_maps_derivative)
{
  const auto mesh = test::round_shell(0.3);
  const bernstein::Barycentric at{0.1, 0.4, 0.3, 0.2};
  for (Index cell = 0; cell < mesh->n_owned; ++cell)
  {
    const CellMap<3> map = mesh->map(cell);
    const Vector<3> step{{1e-7, -2e-7, 3e-7}};
    bernstein::Barycentric moved = at;
    for (int v = 0; v <= 3; ++v)
      moved[v] += dot(map.geometry(at).gradient(v), step);
    EXPECT_LT(norm(map.position(moved) - map.position(at) - step), 1e-11);
    const auto found = map.locate(map.position(at));
    ASSERT_TRUE(found);
    EXPECT_NEAR((*found)[1], at[1], 1e-8);
  }
}

TEST(mesh_curved_tetrahedra, a_fit_keeps_a_gentle_ramp_plane)
{
  MeshSettings box = test::unit_box<3>(4, false);
  box.curving = Curving::fitted;
  RawMesh<3> raw = make_box<3>(box);
  for (Position<3> &x : raw.vertices)
    x[1] += 0.2 * std::max(0., x[0] - 0.5) * (1 - x[1]);
  EXPECT_TRUE(make_coarse_mesh(raw, box).shapes.empty());
}

TEST(mesh_curved_tetrahedra, a_fit_to_a_wavy_periodic_wall_has_high_order)
{
  const auto floor = [](const Position<3> &x)
  { return 0.03 * std::sin(2 * M_PI * x[0]) * (2 + std::cos(2 * M_PI * x[2])); };
  std::vector<double> errors;
  for (const int n : {16, 32})
  {
    MeshSettings box = test::unit_box<3>(n, false);
    box.cells[1] = 2;
    box.periodic = {true, false, true};
    box.curving = Curving::fitted;
    RawMesh<3> raw = make_box<3>(box);
    for (Position<3> &x : raw.vertices)
      x[1] += floor(x) * (1 - x[1]);
    const auto mesh = distribute(make_coarse_mesh(raw, box), 0, Communicator());
    EXPECT_LT(widest_gap(*mesh), 1e-12);
    double error = 0;
    for (Index c = 0; c < mesh->n_owned; ++c)
      for (int face = 0; face <= 3; ++face)
        if (mesh->cells[c].patches[face] != no_patch && mesh->cells[c].centre()[1] < 0.5)
        {
          const Position<3> x = mesh->map(c).position(on_face(3, face, {0.5, 0.3, 0.2}));
          error += std::abs(x[1] - floor(x)) * mesh->map(c).chord.face_measure(face);
        }
    errors.push_back(mesh->communicator.sum(error));
  }
  EXPECT_GT(std::log2(errors[0] / errors[1]), 4) << errors[0] << " " << errors[1];
}

TEST(mesh_curved_tetrahedra, the_worst_cell_is_found)
{
  // A regular tetrahedron with edges of 2^1.5, and a flat one on one of its faces.
  RawMesh<3> raw;
  const double lift = 0.01;
  const double apex = -1. / 3 - lift / std::sqrt(3.);
  raw.vertices = {{{1, 1, 1}}, {{1, -1, -1}}, {{-1, 1, -1}}, {{-1, -1, 1}}};
  raw.simplices = {{0, 1, 2, 3}};
  const WorstCell<3> regular(*distribute(make_coarse_mesh(raw, {}), 0, Communicator()));
  EXPECT_NEAR(regular.quality, 1, 1e-12);
  EXPECT_NEAR(regular.step_factor, 1, 1e-12);

  raw.vertices.push_back({{apex, apex, apex}});
  raw.simplices.push_back({1, 2, 3, 4});
  const WorstCell<3> flat(*distribute(make_coarse_mesh(raw, {}), 0, Communicator()));
  EXPECT_NEAR(flat.altitude, lift, 1e-12);
  EXPECT_NEAR(flat.centre[0], (apex - 1) / 4, 1e-12);
  EXPECT_NEAR(flat.step_factor, std::sqrt(2. / 3) * (std::sqrt(8.) + std::sqrt(8. / 3)) / 2 / lift,
              0.01);
}

TEST(mesh_curved_tetrahedra, their_number_is_known_before_refinement)
{
  for (const int refinements : {0, 1, 2})
  {
    MeshSettings settings;
    settings.file = RDMOOD_TESTS_FOLDER "/runs/data/release_755742e/octant_order_2.msh";
    settings.refinements = refinements;
    double estimate = 0;
    const Communicator world;
    const Geometry<3> geometry(settings, world,
                               [&](const MeshSize &size, const auto & /*warnings*/)
                               { estimate = size.n_curved; });
    const auto mesh = geometry.mesh(refinements);
    double count = 0;
    for (Index cell = 0; cell < mesh->n_owned; ++cell)
      count += mesh->is_curved(cell) ? 1 : 0;
    EXPECT_NEAR(world.max(estimate) / world.sum(count), 1, 0.3) << refinements;
  }
}
