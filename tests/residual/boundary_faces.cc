#include "flows.h"

#include <rdmood/physics/pressure_boundary.h>
#include <rdmood/physics/riemann_problem.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
double log_uniform(const double low, const double high, const double noise)
{
  return low * std::pow(high / low, noise);
}

/// A face of a small mesh, with a seeded gas and a seeded condition.
class SeededFace
{
public:
  SeededFace(const Space<2> &space, const BoundaryType type, const bool has_pressure,
             const std::uint64_t seed)
      : seed(seed), gas(seed % 2 == 0 ? 1.4 : 1.1 + 6 * draw(0), seed % 2 == 0 ? 0 : draw(1)),
        space(space)
  {
    std::vector<BoundaryCondition<2>> conditions(space.mesh.patches.size());
    const auto walls = BoundaryFaces<2>(space, gas, conditions).faces;
    number = seed % walls.size();
    normal = walls[number].normal;
    given = type == BoundaryType::inflow ? state(10) : Primitives<2>{{1, 0, 0, 1}};
    if (type == BoundaryType::reservoir)
      given = primitives_of<2>(1, -1. * turned(seed % 5 == 0 ? 0 : 3 * draw(2) - 1.5), 1);
    conditions[walls[number].patch].type = type;
    if (has_pressure)
      conditions[walls[number].patch].outside = [w = given](const Position<2> &, double)
      { return w; };
    boundary.emplace(space, gas, conditions);
  }

  /// From a near vacuum to a hundred times the given pressure, and up to Mach 20 at any angle.
  Primitives<2> state(const int slot) const
  {
    const double density = log_uniform(1e-8, 100, std::sqrt(draw(slot)));
    const double pressure = log_uniform(1e-8, 100, std::sqrt(draw(slot + 1)));
    return primitives_of<2>(density,
                            20 * std::pow(draw(slot + 2), 3) * gas.sound(density, pressure) *
                                turned(2 * M_PI * draw(slot + 3)),
                            pressure);
  }

  /// The gas further in is another, as a plain outflow must see.
  State<2> flux(const Primitives<2> &inside) const
  {
    const auto &face = boundary->faces[number];
    FieldOf<2> field = test::field_of(space, [&](GlobalIndex) { return gas.state(state(30)); });
    field[face.points[0]] = field[face.points[1]] = to_record(gas.state(inside));
    return boundary->flux(face, 0, gas.state(inside), field);
  }

  double speed(const Primitives<2> &w) const { return dot(vector_part(w), normal); }
  State<2> own_flux(const Primitives<2> &w) const { return gas.flux(gas.state(w), w, normal); }

  /// The sizes that the fluxes of some states may have.
  State<2> sizes(const std::initializer_list<Primitives<2>> states) const
  {
    State<2> sum{};
    for (const Primitives<2> &w : states)
    {
      const double fastest = gas.wave_speed(w);
      sum += w[0] * fastest * State<2>{{1, fastest, fastest, fastest * fastest}};
    }
    return sum;
  }

  std::uint64_t seed;
  Gas<2> gas;
  Vector<2> normal{};
  Primitives<2> given{};

private:
  double draw(const int slot) const { return test::noise(seed, slot); }

  Vector<2> turned(const double angle) const
  {
    return std::cos(angle) * normal + std::sin(angle) * Vector<2>{{-normal[1], normal[0]}};
  }

  const Space<2> &space;
  std::size_t number = 0;
  std::optional<BoundaryFaces<2>> boundary;
};

double distance(const State<2> &a, const State<2> &b, const State<2> &sizes)
{
  double largest = 0;
  for (int c = 0; c < 4; ++c)
    largest = std::max(largest, std::abs(a[c] - b[c]) / sizes[c]);
  return std::isfinite(norm(a - b)) ? largest : HUGE_VAL;
}

