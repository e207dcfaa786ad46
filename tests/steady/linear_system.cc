// mpirun: 1 3
#include "flows.h"

#include <rdmood/app/detail/settling.h>
#include <rdmood/steady/detail/block_factors.h>
#include <rdmood/steady/detail/coarse_basis.h>
#include <rdmood/steady/detail/gmres.h>

#include <gtest/gtest.h>

using namespace rdmood;

namespace
{
/// Eliminating a ring from one point on fills only the last row and column, each time through one
/// more point. So with enough fill its factors are exact.
template <int dim>
double error_on_a_shuffled_ring(const Fill fill)
{
  constexpr int n = dim + 2;
  constexpr Index size = 31;
  const auto link = [](const Index place) { return 7 * place % size; };
  Couplings graph(size);
  std::vector<Index> order;
  for (Index place = 0; place < size; ++place)
  {
    graph[link(place)] = {link(place + size - 1), link(place), link(place + 1)};
    order.push_back(link(place));
  }
  BlockFactors<dim> matrix(graph, order, std::vector<Fill>(size, fill));

  const auto solution = [](const Index point, const int c) { return test::noise(n * point + c); };
  FieldOf<dim> field(size, RecordOf<dim>{});
  std::uint64_t seed = 1000;
  for (Index row = 0; row < size; ++row)
    for (const Index column : graph[row])
      for (int b = 0; b < n; ++b)
        for (int a = 0; a < n; ++a)
        {
          // The large entries lie off the blocks' diagonals, which takes pivoting.
          float &entry = matrix.at(row, column)[n * b + a];
          entry =
              static_cast<float>(test::noise(++seed) + (row == column && a == (b + 1) % n ? 9 : 0));
          field[row][a] += entry * solution(column, b);
        }

  matrix.factorise();
  matrix.solve(field);
  double error = 0;
  for (Index point = 0; point < size; ++point)
    for (int c = 0; c < n; ++c)
      error = std::max(error, std::abs(field[point][c] - solution(point, c)));
  return error;
}

template <int dim>
void expect_partition_of_one(const int cells, const double most)
{
  const auto mesh = test::irregular_mesh<dim>(cells, false);
  const Space<dim> space(*mesh, 2);
  OwnedPointsOf<dim> owned(space);
  const CoarseBasis<dim> basis(space, owned, most);
  EXPECT_LE(basis.size, most);
  EXPECT_GT(basis.size, most / 20);
  for (const auto &values : basis.values)
  {
    double sum = 0;
    for (const auto &[function, value] : values)
    {
      ASSERT_TRUE(value >= 0 && function < basis.size);
      sum += value;
    }
    ASSERT_NEAR(sum, 1, 1e-6);
  }
}
} // namespace

TEST(steady_linear_system, factors_with_all_their_fill_are_exact)
{
  EXPECT_LT(error_on_a_shuffled_ring<1>(30), 1e-5);
  EXPECT_LT(error_on_a_shuffled_ring<2>(30), 1e-5);
  EXPECT_LT(error_on_a_shuffled_ring<3>(30), 1e-5);
  EXPECT_LT(error_on_a_shuffled_ring<2>(1), 0.5 * error_on_a_shuffled_ring<2>(0));
}

TEST(steady_linear_system, the_coarse_functions_are_few_and_sum_to_one)
{
  expect_partition_of_one<1>(200, 20);
  expect_partition_of_one<2>(30, 100);
  expect_partition_of_one<3>(8, 100);
}

TEST(steady_linear_system, gmres_takes_an_iteration_for_each_eigenvalue)
{
  constexpr int size = 5000;
  Gmres gmres(size, 20, Communicator());
  for (const int n_values : {1, 4})
  {
    const auto product = [&](const float *x, float *y)
    {
      for (int i = 0; i < size; ++i)
        y[i] = static_cast<float>(2 + i % n_values) * x[i];
    };
    std::vector<float> vector(size, 6);
    const LinearSolver::Outcome outcome = gmres.solve(product, 1e-4, vector);
    EXPECT_EQ(outcome.iterations, n_values);
    EXPECT_LT(outcome.reduction, 1e-4);
    for (const int i : {0, 1, size - 1})
      EXPECT_NEAR(vector[i], 6. / (2 + i % n_values), 1e-4);
  }
}

TEST(steady_linear_system, gmres_reports_a_product_that_is_not_finite)
{
  std::vector<float> vector(9, 1);
  const auto product = [](const float * /*x*/, float *y) { std::fill_n(y, 9, NAN); };
  EXPECT_EQ(Gmres(9, 5, Communicator()).solve(product, 0.1, vector).reduction, 1);
}

TEST(steady_linear_system, forces_settle_against_the_largest_of_their_kind)
{
  for (const double wobble : {1e-4, 1e-2})
  {
    Settling settling;
    for (int i = 0; i < 30; ++i)
      settling.add(
          {{"in: mass flow", 900}, {"lift", i < 15 ? 0 : 0.5}, {"drag", wobble * (i % 2)}});
    EXPECT_EQ(settling.verdict().find("have settled") != std::string::npos, wobble < 1e-3);
    EXPECT_NE(settling.verdict().find("'drag'"), std::string::npos);
  }
}
