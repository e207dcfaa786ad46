#pragma once

#include <array>
#include <cstdint>

namespace rdmood
{
/// The scheme that a cell uses. The numbers are the paper's s, and appear in the output.
enum class Level : std::uint8_t
{
  rusanov = 0,
  /// PSI or flux correction, as the Limiter says; in a steady run, the blend.
  limited = 1,
  galerkin = 2,
  // The released name.
  psi = limited
};

inline constexpr std::array<const char *, 3> level_names{"rusanov", "psi", "galerkin"};

template <typename Value>
struct PerLevel
{
  std::array<Value, level_names.size()> values{};

  Value &operator[](const Level level) { return values[static_cast<int>(level)]; }
  const Value &operator[](const Level level) const { return values[static_cast<int>(level)]; }
};
} // namespace rdmood
