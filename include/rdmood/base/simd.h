#pragma once

#include <rdmood/base/number.h>
#include <rdmood/base/record.h>

#include <cstring>
#include <utility>

// GCC 12 sees uninitialised values in its own AVX-512 header.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#include <experimental/simd>
#pragma GCC diagnostic pop

namespace rdmood
{
namespace stdx = std::experimental;

#ifdef RDMOOD_LANES
inline constexpr int lanes = RDMOOD_LANES;
#else
inline constexpr int lanes = stdx::native_simd<double>::size();
#endif

/// One number for each cell or face of a batch.
using Pack = stdx::simd<double, stdx::simd_abi::deduce_t<double, lanes>>;
using LaneIndices = std::array<Index, lanes>;

namespace transposition
{
template <int width>
struct Register
{
  // NOLINTNEXTLINE(modernize-use-using): GCC drops a dependent vector_size from an alias.
  typedef double type __attribute__((vector_size(width * sizeof(double))));
};

template <typename Source, int... i>
RDMOOD_INLINE auto join(const Source &a, const Source &b, std::integer_sequence<int, i...>)
{
  return __builtin_shufflevector(a, b, i...);
}

/// Interleaves the even (odd = 0) or the odd (odd = 1) entries of two registers.
template <int odd, typename Source, int... i>
RDMOOD_INLINE Source interleave(const Source &a, const Source &b, std::integer_sequence<int, i...>)
{
  return __builtin_shufflevector(a, b, (i / 2 * 2 + odd + i % 2 * int(sizeof...(i)))...);
}

/// Slots `slot` and `slot + 1` of every second record from lane `first` on.
template <int width, typename Address>
RDMOOD_INLINE typename Register<width>::type pairs(const Address &at, const int first,
                                                   const int slot)
{
  if constexpr (width == 2)
  {
    Register<2>::type pair;
    std::memcpy(&pair, reinterpret_cast<const double *>(at(first)) + slot, sizeof(pair));
    return pair;
  }
  else
    return join(pairs<width / 2>(at, first, slot), pairs<width / 2>(at, first + width / 2, slot),
                std::make_integer_sequence<int, width>());
}

template <typename Source>
RDMOOD_INLINE Pack to_pack(const Source &source)
{
  return Pack(reinterpret_cast<const double *>(&source), stdx::element_aligned);
}

template <int width>
RDMOOD_INLINE typename Register<width>::type to_register(const Pack &pack)
{
  typename Register<width>::type target;
  pack.copy_to(reinterpret_cast<double *>(&target), stdx::element_aligned);
  return target;
}

template <typename Source, typename Consumer, int... pair>
RDMOOD_INLINE void split(const Source &low, const Source &high, const int odd,
                         const Consumer &consume, std::integer_sequence<int, pair...>)
{
  constexpr int width = 2 * sizeof...(pair);
  (consume(2 * pair + odd, __builtin_shufflevector(low, high, 2 * pair, 2 * pair + 1,
                                                   width + 2 * pair, width + 2 * pair + 1)),
   ...);
}
} // namespace transposition

/// Turns the records at(0), ..., at(lanes - 1) into a pack for each of their first n slots.
template <int n, int width = lanes, typename Address>
RDMOOD_INLINE Vector<n, Pack> to_packs(const Address &at)
{
  Vector<n, Pack> packs;
  if constexpr (width == 1)
    for (int c = 0; c < n; ++c)
      packs[c] = (*at(0))[c];
  else
  {
    using namespace transposition;
    constexpr auto all = std::make_integer_sequence<int, width>();
    for (int c = 0; c < n; c += 2)
    {
      const auto even = pairs<width>(at, 0, c);
      const auto odd = pairs<width>(at, 1, c);
      packs[c] = to_pack(interleave<0>(even, odd, all));
      if (c + 1 < n)
        packs[c + 1] = to_pack(interleave<1>(even, odd, all));
    }
  }
  return packs;
}

/// The reverse of to_packs: calls consume(lane, record) for each lane.
template <int n, int width = lanes, typename Consumer>
RDMOOD_INLINE void to_records(const Vector<n, Pack> &packs, const Consumer &consume)
{
  const auto slot = [&](const int c) { return c < n ? packs[c < n ? c : 0] : Pack(0.); };
  if constexpr (n > record_size)
  {
    static_assert(n == record_size + 1);
    to_records<record_size, width>(
        {{slot(0), slot(1), slot(2), slot(3)}}, [&](const int lane,
                                                    const Record
                                                        &lower) __attribute__((always_inline)) {
          consume(lane, from_halves(lower, Record{packs[record_size][lane]}));
        });
  }
  else if constexpr (width == 1)
    consume(0, Record{slot(0)[0], slot(1)[0], slot(2)[0], slot(3)[0]});
  else
  {
    using namespace transposition;
    constexpr auto all = std::make_integer_sequence<int, width>();
    constexpr auto half = std::make_integer_sequence<int, width / 2>();
    const auto a = to_register<width>(slot(0));
    const auto b = to_register<width>(slot(1));
    const auto c = to_register<width>(slot(2));
    const auto d = to_register<width>(slot(3));
    split(interleave<0>(a, b, all), interleave<0>(c, d, all), 0, consume, half);
    split(interleave<1>(a, b, all), interleave<1>(c, d, all), 1, consume, half);
  }
}

template <int n>
RDMOOD_INLINE Vector<n, Pack> gather(const RecordOf<n - 2> *field, const LaneIndices &points)
{
  return to_packs<n>([&](const int lane) { return field + points[lane]; });
}

RDMOOD_INLINE Pack gather(const double *values, const LaneIndices &points)
{
  return Pack([&](const auto lane) { return values[points[lane]]; });
}

/// Lanes are added one after the other, so they may name the same point.
template <int n>
RDMOOD_INLINE void scatter_add(const Vector<n, Pack> &packs, const LaneIndices &points,
                               RecordOf<n - 2> *field)
{
  // All addresses first: a load may have to wait for the address of every store before it.
  std::array<RecordOf<n - 2> *, lanes> targets;
  for (int lane = 0; lane < lanes; ++lane)
    targets[lane] = field + points[lane];
  to_records(packs, [&](const int lane, const auto &record) { *targets[lane] += record; });
}
} // namespace rdmood
