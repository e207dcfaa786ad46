#pragma once

#include <rdmood/physics/gas.h>

namespace rdmood
{
/// The eigenvectors of the flux Jacobian at one state, along one unit vector.
/// The waves are u - c, entropy, shear (in 2D) and u + c.
template <int dim, typename Number>
class Characteristics
{
public:
  using Waves = Vector<dim + 2, Number>;

  RDMOOD_INLINE Characteristics(const Gas<dim> &gas, const Primitives<dim, Number> &w,
                                const Vector<dim, Number> &direction)
      : velocity(vector_part(w)), normal(direction), sound(gas.sound_speed(w)),
        inverse_sound(1. / sound), kinetic(0.5 * dot(velocity, velocity)),
        normal_speed(dot(velocity, normal)), thermal(sound * sound * (1. / (gas.gamma - 1.))),
        inverse_thermal((gas.gamma - 1.) * inverse_sound * inverse_sound)
  {
    static_assert(dim <= 2, "Three dimensions have a second shear wave.");
  }

  /// Multiplies by the left eigenvectors.
  RDMOOD_INLINE Waves to_waves(const State<dim, Number> &change) const
  {
    const auto momentum = vector_part(change);
    const auto slip = momentum - change[0] * velocity;
    const Number compression =
        inverse_thermal * (change[dim + 1] - dot(velocity, momentum) + kinetic * change[0]);
    const Number push = inverse_sound * dot(slip, normal);

    Waves waves;
    waves[0] = 0.5 * (compression - push);
    waves[1] = change[0] - compression;
    if constexpr (dim == 2)
      waves[2] = dot(slip, tangent());
    waves[dim + 1] = 0.5 * (compression + push);
    return waves;
  }

  /// Multiplies by the right eigenvectors.
  RDMOOD_INLINE State<dim, Number> from_waves(const Waves &waves) const
  {
    const Number compression = waves[0] + waves[dim + 1];
    const Number density = compression + waves[1];
    auto slip = (sound * (waves[dim + 1] - waves[0])) * normal;
    if constexpr (dim == 2)
      slip += waves[2] * tangent();

    State<dim, Number> change;
    change[0] = density;
    for (int d = 0; d < dim; ++d)
      change[1 + d] = density * velocity[d] + slip[d];
    change[dim + 1] = kinetic * density + dot(velocity, slip) + thermal * compression;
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
  RDMOOD_INLINE Vector<dim, Number> tangent() const { return {{-normal[1], normal[0]}}; }

  Vector<dim, Number> velocity;
  Vector<dim, Number> normal;
  Number sound;
  Number inverse_sound;
  Number kinetic;
  Number normal_speed;
  Number thermal;
  Number inverse_thermal;
};
} // namespace rdmood
