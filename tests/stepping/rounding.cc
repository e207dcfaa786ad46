// mpirun: 1 3
#include "flows.h"

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
/// A blast or a Riemann problem, full of the flat and symmetric data that tie decisions.
template <int dim>
struct TiedProblem
{
  int pick(const int slot, const int count) const
  {
    return static_cast<int>(count * test::noise(seed, slot));
  }

  std::unique_ptr<DistributedMesh<dim>> mesh(const Communicator &communicator) const
  {
    const int n = std::array{24, 8, 4}[dim - 1];
    const bool is_periodic = pick(0, 4) == 0;
    if (pick(1, 2) == 0)
      return test::irregular_mesh<dim>(n, is_periodic, communicator);
    MeshSettings box = test::unit_box<dim>(n, is_periodic);
    box.upper_corner[dim - 1] = pick(2, 3) == 0 ? 0.2 : 1;
    return make_mesh<dim>(box, communicator);
  }

  SchemeSettings scheme() const
  {
    const int variant = pick(3, 12);
    SchemeSettings result =
        preset_scheme(variant < 2 ? Preset::paper : Preset::tuned, 1 + seed % 3);
    if (variant == 1 || variant == 2)
      result.detector.smoothness = SmoothnessTest::classical;
    if (variant == 3)
      result.detector.gradient_bounds = GradientBounds::convex_hull;
    if (variant == 4)
      result.residual.limiter = Limiter::psi;
    if (variant == 5)
      result.detector.variables = DetectedVariables::all;
    result.cfl = default_cfl(result, dim);
    return result;
  }

  Primitives<dim> flow(const Position<dim> &x) const
  {
    Position<dim> centre{};
    centre.entries.fill(0.5);
    centre[dim - 1] = pick(2, 3) == 0 ? 0.1 : 0.5;
    const Position<dim> offset = x - centre;
    const std::array<double, 3> depths{0.3 - norm(offset), -offset[0],
                                       0.013 - offset[0] - offset[dim - 1]};
    const bool is_inside = depths.at(pick(4, 3)) > 0;

    Primitives<dim> w{};
    w[0] = is_inside ? std::array{1., 1., 8., 0.2}.at(pick(5, 4)) : 1;
    w[dim + 1] = is_inside ? std::array{1., 1.5, 10., 1e5}.at(pick(6, 4)) : 1;
    // At rest, drifting, colliding, parting or shearing.
    const int motion = pick(7, 6);
    const double sign = is_inside ? 1 : -1;
    w[1 + motion / 5 * (dim - 1)] = std::array{0., 0., 0.7, 2 * sign, -sign, sign}.at(motion);
    return w;
  }

  std::uint64_t seed;
};

/// The largest difference after ten steps, over each variable's size, between a run on one rank and
/// one on all ranks whose start differs in the last bit.
template <int dim>
double divergence_of_twins(const TiedProblem<dim> &problem)
{
  test::ClosedFlow<dim> alone(problem.mesh(Communicator(MPI_COMM_SELF)), problem.scheme());
  test::ClosedFlow<dim> shared(problem.mesh(Communicator()), problem.scheme());
  for (test::ClosedFlow<dim> *run : {&alone, &shared})
  {
    FieldOf<dim> state = project<dim>(
        run->space, run->gas, [&](const Position<dim> &x) { return problem.flow(x); },
        problem.scheme().initial_jumps);
    for (Index point = 0; run == &shared && point < run->space.n_points; ++point)
      for (int c = 0; c < dim + 2; ++c)
        state[point][c] *= 1 + 8e-16 * (test::noise(run->space.global_indices[point], c) - 0.5);
    run->solver.set_state(std::move(state));
    for (int step = 0; step < 10; ++step)
      run->solver.step(1e9);
  }

  std::vector<Index> by_id(alone.mesh->n_global);
  for (Index cell = 0; cell < by_id.size(); ++cell)
    by_id[alone.mesh->cells[cell].id] = cell;
  RecordOf<dim> size{};
  for (const RecordOf<dim> &u : alone.solver.state())
    size = larger(size, u);
  for (int d = 1; d <= dim; ++d)
    size[d] = std::sqrt(size[0] * size[dim + 1]);

  double largest = 0;
  for (Index cell = 0; cell < shared.mesh->n_owned; ++cell)
    for (int i = 0; i < shared.space.lattice.size; ++i)
    {
      const RecordOf<dim> difference =
          shared.solver.state()[shared.space.points(cell)[i]] -
          alone.solver.state()[alone.space.points(by_id[shared.mesh->cells[cell].id])[i]];
      for (int c = 0; c < dim + 2; ++c)
        largest = std::max(largest, std::abs(difference[c]) / size[c]);
    }
  return shared.space.communicator.max(largest);
}

template <int dim>
void check_problems(std::uint64_t count)
{
  // Ranks that share a core are slow.
  count = count * (std::getenv("RDMOOD_LONG_TESTS") != nullptr ? 10 : 1) / Communicator().size();
  for (std::uint64_t seed = 0; seed < count; ++seed)
    EXPECT_LT(divergence_of_twins(TiedProblem<dim>{seed}), 1e-9) << "seed " << seed;
}
} // namespace

TEST(stepping_rounding, decides_nothing_on_intervals)
{
  check_problems<1>(300);
}

TEST(stepping_rounding, decides_nothing_on_triangles)
{
  check_problems<2>(300);
}

TEST(stepping_rounding, decides_nothing_on_tetrahedra)
{
  check_problems<3>(90);
}
