/// Times the cubic kernels on a mesh that fits in the cache, beside the machine's own limits.

#include <rdmood/app/libraries.h>
#include <rdmood/app/stopwatch.h>
#include <rdmood/mesh/make_mesh.h>
#include <rdmood/residual/residuals.h>
#include <rdmood/space/projection.h>

#include <cstdio>

using namespace rdmood;

namespace
{
/// The best of several tries, since other load only ever slows a run.
template <typename Work>
double seconds_for(const Work &work, const int repeats)
{
  double best = INFINITY;
  for (int attempt = 0; attempt < 7; ++attempt)
  {
    const Stopwatch stopwatch;
    for (int i = 0; i < repeats; ++i)
      work();
    best = std::min(best, stopwatch.seconds() / repeats);
  }
  return best;
}

double peak_flops()
{
  constexpr int chains = 12;
  constexpr int steps = 100000;
  volatile double sink = 0.5;
  const auto work = [&]
  {
    std::array<Pack, chains> values;
    for (Pack &value : values)
      value = double(sink);
    for (int step = 0; step < steps; ++step)
#pragma GCC unroll 12
      for (Pack &value : values)
        value = 0.999 * value + 1e-3;
    for (const Pack &value : values)
      sink = stdx::reduce(value);
  };
  return 2. * lanes * chains * steps / seconds_for(work, 50);
}

/// Counts a read of one array, and a read and a write of the other.
double memory_bandwidth()
{
  const Field source(4000000, filled(1));
  Field target = source;
  const auto work = [&]
  {
    for (std::size_t i = 0; i < source.size(); ++i)
      target[i] += source[i];
  };
  return 3. * sizeof(Record) * source.size() / seconds_for(work, 2);
}

/// Of applying a table to the four variables: a multiplication and an addition for each entry,
/// less those by one.
double flops_of(const Table &table)
{
  double count = 0;
  for (int i = 0; i < table.rows; ++i)
    for (int j = 0; j < table.columns; ++j)
      count += table(i, j) == 0 ? 0 : (std::abs(table(i, j)) == 1 ? 1 : 2);
  return 4 * count;
}
} // namespace

int main()
{
  const Libraries libraries;
  const auto mesh = make_mesh<2>({"", {0, 0}, {1, 1}, {16, 16}, {true, true}, 0}, Communicator());
  const Space<2> space(*mesh, 3);
  const Gas<2> gas{1.4};
  BoundaryFaces<2> boundary(space, gas, {});
  Residuals<2, 3> residuals(space, gas, {0.002, 5e-5}, boundary);
  const Field state = project<2>(space, gas,
                                 [](const Position<2> &x) {
                                   return Primitives<2>{{2 + std::sin(2 * M_PI * x[0]), 1, 1, 1}};
                                 });
  residuals.set_base(state);

  const double peak = peak_flops();
  std::printf("Arithmetic limit %.1f GFlop/s; memory limit %.1f GB/s.\n\n", 1e-9 * peak,
              1e-9 * memory_bandwidth());
  std::printf(
      "| Kernel | Flops a cell | ns a cell | Share of the arithmetic limit |\n|---|---|---|---|\n");
  const Batches<2, 3> &batches = residuals.batches;
  const auto report = [&](const char *name, const double flops, const auto &kernel)
  {
    const auto pass = [&]
    {
      for (Index batch = 0; batch < batches.cells.size(); ++batch)
        kernel(batch);
    };
    const double seconds = seconds_for(pass, 200) / mesh->n_owned;
    std::printf("| %s | %.0f | %.0f | %.0f%% |\n", name, flops, 1e9 * seconds,
                100 * flops / seconds / peak);
  };

  using Tables = bernstein::Tables<2, 3>;
  Local<2, 3> own;
  Local<2, 3> residual{};
  CellFlux<2, 3> flux;
  Field sum = space.make_field();
  batches.read(batches.cells[0], state, own);
  // At each point, 9 for the primitives and 12 for each of two fluxes.
  const double galerkin = 10 * (9 + 2 * 12) + flops_of(Tables::to_lagrange) +
                          flops_of(Tables::test) +
                          2 * (flops_of(Tables::to_control) + flops_of(Tables::derivative<1>) +
                               flops_of(Tables::inflow<1>));
  report("Galerkin residual", galerkin,
         [&](const Index batch)
         {
           flux.interpolate(gas, batches.cells[batch], own);
           Galerkin<2, 3>::distribute(flux, residual);
           flux.add_inflow(residual);
         });
  // For each face and variable: 14 differences of 5, 7 transposed ones of 6, and the two tests.
  report("Jump terms", 3 * 4 * (14 * 5 + 7 * 6 + 21 + 10),
         [&](const Index batch)
         {
           residuals.jump.add(batches.cells[batch], batches.faces[batch], own, state,
                              residuals.base, residual);
         });
  // For each variable: the diagonal, and ten sub-cells of three degrees, down in 5 and up in 6.
  report("Mass sweep, with gather and scatter", 4 * (10 + 10 * (5 + 6)) + 2 * 40,
         [&](const Index batch) {
           Galerkin<2, 3>::add_mass_defect(batches, batch, batches.filled_lanes[batch], state, sum);
         });
}