/// Follows the steepest part of a path between two states, until the path is too short to matter.
void expect_no_jump(const SeededFace &face)
{
  const Primitives<2> from = face.state(20);
  const Primitives<2> to = face.state(24);
  const auto state_at = [&](const double share)
  {
    Primitives<2> w = from + share * (to - from);
    for (const int slot : {0, 3})
      w[slot] = log_uniform(from[slot], to[slot], share);
    return w;
  };
  constexpr int n_parts = 40;
  for (int part = 0; part < n_parts; ++part)
  {
    std::array<double, 2> ends{part / double(n_parts), (part + 1.) / n_parts};
    std::array<State<2>, 2> fluxes{face.flux(state_at(ends[0])), face.flux(state_at(ends[1]))};
    State<2> sizes = face.sizes({state_at(ends[0]), state_at(ends[1])});
    for (int c = 0; c < 4; ++c)
      sizes[c] += std::abs(fluxes[0][c]) + std::abs(fluxes[1][c]);
    for (int halving = 0; halving < 44; ++halving)
    {
      const double middle = 0.5 * (ends[0] + ends[1]);
      const State<2> flux = face.flux(state_at(middle));
      const int moved = distance(fluxes[0], flux, sizes) > distance(flux, fluxes[1], sizes) ? 1 : 0;
      ends[moved] = middle;
      fluxes[moved] = flux;
    }
    ASSERT_LT(distance(fluxes[0], fluxes[1], sizes), 1e-5) << "at " << ends[0];
  }
}

template <typename Promise>
void for_seeded_faces(const BoundaryType type, const bool has_pressure, const Promise &promise)
{
  if (Communicator().size() > 1)
    GTEST_SKIP() << "Each rank would have other faces.";
  const auto mesh = test::irregular_mesh<2>(2, false);
  const Space<2> space(*mesh, 1);
  for (std::uint64_t seed = 0; seed < (std::getenv("RDMOOD_LONG_TESTS") != nullptr ? 20000 : 2000);
       ++seed)
  {
    SCOPED_TRACE(testing::Message() << "seed " << seed);
    const SeededFace face(space, type, has_pressure, seed);
    promise(face, face.state(20), face.flux(face.state(20)));
    if (seed % 7 == 0)
      expect_no_jump(face);
    if (testing::Test::HasFailure())
      return;
  }
}

/// On the ray that stands, between the gas inside and that beyond.
Primitives<2> exact_state(const SeededFace &face, const Primitives<2> &inside,
                          const Primitives<1> &beyond)
{
  const Primitives<1> w =
      RiemannProblem(face.gas, {{inside[0], face.speed(inside), inside[3]}}, beyond).at(0);
  const Vector<2> sideways = vector_part(inside) - face.speed(inside) * face.normal;
  return primitives_of<2>(w[0], w[1] * face.normal + (w[1] > 0 ? 1. : 0.) * sideways, w[2]);
}

/// Gas that leaves against a unit pressure does so through one wave.
void expect_exact_outflow(const SeededFace &face, const Primitives<2> &inside, const State<2> &flux)
{
  const auto wave = face.gas.wave(inside[0], inside[3], 1);
  const Primitives<2> exact =
      exact_state(face, inside, {{wave.density, face.speed(inside) - wave.slowing, 1}});
  EXPECT_LT(distance(flux, face.own_flux(exact), face.sizes({inside, exact})), 1e-9);
}
} // namespace

TEST(residual_boundary_faces, walls_and_planes_of_symmetry_only_push)
{
  const auto promise = [](const SeededFace &face, const Primitives<2> &inside, const State<2> &flux)
  {
    const double pressure = dot(vector_part(flux), face.normal);
    EXPECT_EQ(flux[0], 0);
    EXPECT_EQ(flux[3], 0);
    EXPECT_LE(norm(vector_part(flux) - pressure * face.normal), 1e-14 * pressure);
    EXPECT_GE(pressure, 0);
    EXPECT_EQ(pressure > inside[3], face.speed(inside) > 0);
    if (face.speed(inside) < 0 && face.gas.gamma == 1.4)
    {
      const double exact =
          exact_state(face, inside, {{inside[0], -face.speed(inside), inside[3]}})[3];
      EXPECT_NEAR(pressure, exact, 0.01 * inside[3]);
    }
  };
  for_seeded_faces(BoundaryType::wall, false, promise);
  for_seeded_faces(BoundaryType::symmetry, false, promise);
}

