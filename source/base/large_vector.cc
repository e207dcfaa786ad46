#include <rdmood/base/large_vector.h>

#include <atomic>
#include <cstdint>
#include <new>
#include <sys/mman.h>

namespace rdmood
{
namespace
{
constexpr std::size_t huge_page = std::size_t(2) << 20;
constexpr std::size_t cache_line = 64;
} // namespace

void *allocate_large(const std::size_t bytes)
{
  if (bytes < huge_page)
    return ::operator new(bytes, std::align_val_t(cache_line));

  // Arrays that start alike would compete for the same cache sets, entry by entry.
  static std::atomic<std::size_t> count = 0;
  const std::size_t stagger = count++ % 32 * (33 * cache_line);
  auto *start = static_cast<char *>(::operator new(bytes + stagger, std::align_val_t(huge_page)));
#ifdef MADV_HUGEPAGE
  madvise(start, (bytes + stagger) / huge_page * huge_page, MADV_HUGEPAGE);
#endif
  return start + stagger;
}

void discard_pages(void *memory, const std::size_t bytes)
{
  // Whole huge pages only, so that they stay huge.
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(memory) % huge_page;
  if (bytes >= skipped + huge_page)
    madvise(static_cast<char *>(memory) + skipped, (bytes - skipped) / huge_page * huge_page,
            MADV_DONTNEED);
}

void free_large(void *memory, const std::size_t bytes) noexcept
{
  if (bytes < huge_page)
    ::operator delete(memory, std::align_val_t(cache_line));
  else
    ::operator delete(static_cast<char *>(memory) -
                          reinterpret_cast<std::uintptr_t>(memory) % huge_page,
                      std::align_val_t(huge_page));
}
} // namespace rdmood
