#include <rdmood/base/instantiate.h>
#include <rdmood/base/record_group.h>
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
  // The operator is the same for all variables, so records need not be turned into packs.
  constexpr int size = n_control_points(dim, degree);
  constexpr const Table &defect = bernstein::Tables<dim, degree>::mass_defect;
  constexpr int stride = lanes / RecordGroup::size;
  const CellBatch<dim, degree> &cells = batches.cells[batch];
  const Record *source = rate.data();
  Record *target = sum.data();
  for (int lane = 0; lane < stride; ++lane)
  {
    const RecordGroup::Values measure = RecordGroup::load(
        [&](const int member) { return filled(cells.measure[lane + member * stride]); });
    std::array<RecordGroup::Values, size> values;
#pragma GCC unroll 10
    for (int j = 0; j < size; ++j)
      values[j] = RecordGroup::load([&](const int member)
                                    { return source[cells.points[j][lane + member * stride]]; });
    std::array<RecordGroup::Values, size> results{};
#pragma GCC unroll 10
    for (int i = 0; i < size; ++i)
#pragma GCC unroll 10
      for (int j = 0; j < size; ++j)
        results[i] += defect(i, j) * values[j];
    RecordGroup::for_each_member(
        [&](const auto member)
        {
          if ((mask >> (lane + member * stride) & 1U) != 0)
#pragma GCC unroll 10
            for (int i = 0; i < size; ++i)
              target[cells.points[i][lane + member * stride]] +=
                  RecordGroup::record<member>(measure * results[i]);
        });
  }
}

RDMOOD_INSTANTIATE(Galerkin);
} // namespace rdmood
