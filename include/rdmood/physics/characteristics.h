#pragma once

#include <rdmood/physics/gas.h>

namespace rdmood
{
/// The eigenvectors of the flux Jacobian at one state, along one unit vector.
/// The waves are u - c, entropy, shear (one for each tangent) and u + c.
template <int dim, typename Number>
class Characteristics
{
public:
  using Waves = Vector<dim + 2, Number>;

  /// In three dimensions the first tangent leans towards `hint`. If that is zero or along the
  /// direction, the axes decide.
  RDMOOD_INLINE Characteristics(const Gas<dim> &gas, const Primitives<dim, Number> &w,
                                const Vector<dim, Number> &direction,
                                const Vector<dim, Number> &hint = {})
      : velocity(vector_part(w)), normal(direction), sound(gas.sound_speed(w)),
        inverse_sound(1. / sound), kinetic(0.5 * dot(velocity, velocity)),
        normal_speed(dot(velocity, normal)),
        thermal(sound * sound * (1. / gas.grueneisen(w[0], w[dim + 1]))),
        inverse_thermal(gas.grueneisen(w[0], w[dim + 1]) * inverse_sound * inverse_sound),
        isobaric(kinetic + gas.isobaric_energy(w[0], w[dim + 1])),
        neutral(kinetic - gas.isobaric_energy(w[0], w[dim + 1])),
        tangents(tangents_to(direction, hint))
  {
  }

  /// Multiplies by the left eigenvectors.
  RDMOOD_INLINE Waves to_waves(const State<dim, Number> &change) const
  {
    const auto momentum = vector_part(change);
    const auto slip = momentum - change[0] * velocity;
    const Number compression =
        inverse_thermal * (change[dim + 1] - dot(velocity, momentum) + neutral * change[0]);
    const Number push = inverse_sound * dot(slip, normal);

    Waves waves;
    waves[0] = 0.5 * (compression - push);
    waves[1] = change[0] - compression;
    for (int t = 0; t < dim - 1; ++t)
      waves[2 + t] = dot(slip, tangents[t]);
    waves[dim + 1] = 0.5 * (compression + push);
    return waves;
  }

  /// Multiplies by the right eigenvectors.
  RDMOOD_INLINE State<dim, Number> from_waves(const Waves &waves) const
  {
    const Number compression = waves[0] + waves[dim + 1];
    const Number density = compression + waves[1];
    auto slip = (sound * (waves[dim + 1] - waves[0])) * normal;
    for (int t = 0; t < dim - 1; ++t)
      slip += waves[2 + t] * tangents[t];

    State<dim, Number> change;
    change[0] = density;
    for (int d = 0; d < dim; ++d)
      change[1 + d] = density * velocity[d] + slip[d];
    change[dim + 1] = isobaric * density + dot(velocity, slip) + thermal * compression;
    return change;
  }

  /// The eigenvalues.
  RDMOOD_INLINE Waves speeds() const
  {
    Waves speed;
    speed.entries.fill(normal_speed);
    speed[0] -= sound;
    speed[dim + 1] += sound;
    return speed;
  }

private:
  using Direction = Vector<dim, Number>;
  using Tangents = std::array<Direction, dim - 1>;

  RDMOOD_INLINE static Tangents tangents_to(const Direction &n,
                                            [[maybe_unused]] const Direction &hint)
  {
    if constexpr (dim == 1)
      return {};
    else if constexpr (dim == 2)
      return {Direction{{-n[1], n[0]}}};
    else
    {
      const Number zero(0.);
      const auto is_upright = n[2] * n[2] > 0.5;
      const Direction by_axes{{select(is_upright, zero, Number(-n[1])),
                               select(is_upright, Number(-n[2]), n[0]),
                               select(is_upright, n[1], zero)}};
      Direction second = cross(n, hint);
      const auto is_clear = dot(second, second) > 1e-10 * dot(hint, hint) + 1e-290;
      second = select(is_clear, second, by_axes);
      second = (1. / norm(second)) * second;
      return {cross(second, n), second};
    }
  }

  Vector<dim, Number> velocity;
  Vector<dim, Number> normal;
  Number sound;
  Number inverse_sound;
  Number kinetic;
  Number normal_speed;

  Number thermal;
  Number inverse_thermal;
  /// The kinetic energy of a unit mass, with and without the internal energy that it takes along.
  Number isobaric;
  Number neutral;
  Tangents tangents;
};
} // namespace rdmood
