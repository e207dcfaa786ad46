#include <rdmood/base/instantiate.h>
#include <rdmood/base/record_group.h>
#include <rdmood/element/factored_mass.h>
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
  // The operator is the same for all variables, so records need not be turned into packs.
  constexpr int size = n_control_points(dim, degree);

  using Group = RecordGroup<dim>;
  constexpr int stride = lanes / Group::size;
  const CellBatch<dim, degree> &cells = batches.cells[batch];
  const RecordOf<dim> *source = rate.data();
  RecordOf<dim> *target = sum.data();
  for (int lane = 0; lane < stride; ++lane)
  {
    const typename Group::Values measure = Group::load(
        [&](const int member) { return filled<dim>(cells.measure[lane + member * stride]); });
    std::array<typename Group::Values, size> values;
#pragma GCC unroll 20
    for (int j = 0; j < size; ++j)
      values[j] = Group::load([&](const int member)
                              { return source[cells.points[j][lane + member * stride]]; });
    const auto results = FactoredMass<dim, degree>::defect(values);
    Group::for_each_member(
        [&](const auto member)
        {
          if ((mask >> (lane + member * stride) & 1U) != 0)
#pragma GCC unroll 20
            for (int i = 0; i < size; ++i)
              target[cells.points[i][lane + member * stride]] +=
                  Group::template record<member>(measure * results[i]);
        });
  }
}

RDMOOD_INSTANTIATE_ALL(Galerkin);
} // namespace rdmood
