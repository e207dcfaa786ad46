#include "flows.h"

#include <rdmood/mood/admissibility.h>
#include <rdmood/mood/mood_detector.h>

#include <gtest/gtest.h>

#include <numeric>

using namespace rdmood;

namespace
{
/// A step from one given state to another.
struct GivenCandidate : Candidate
{
  GivenCandidate(const Gas<2> &gas, const Field &before, const Field &after)
      : old_values(before), values(after), new_state(after)
  {
    for (Field *field : {&old_values, &values})
      for (Record &u : *field)
        u = to_record(marked_primitives(gas, to_vector<4>(u)));
  }

  void assemble() override {}
  void reassemble(const Demotions & /*demotions*/, IndexSet & /*changed*/) override {}
  bool changes_locally() const override { return false; }
  const Field &state() const override { return new_state; }
  const Field &primitives() const override { return values; }
  const Field &old_primitives() const override { return old_values; }

  Field old_values;
  Field values;
  Field new_state;
};

template <int degree>
struct Bump
{
  Field of_height(const double height) const
  {
    return project<2>(space, gas,
                      [&](const Position<2> &x)
                      {
                        const Position<2> r = x - Position<2>{{0.5, 0.5}};
                        return Primitives<2>{{height - dot(r, r), 0, 0, 1}};
                      });
  }

  std::vector<Trouble> check(const Field &after, const DetectorSettings &settings)
  {
    const BoundaryFaces<2> boundary(space, gas, std::vector<BoundaryCondition<2>>(4));
    MoodDetector<2, degree> detector(space, boundary, settings, {});
    const GivenCandidate candidate(gas, of_height(2), after);
    std::vector<Index> cells(mesh->n_owned);
    std::iota(cells.begin(), cells.end(), 0);
    std::vector<Trouble> troubled;
    detector.prepare(candidate);
    detector.check(candidate, CellLevels<2>(*mesh, CascadeSettings().levels), cells, false,
                   troubled);
    return troubled;
  }

  Gas<2> gas{1.4};
  std::unique_ptr<DistributedMesh<2>> mesh =
      make_mesh<2>(test::unit_box<2>(8, false), Communicator());
  Space<2> space{*mesh, degree};
};

template <int degree>
void check_extrema()
{
  Bump<degree> bump;
  const Field risen = bump.of_height(2.01);
  Field spiked = bump.of_height(2);
  const auto top = std::max_element(spiked.begin(), spiked.end(),
                                    [](const Record &a, const Record &b) { return a[0] < b[0]; });
  (*top)[0] += 0.2;

  DetectorSettings settings = preset_scheme(Preset::paper, degree).detector;
  for (const auto bounds : {GradientBounds::convex_hull, GradientBounds::face_normals})
    for (const auto smoothness : {SmoothnessTest::linearised, SmoothnessTest::classical})
    {
      settings.gradient_bounds = bounds;
      settings.smoothness = smoothness;
      EXPECT_TRUE(bump.check(risen, settings).empty()) << "degree " << degree;
      EXPECT_FALSE(bump.check(spiked, settings).empty()) << "degree " << degree;
    }
  settings.smoothness = SmoothnessTest::none;
  EXPECT_FALSE(bump.check(risen, settings).empty());
  settings.epsilon_2 = 0.006;
  EXPECT_TRUE(bump.check(risen, settings).empty());
}
} // namespace

TEST(mood_detectors, pardon_a_smooth_extremum_and_catch_a_spike)
{
  check_extrema<1>();
  check_extrema<2>();
  check_extrema<3>();
}

TEST(mood_detectors, tell_why_a_value_is_inadmissible)
{
  Bump<3> bump;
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
