#include "flows.h"

#include <rdmood/element/quadrature.h>
#include <rdmood/residual/jump.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
/// The sum over the faces of theta_1 h^2 [u_n]^2 + theta_2 h^4 [u_nn]^2, by finite differences
/// that are exact for cubics.
template <int dim>
double jump_energy(const Space<dim> &space, const FieldOf<dim> &field,
                   const ResidualSettings &settings)
{
  const DistributedMesh<dim> &mesh = space.mesh;
  double energy = 0;
  for (Index c = 0; c < mesh.n_owned; ++c)
    for (int face = 0; face <= dim; ++face)
      for (const Corner &twin : mesh.connectivity.twins(mesh.cells, {c, face}))
        for (const QuadraturePoint &point : flux_rule<dim - 1>(3))
        {
          const CellGeometry<dim> own(mesh.cells[c]);
          const CellGeometry<dim> other(mesh.cells[twin.cell]);
          double steepest = 0;
          for (int v = 0; v < 2 * (dim + 1); ++v)
            steepest =
                std::max(steepest, std::abs(dot((v <= dim ? own : other).gradient(v % (dim + 1)),
                                                own.outer_normal(face))));
          const double h =
              std::min((own.altitude(face) + other.altitude(twin.vertex)) / 2, 1.3 / steepest);
          const auto jump = [&](const double distance)
          {
            const Position<dim> x = mesh.cells[c].position(on_face(dim, face, point.coordinates)) +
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

template <int dim, int degree>
void check_energy(const ResidualSettings &settings)
{
  const auto mesh = test::irregular_mesh<dim>(3, false);
  const Space<dim> space(*mesh, degree);
  const Batches<dim, degree> batches(space);
  const FieldOf<dim> field =
      test::field_of(space, [](GlobalIndex i) { return State<dim>{{test::noise(i)}}; });
  FlowValues<dim> base(space);
  std::fill(base.wave_speeds.begin(), base.wave_speeds.end(), 3.);

  FieldOf<dim> residual = space.make_field();
  for (std::size_t batch = 0; batch < batches.cells.size(); ++batch)
  {
    Local<dim, degree> own;
    Local<dim, degree> share{};
    batches.read(batches.cells[batch], field, own);
    Jump<dim, degree>(settings).add(batches.cells[batch], batches.faces[batch], own, field, base,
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
  check_energy<2, 1>({0.3, 0});
  check_energy<3, 1>({0.3, 0});
  for (const ResidualSettings &settings : {ResidualSettings{0.3, 0}, {0, 0.7}, {0.3, 0.01}})
  {
    check_energy<2, 2>(settings);
    check_energy<3, 2>(settings);
    check_energy<2, 3>(settings);
    check_energy<3, 3>(settings);
  }
}
