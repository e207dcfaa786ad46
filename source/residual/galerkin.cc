#include <rdmood/element/factored_mass.h>
#include <rdmood/residual/galerkin.h>
#include <rdmood/residual/record_sweep.h>

namespace rdmood
{
template <int dim, int degree>
void Galerkin<dim, degree>::distribute(const CellFlux<dim, degree> &flux, Values &residual)
{
  set_product<bernstein::Tables<dim, degree>::test>(flux.divergence, residual);
}

template <int dim, int degree>
void Galerkin<dim, degree>::predict(const CellFlux<dim, degree> &flux, Values &residual)
{
  set_product<bernstein::Tables<dim, degree>::lumped_test>(flux.divergence, residual);
}

template <int dim, int degree>
void Galerkin<dim, degree>::mass_defect(const CellBatch<dim, degree> &cells, const Values &rate,
                                        Values &defect)
{
  const Pack measure = cells.measure;
#pragma GCC unroll 1
  for (int c = 0; c < dim + 2; ++c)
  {
    std::array<Pack, n_control_points(dim, degree)> values;
#pragma GCC unroll 20
    for (std::size_t i = 0; i < rate.size(); ++i)
      values[i] = rate[i][c];
    values = FactoredMass<dim, degree>::defect(values);
#pragma GCC unroll 20
    for (std::size_t i = 0; i < rate.size(); ++i)
      defect[i][c] = measure * values[i];
  }
}

template <int dim, int degree>
void Galerkin<dim, degree>::add_mass_defect(const Batches<dim, degree> &batches, const Index batch,
                                            const LaneMask mask, const FieldOf<dim> &rate,
                                            FieldOf<dim> &sum)
{
  const CellBatch<dim, degree> &cells = batches.cells[batch];
  sweep_records(cells, mask, rate, sum,
                [&](const auto &values, const auto &spread)
                {
                  const auto measure = spread(cells.measure);
                  auto results = FactoredMass<dim, degree>::defect(values);
#pragma GCC unroll 20
                  for (auto &result : results)
                    result *= measure;
                  return results;
                });
}

RDMOOD_INSTANTIATE_ALL(Galerkin);
} // namespace rdmood
