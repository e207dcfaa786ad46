#include <rdmood/base/instantiate.h>
#include <rdmood/residual/galerkin.h>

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
  for (std::size_t i = 0; i < rate.size(); ++i)
    defect[i] = measure * rate[i];
  set_product<bernstein::Tables<dim, degree>::mass_defect>(defect, defect);
}

template <int dim, int degree>
void Galerkin<dim, degree>::add_mass_defect(const Batches<dim, degree> &batches, const Index batch,
                                            const LaneMask mask, const Field &rate, Field &sum)
{
  const CellBatch<dim, degree> &cells = batches.cells[batch];
  Values values;
  batches.read(cells, rate, values);
  set_product<bernstein::Tables<dim, degree>::mass_defect>(values, values);
  for (State<dim, Pack> &value : values)
    value = cells.measure * value;
  batches.add(cells, mask, values, sum);
}

RDMOOD_INSTANTIATE(Galerkin);
} // namespace rdmood
