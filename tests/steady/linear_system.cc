#include "flows.h"

#include <rdmood/app/detail/settling.h>
#include <rdmood/steady/detail/block_factors.h>
#include <rdmood/steady/detail/gmres.h>

#include <gtest/gtest.h>

#include <numeric>

using namespace rdmood;

namespace
{
/// A chain has no fill if it is eliminated from its ends, so its factors are then exact.
template <int dim>
void expect_exact_on_a_shuffled_chain()
{
  constexpr int n = dim + 2;
  constexpr Index size = 31;
  const auto link = [](const Index place) { return 7 * place % size; };
  typename BlockFactors<dim>::Graph graph(size);
  for (Index place = 0; place < size; ++place)
    for (Index other = std::max(place, 1U) - 1; other < std::min(place + 2, size); ++other)
      graph[link(place)].push_back(link(other));
  std::vector<Index> order(size);
  std::iota(order.begin(), order.end(), 0);
  BlockFactors<dim> matrix(graph, order);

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

  BlockFactors<dim> factors = matrix.reordered();
  factors.factorise();
  factors.solve(field);
  for (Index point = 0; point < size; ++point)
    for (int c = 0; c < n; ++c)
      EXPECT_NEAR(field[point][c], solution(point, c), 1e-5);
}
} // namespace

TEST(steady_linear_system, the_order_finds_a_line)
{
  expect_exact_on_a_shuffled_chain<1>();
  expect_exact_on_a_shuffled_chain<2>();
  expect_exact_on_a_shuffled_chain<3>();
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
