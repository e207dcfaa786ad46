#include "flows.h"

#include <rdmood/mood/admissibility.h>
#include <rdmood/mood/mood_detector.h>

#include <gtest/gtest.h>

#include <numeric>

using namespace rdmood;

namespace
{
/// A step from one given state to another.
template <int dim>
struct GivenCandidate : CandidateOf<dim>
{
  GivenCandidate(const Gas<dim> &gas, const FieldOf<dim> &before, const FieldOf<dim> &after)
      : old_values(before), values(after), new_state(after)
  {
    for (FieldOf<dim> *field : {&old_values, &values})
      for (auto &u : *field)
        u = to_record(marked_primitives(gas, to_vector<dim + 2>(u)));
  }

  void assemble() override {}
  void reassemble(const Demotions & /*demotions*/, IndexSet & /*changed*/) override {}
  bool changes_locally() const override { return false; }
  const FieldOf<dim> &state() const override { return new_state; }
  const FieldOf<dim> &primitives() const override { return values; }
  const FieldOf<dim> &old_primitives() const override { return old_values; }

  FieldOf<dim> old_values;
  FieldOf<dim> values;
  FieldOf<dim> new_state;
};

template <int dim, int degree>
struct Bump
{
  FieldOf<dim> of_height(const double height) const
  {
    return project<dim>(space, gas,
                        [&](const Position<dim> &x)
                        {
                          Primitives<dim> w{{height}};
                          for (int d = 0; d < dim; ++d)
                            w[0] -= (x[d] - 0.5) * (x[d] - 0.5);
                          w[dim + 1] = 1;
                          return w;
                        });
  }

  std::vector<Trouble> check(const FieldOf<dim> &after, const DetectorSettings &settings)
  {
    const BoundaryFaces<dim> boundary(space, gas, std::vector<BoundaryCondition<dim>>(2 * dim));
    MoodDetector<dim, degree> detector(space, boundary, settings, {});
    const GivenCandidate<dim> candidate(gas, of_height(2), after);
    std::vector<Index> cells(mesh->n_owned);
    std::iota(cells.begin(), cells.end(), 0);
    std::vector<Trouble> troubled;
    detector.prepare(candidate);
    detector.check(candidate, CellLevels<dim>(*mesh, CascadeSettings().levels), cells, false,
                   troubled);
    return troubled;
  }

  Gas<dim> gas{1.4};
  std::unique_ptr<DistributedMesh<dim>> mesh =
      make_mesh<dim>(test::unit_box<dim>(8, false), Communicator());
  Space<dim> space{*mesh, degree};
};

template <int dim, int degree>
void check_extrema()
{
  Bump<dim, degree> bump;
  const FieldOf<dim> risen = bump.of_height(2.01);
  FieldOf<dim> spiked = bump.of_height(2);
  auto top = std::max_element(spiked.begin(), spiked.end(),
                              [](const auto &a, const auto &b) { return a[0] < b[0]; });
  // A spike on a cube's diagonal has no Laplacian at degree 2, so tetrahedra get one at a vertex.
  for (Index cell = 0; dim == 3 && cell < bump.mesh->n_owned; ++cell)
    if (norm(bump.space.position(cell, 0) - to_vector<dim>(filled(0.5))) < 1e-9)
      top = spiked.begin() + bump.space.points(cell)[0];
  (*top)[0] += 0.2;

  DetectorSettings settings = preset_scheme(Preset::paper, degree).detector;
  for (const auto bounds : {GradientBounds::convex_hull, GradientBounds::face_normals})
    for (const auto smoothness : {SmoothnessTest::linearised, SmoothnessTest::classical})
    {
      settings.gradient_bounds = bounds;
      settings.smoothness = smoothness;
      EXPECT_TRUE(bump.check(risen, settings).empty()) << dim << "D, degree " << degree;
      EXPECT_FALSE(bump.check(spiked, settings).empty()) << dim << "D, degree " << degree;
    }
  settings.smoothness = SmoothnessTest::none;
  EXPECT_FALSE(bump.check(risen, settings).empty());
  settings.epsilon_2 = 0.006;
  EXPECT_TRUE(bump.check(risen, settings).empty());
}
} // namespace

TEST(mood_detectors, pardon_a_smooth_extremum_and_catch_a_spike)
{
  check_extrema<2, 1>();
  check_extrema<3, 1>();
  check_extrema<2, 2>();
  check_extrema<3, 2>();
  check_extrema<2, 3>();
  check_extrema<3, 3>();
}

TEST(mood_detectors, tell_why_a_value_is_inadmissible)
{
  Bump<2, 3> bump;
  const Index cell = 17;
  const std::vector<std::tuple<int, double, Reason>> faults{
      {0, -1, Reason::not_positive},     {3, 0, Reason::not_positive},
      {1, 100, Reason::not_positive},    {2, NAN, Reason::not_finite},
      {0, INFINITY, Reason::not_finite}, {3, INFINITY, Reason::not_finite}};
  for (const auto &[slot, value, reason] : faults)
  {
    Field state = bump.of_height(2);
    state[bump.space.points(cell)[9]][slot] = value;
    const auto troubled = bump.check(state, preset_scheme(Preset::tuned, 3).detector);
    ASSERT_EQ(troubled.size(), 1U);
    EXPECT_EQ(troubled[0].cell, cell);
    EXPECT_EQ(troubled[0].reason, reason);
  }
}

TEST(mood_detectors, a_level_is_the_user_index)
{
  const auto mesh = test::irregular_mesh<1>(4, false);
  CellLevels<1> levels(*mesh, {Level::galerkin, Level::rusanov});
  levels.demote(2, Reason::oscillation);
  EXPECT_EQ(mesh->user_index(1), 2U);
  EXPECT_EQ(mesh->user_index(2), 0U);
  levels.reset();
  EXPECT_EQ(mesh->user_index(2), 2U);
  EXPECT_EQ(levels.lowest(2).level, Level::rusanov);
}