TEST(residual_boundary_faces, an_inflow_takes_each_wave_from_where_it_comes)
{
  for_seeded_faces(
      BoundaryType::inflow, true,
      [](const SeededFace &face, const Primitives<2> &inside, const State<2> &flux)
      {
        const Primitives<2> &given = face.given;
        EXPECT_LT(distance(face.flux(given), face.own_flux(given), face.sizes({given})), 1e-12);
        const double fastest_sound =
            std::max(face.gas.sound_speed(inside), face.gas.sound_speed(given));
        const double reach =
            fastest_sound + face.gas.gamma * std::abs(face.speed(inside) - face.speed(given));
        if (std::min(std::abs(face.speed(inside)), std::abs(face.speed(given))) > reach)
        {
          const Primitives<2> &upwind = face.speed(given) > 0 ? inside : given;
          EXPECT_LT(distance(flux, face.own_flux(upwind), face.sizes({upwind})), 1e-9);
        }
        // A shock that runs out into the given state sends nothing back.
        const auto wave = face.gas.wave(given[0], given[3], 3 * given[3]);
        const Primitives<2> shocked = primitives_of<2>(
            wave.density, vector_part(given) + wave.slowing * face.normal, 3 * given[3]);
        const Primitives<2> &expected = face.speed(given) + wave.speed > 0 ? shocked : given;
        EXPECT_LT(distance(face.flux(shocked), face.own_flux(expected), face.sizes({shocked})),
                  1e-9);
      });
}

TEST(residual_boundary_faces, a_plain_outflow_imposes_nothing_on_supersonic_gas)
{
  for_seeded_faces(
      BoundaryType::outflow, false,
      [](const SeededFace &face, const Primitives<2> &inside, const State<2> &flux)
      {
        if (face.speed(inside) >= face.gas.sound_speed(inside))
        {
          EXPECT_LT(distance(flux, face.own_flux(inside), face.sizes({inside})), 1e-12);
        }
        const Primitives<2> uniform = face.state(30);
        EXPECT_LT(distance(face.flux(uniform), face.own_flux(uniform), face.sizes({uniform})),
                  1e-9);
      });
}

TEST(residual_boundary_faces, an_outlet_holds_its_pressure_or_draws_from_gas_at_rest)
{
  for_seeded_faces(BoundaryType::outflow, true,
                   [](const SeededFace &face, const Primitives<2> &inside, const State<2> &flux)
                   {
                     if (flux[0] > 0)
                       return expect_exact_outflow(face, inside, flux);
                     const Primitives<2> exact = exact_state(face, inside, {{1, 0, 1}});
                     EXPECT_LT(distance(flux, face.own_flux(exact), face.sizes({face.given})),
                               1e-8);
                   });
}

TEST(residual_boundary_faces, a_reservoir_keeps_its_total_state_and_chokes)
{
  for_seeded_faces(
      BoundaryType::reservoir, true,
      [](const SeededFace &face, const Primitives<2> &inside, const State<2> &flux)
      {
        if (flux[0] > 0)
          return expect_exact_outflow(face, inside, flux);
        const double g = face.gas.gamma;
        const Vector<2> direction = vector_part(face.given);
        const double choked =
            -face.speed(face.given) * std::sqrt(g) * std::pow(2 / (g + 1), (g + 1) / (2 * g - 2));
        EXPECT_NEAR(flux[3] / flux[0], g / (g - 1), 1e-10);
        EXPECT_LE(-flux[0], (1 + 1e-12) * choked);

        const Primitives<2> entering =
            entering_state<2>(face.gas, inside, face.normal, {1, 1, direction});
        EXPECT_LT(distance(flux, face.own_flux(entering), face.sizes({face.given})), 1e-9);
        EXPECT_NEAR(face.gas.entropy(entering[0], entering[3]), 1, 1e-10);
        EXPECT_LT(distance(face.flux(entering), flux, face.sizes({face.given})), 1e-7);
        if (-flux[0] < (1 - 1e-9) * choked)
        {
          EXPECT_NEAR(dot(vector_part(entering), direction) / norm(vector_part(entering)), 1,
                      1e-12);
        }
      });
}
