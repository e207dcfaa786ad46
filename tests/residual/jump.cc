#include "flows.h"

#include <rdmood/element/quadrature.h>
#include <rdmood/residual/jump.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
/// The sum over the faces of theta_1 h^2 [u_n]^2 + theta_2 h^4 [u_nn]^2, by finite differences
/// that are exact for cubics.
double jump_energy(const Space<2> &space, const Field &field, const ResidualSettings &settings)
{
  const DistributedMesh<2> &mesh = space.mesh;
  double energy = 0;
  for (Index c = 0; c < mesh.n_owned; ++c)
    for (int face = 0; face < 3; ++face)
      for (const Corner &twin : mesh.connectivity.twins(mesh.cells, {c, face}))
        for (const QuadraturePoint &point : flux_rule<1>(3))
        {
          const CellGeometry<2> own(mesh.cells[c]);
          const CellGeometry<2> other(mesh.cells[twin.cell]);
          double steepest = 0;
          for (int v = 0; v < 6; ++v)
            steepest = std::max(steepest, std::abs(dot((v < 3 ? own : other).gradient(v % 3),
                                                       own.outer_normal(face))));
          const double h =
              std::min((own.altitude(face) + other.altitude(twin.vertex)) / 2, 1.3 / steepest);
          const auto jump = [&](const double distance)
          {
            const Position<2> x =
                point.coordinates[0] * mesh.cells[c].vertices[(face + 1) % 3].position +
                point.coordinates[1] * mesh.cells[c].vertices[(face + 2) % 3].position +
                distance * h * own.outer_normal(face);
            return test::value_at(space, field, c, x)[0] -
                   test::value_at(space, field, twin.cell, x)[0];
          };
          const double first = (8 * (jump(1) - jump(-1)) - jump(2) + jump(-2)) / 12;
          const double second = jump(1) + jump(-1);
          energy += 0.5 * point.weight * own.face_measure(face) *
                    (settings.theta_1 * first * first + settings.theta_2 * second * second);
        }
  return energy;
}

template <int degree>
void check_energy(const ResidualSettings &settings)
{
  const auto mesh = test::irregular_mesh<2>(3, false);
  const Space<2> space(*mesh, degree);
  const Batches<2, degree> batches(space);
  const Field field =
      test::field_of(space, [](GlobalIndex i) { return State<2>{{test::noise(i)}}; });
  FlowValues<2> base(space);
  std::fill(base.wave_speeds.begin(), base.wave_speeds.end(), 3.);

  Field residual = space.make_field();
  for (std::size_t batch = 0; batch < batches.cells.size(); ++batch)
  {
    Local<2, degree> own;
    Local<2, degree> share{};
    batches.read(batches.cells[batch], field, own);
    Jump<2, degree>(settings).add(batches.cells[batch], batches.faces[batch], own, field, base,
                                  share);
    batches.add(batches.cells[batch], batches.filled_lanes[batch], share, residual);
  }

  double energy = 0;
  for (Index point = 0; point < space.n_points; ++point)
    energy += field[point][0] * residual[point][0];
  EXPECT_NEAR(energy / (3 * jump_energy(space, field, settings)), 1, 1e-10);
}
} // namespace

TEST(residual_jump, is_the_form_that_the_paper_defines)
{
  check_energy<1>({0.3, 0});
  for (const ResidualSettings &settings : {ResidualSettings{0.3, 0}, {0, 0.7}, {0.3, 0.01}})
  {
    check_energy<2>(settings);
    check_energy<3>(settings);
  }
}
