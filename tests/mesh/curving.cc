// mpirun: 1 3
#include "flows.h"

#include <rdmood/space/sampling.h>

#include <gtest/gtest.h>

using namespace rdmood;

TEST(mesh_curving, a_fitted_ring_has_its_area_and_no_fold)
{
  for (const double width : {1., 0.03})
    for (const int refinements : {0, 2})
    {
      const auto mesh = test::round_ring(width, refinements);
      for (Index cell = 0; cell < mesh->cells.size(); ++cell)
        EXPECT_GT(mesh->map(cell).least_stretch(), 0.2);
      for (const int degree : {1, 2, 3})
      {
        const Space<2> space(*mesh, degree);
        const Field ones = test::field_of(space,
                                          [](GlobalIndex) {
                                            return State<2>{{1, 0, 0, 1}};
                                          });
        // The polygon's is 2.6% less.
        EXPECT_NEAR(totals(space, ones)[0] / (M_PI * width * (2 + width)), 1, 1e-4);
      }
    }
}

TEST(mesh_curving, refinement_curves_only_the_cells_at_a_wall)
{
  const auto mesh = test::round_ring(1, 2);
  for (Index cell = 0; cell < mesh->cells.size(); ++cell)
  {
    const auto &patches = mesh->cells[cell].patches;
    EXPECT_EQ(mesh->is_curved(cell), *std::max_element(patches.begin(), patches.end()) != no_patch);
  }
}

TEST(mesh_curving, a_line_through_a_curved_cell_is_straight)
{
  const auto mesh = test::round_ring(0.03);
  const Vector<2> direction{{0.6, -0.8}};
  for (Index cell = 0; cell < mesh->n_owned; ++cell)
  {
    const CellMap<2> map = mesh->map(cell);
    const bernstein::Barycentric start{0.2, 0.5, 0.3};
    const auto path = map.line(start, direction);
    constexpr double step = 1e-4;
    bernstein::Barycentric end{};
    for (int v = 0; v <= 2; ++v)
      end[v] = path[v].value + step * path[v].first + 0.5 * step * step * path[v].second;
    EXPECT_LT(norm(map.position(end) - map.position(start) - step * direction), 1e-3 * step);
  }
}

TEST(mesh_curving, samples_are_found_in_thin_curved_cells)
{
  const auto mesh = test::round_ring(0.03, 1);
  const Space<2> space(*mesh, 3);
  const Gas<2> gas{1.4};
  const auto flow = [](const Position<2> &x) {
    return Primitives<2>{{3 + x[0] + 20 * (norm(x) - 1), 0, 0, 1}};
  };
  const Field state = project<2>(space, gas, flow);

  std::vector<Position<2>> positions;
  for (std::uint64_t i = 0; i < 200; ++i)
    positions.push_back((1 + 0.03 * test::noise(i)) *
                        Position<2>{{std::cos(double(i)), std::sin(double(i))}});
  const PointSampler<2> sampler(space, positions);
  for (std::size_t i = 0; i < positions.size(); ++i)
    EXPECT_NEAR(space.communicator.sum(sampler.own_share(i, state)[0]), flow(positions[i])[0],
                1e-3);
}
