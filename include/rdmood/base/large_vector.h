#pragma once

#include <cstddef>
#include <vector>

namespace rdmood
{
void *allocate_large(std::size_t bytes);
void free_large(void *memory, std::size_t bytes) noexcept;

void discard_pages(void *memory, std::size_t bytes);

/// Asks for huge pages: the kernels jump about in many long arrays at once.
template <typename Value>
struct LargeAllocator
{
  using value_type = Value;

  LargeAllocator() = default;
  template <typename Other>
  LargeAllocator(const LargeAllocator<Other> & /*other*/)
  {
  }

  Value *allocate(const std::size_t count)
  {
    return static_cast<Value *>(allocate_large(count * sizeof(Value)));
  }
  void deallocate(Value *memory, const std::size_t count) noexcept
  {
    free_large(memory, count * sizeof(Value));
  }

  bool operator==(const LargeAllocator & /*other*/) const { return true; }
  bool operator!=(const LargeAllocator & /*other*/) const { return false; }
};

template <typename Value>
using LargeVector = std::vector<Value, LargeAllocator<Value>>;

/// Lets the system take the memory back. Each entry is then as it was, or zero.
template <typename Value>
void discard(LargeVector<Value> &values)
{
  discard_pages(values.data(), values.size() * sizeof(Value));
}
} // namespace rdmood
