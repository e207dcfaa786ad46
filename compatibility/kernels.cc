#include <rdmood/residual/flux_correction.h>
#include <rdmood/residual/residuals.h>

#include <numeric>

namespace rdmood
{
template <int dim, int degree>
void Rusanov<dim, degree>::parachute(const CellBatch<dim, degree> &cells, const Values &state,
                                     const FlowValues<dim> &base, Values &residual) const
{
  CellFlux<dim, degree> flux;
  flux.from_control_values(gas, cells, state);
  distribute(cells, state, flux, base, residual);
  flux.add_inflow(residual);
}

template <int dim, int degree>
void FluxCorrection<dim, degree>::residual(const Gas<dim> &gas, const CellBatch<dim, degree> &cells,
                                           const FaceBatches<dim, degree> &faces,
                                           const Local<dim, degree> &own, const FieldOf<dim> &state,
                                           const FlowValues<dim> &base, Local<dim, degree> &result)
{
  CellFlux<dim, degree> flux;
  flux.from_control_values(gas, cells, own);
  result = {};
  flux.add_inflow(result);
  add_pairs(gas, cells, faces, own, state, base, flux, unit_weights<dim, degree>(), result);
}

template <int dim, int degree>
void CurvedCells<dim, degree>::add_flux(const FieldOf<dim> &state, FieldOf<dim> &residual,
                                        FieldOf<dim> *predictor) const
{
  std::vector<Index> cells(table.end());
  std::iota(cells.begin(), cells.end(), 0);
  add_flux(cells, state, 1, residual, predictor);
}

template <int dim, int degree>
void CurvedJumps<dim, degree>::add(const FieldOf<dim> &state, const FlowValues<dim> &base,
                                   FieldOf<dim> &residual) const
{
  table.for_each([&](const Share &share) { add_share(share, state, base, {}, 1, residual); });
}

template <int dim, int degree>
void Residuals<dim, degree>::set_flux(const CellBatch<dim, degree> &cells, const Values &own,
                                      CellFlux<dim, degree> &flux) const
{
  schemes->set_flux(cells, own, flux);
}

template <int dim, int degree>
void Residuals<dim, degree>::add_boundary(const std::vector<Index> &cells,
                                          const FieldOf<dim> &state, const double factor,
                                          FieldOf<dim> &sum)
{
  terms.add_high_order(cells, state, factor, sum);
}

template <int dim, int degree>
const std::vector<Index> &Residuals<dim, degree>::faces_of(const std::vector<Index> &cells)
{
  face_list.clear();
  boundary_faces.find(cells, face_list);
  return face_list;
}

// Each class is compiled beside its header, without these members.
#define RDMOOD_RELEASED_KERNELS(d, k)                                                              \
  template void Rusanov<d, k>::parachute(const CellBatch<d, k> &, const Values &,                  \
                                         const FlowValues<d> &, Values &) const;                   \
  template decltype(FluxCorrection<d, k>::residual) FluxCorrection<d, k>::residual;                \
  template void CurvedCells<d, k>::add_flux(const FieldOf<d> &, FieldOf<d> &, FieldOf<d> *) const; \
  template void CurvedJumps<d, k>::add(const FieldOf<d> &, const FlowValues<d> &, FieldOf<d> &)    \
      const;                                                                                       \
  template void Residuals<d, k>::set_flux(const CellBatch<d, k> &, const Values &,                 \
                                          CellFlux<d, k> &) const;                                 \
  template void Residuals<d, k>::add_boundary(const std::vector<Index> &, const FieldOf<d> &,      \
                                              double, FieldOf<d> &);                               \
  template const std::vector<Index> &Residuals<d, k>::faces_of(const std::vector<Index> &)
RDMOOD_RELEASED_KERNELS(1, 1);
RDMOOD_RELEASED_KERNELS(1, 2);
RDMOOD_RELEASED_KERNELS(1, 3);
RDMOOD_RELEASED_KERNELS(2, 1);
RDMOOD_RELEASED_KERNELS(2, 2);
RDMOOD_RELEASED_KERNELS(2, 3);
RDMOOD_RELEASED_KERNELS(3, 1);
RDMOOD_RELEASED_KERNELS(3, 2);
RDMOOD_RELEASED_KERNELS(3, 3);
} // namespace rdmood
