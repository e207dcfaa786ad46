#include <rdmood/steady/detail/coarse_correction.h>

#include <utility>

namespace rdmood
{
namespace
{
/// Of the size of each coarse block. The wide functions have too little viscosity of their own.
constexpr double coarse_viscosity = 0.1;

/// Factorising so many functions takes a time in proportion to the points of a rank.
template <int dim>
double most_functions(const Space<dim> &space)
{
  constexpr double most_ever = 4000;
  const double points = static_cast<double>(space.n_global);
  const double affordable = 0.5 * std::pow(points, dim < 3 ? 2. / 3 : 0.6);
  // On a large plane mesh, wider functions would cost more in iterations.
  return std::min(std::max(affordable, dim < 3 ? points / 100 : 0), most_ever);
}
} // namespace

template <int dim>
Block<dim> &CoarseCorrection<dim>::Row::at(const Index function)
{
  for (std::size_t i = 0; i < functions.size(); ++i)
    if (functions[i] == function)
      return blocks[i];
  functions.push_back(function);
  return blocks.emplace_back();
}

template <int dim>
CoarseCorrection<dim>::CoarseCorrection(const Space<dim> &space, OwnedPointsOf<dim> &owned)
    : space(space), owned(owned), basis(space, owned, most_functions(space)), solution(basis.size)
{
}

template <int dim>
void CoarseCorrection<dim>::update(BlockFactors<dim> &matrix, const Scaling<dim> &scaling)
{
  starts.assign(1, 0);
  functions.clear();
  products.clear();
  flux_sizes.clear();
  // Pages that stay unused cost nothing, but growing would hold the list twice.
  products.reserve(owned.points().size() * 4 * dim);
  double least_weight = INFINITY;
  for (const Index point : owned.points())
    least_weight = std::min(least_weight, scaling.weights[point][0]);
  least_weight = space.communicator.min(least_weight);

  std::vector<Row> rows(basis.size);
  Row row;
  for (const Index point : owned.points())
  {
    row.functions.clear();
    row.blocks.clear();
    matrix.for_row(point,
                   [&](const Index other, const StoredBlock<dim> &stored)
                   {
                     if (is_zero(stored))
                       return;
                     const Block<dim> block(stored);
                     for (const auto &[function, value] : basis.values[other])
                       if (value > 0)
                         row.at(function).add(value, block);
                   });
    flux_sizes.push_back(static_cast<float>(least_weight / scaling.weights[point][0]));
    for (std::size_t i = 0; i < row.blocks.size(); ++i)
    {
      functions.push_back(row.functions[i]);
      row.blocks[i].store(products.emplace_back());
      for (const auto &[function, value] : basis.values[point])
        if (value > 0)
          rows[function].at(row.functions[i]).add(flux_sizes.back() * value, row.blocks[i]);
    }
    starts.push_back(functions.size());
  }
  // A block is read with the start of the next.
  products.emplace_back();
  factorise(std::move(rows));
}

template <int dim>
void CoarseCorrection<dim>::factorise(std::vector<Row> rows)
{
  constexpr int n = dim + 2;
  struct Part
  {
    Index row;
    Index column;
    Block<dim> block;
  };
  std::vector<Part> parts;
  for (Index function = 0; function < basis.size; ++function)
  {
    const Row row = std::exchange(rows[function], {});
    for (std::size_t i = 0; i < row.blocks.size(); ++i)
      parts.push_back({function, row.functions[i], row.blocks[i]});
  }
  parts = space.communicator.gather(std::move(parts));
  space.communicator.broadcast(parts);
  for (const Part &part : parts)
    rows[part.row].at(part.column).add(1, part.block);

  std::vector<DirectSolver::Row> scalars(std::size_t(n) * basis.size);
  for (Index function = 0; function < basis.size; ++function)
  {
    Row &row = rows[function];
    Block<dim> &diagonal = row.at(function);
    // A function may have lost all of its points to other ranks.
    if (diagonal.size() == 0)
      diagonal = Block<dim>::identity();
    for (Block<dim> &block : row.blocks)
      if (&block != &diagonal)
      {
        const double viscosity = coarse_viscosity * block.size();
        block.add(-viscosity, Block<dim>::identity());
        diagonal.add(viscosity, Block<dim>::identity());
      }
    for (int a = 0; a < n; ++a)
      for (std::size_t i = 0; i < row.blocks.size(); ++i)
        for (int b = 0; b < n; ++b)
        {
          scalars[n * function + a].columns.push_back(static_cast<int>(n * row.functions[i]) + b);
          scalars[n * function + a].entries.push_back(row.blocks[i].columns[b][a]);
        }
  }
  solver = std::make_unique<DirectSolver>(scalars);
}

template <int dim>
void CoarseCorrection<dim>::take_from(FieldOf<dim> &field)
{
  constexpr int n = dim + 2;
  const std::vector<Index> &points = owned.points();
  std::fill(solution.begin(), solution.end(), RecordOf<dim>{});
  for (std::size_t i = 0; i < points.size(); ++i)
    for (const auto &[function, value] : basis.values[points[i]])
      if (value > 0)
        solution[function] += double(flux_sizes[i] * value) * field[points[i]];

  std::vector<double> numbers(std::size_t(n) * basis.size);
  for (std::size_t i = 0; i < numbers.size(); ++i)
    numbers[i] = solution[i / n][i % n];
  space.communicator.reduce(numbers.data(), static_cast<int>(numbers.size()), MPI_SUM);
  solver->solve(numbers);
  for (Index function = 0; function < basis.size; ++function)
    solution[function] = to_record(to_vector<n>(&numbers[std::size_t(n) * function]));

  for (std::size_t i = 0; i < points.size(); ++i)
  {
    RecordOf<dim> rest = field[points[i]];
    for (std::size_t e = starts[i]; e < starts[i + 1]; ++e)
      rest -= Block<dim>(products[e]) * solution[functions[e]];
    field[points[i]] = rest;
  }
}

template <int dim>
void CoarseCorrection<dim>::add_to(FieldOf<dim> &field) const
{
  for (const Index point : owned.points())
    for (const auto &[function, value] : basis.values[point])
      field[point] += double(value) * solution[function];
}

RDMOOD_INSTANTIATE_DIMS(CoarseCorrection);
} // namespace rdmood
