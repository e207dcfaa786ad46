// mpirun: 1 2
#include "flows.h"

#include <gtest/gtest.h>

#include <cstdlib>

namespace
{
thread_local long allocations = 0;
}

// These replace the standard library's for the whole test program, and only count.
void *operator new(const std::size_t size, const std::align_val_t alignment)
{
  ++allocations;
  const auto unit = static_cast<std::size_t>(alignment);
  return std::aligned_alloc(unit, (size / unit + 1) * unit);
}

void *operator new(const std::size_t size)
{
  return operator new(size, std::align_val_t(alignof(std::max_align_t)));
}

[[gnu::noinline]] void operator delete(void *memory) noexcept
{
  std::free(memory);
}

void operator delete(void *memory, std::size_t /*size*/) noexcept
{
  operator delete(memory);
}

using namespace rdmood;

namespace
{
template <int dim>
void expect_no_allocation(const int n, const Preset preset,
                          const Symmetry symmetry = Symmetry::plane,
                          const SourceTerms<dim> &sources = {})
{
  const long at_start = allocations;
  test::ClosedFlow<dim> flow(test::revolved_mesh<dim>(n, symmetry), preset_scheme(preset, 3),
                             nullptr, {}, sources);
  flow.start(
      [](const Position<dim> &x)
      {
        Primitives<dim> w{{1}};
        w[dim + 1] = x[0] < 0.5 ? 1e3 : 1e-2;
        return w;
      });

  const long before = allocations;
  int passes = 0;
  for (int step = 0; step < 10; ++step)
    passes += flow.solver.step(1).tally.passes;
  EXPECT_EQ(allocations, before);
  EXPECT_GT(before, at_start);
  EXPECT_GT(passes, 0);
}
} // namespace

TEST(stepping_allocation, a_shocked_step_allocates_nothing)
{
  for (const Preset preset : {Preset::paper, Preset::tuned})
  {
    expect_no_allocation<2>(8, preset);
    expect_no_allocation<3>(3, preset);
    const SourceTerms<2>::Term shaking{[](const Position<2> &, const double time) {
                                         return State<2>{{0, time}};
                                       },
                                       true};
    expect_no_allocation<2>(8, preset, Symmetry::axial, {shaking, shaking});
  }
}
