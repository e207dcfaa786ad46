#include <rdmood/base/instantiate.h>
#include <rdmood/residual/residuals.h>

namespace rdmood
{
template <int dim, int degree>
Residuals<dim, degree>::Residuals(const Space<dim> &space, const Gas<dim> &gas,
                                  const ResidualSettings &settings,
                                  BoundaryFaces<dim> &boundary_faces)
    : space(space), gas(gas), batches(space), boundary_faces(boundary_faces),
      boundary(space, gas, boundary_faces), jump(settings), rusanov(gas, settings.rusanov),
      base(space)
{
  face_list.reserve(boundary_faces.faces.size());
}

template <int dim, int degree>
void Residuals<dim, degree>::galerkin(const CellBatch<dim, degree> &cells,
                                      const FaceBatches<dim, degree> &faces, const Values &own,
                                      const Field &state, CellFlux<dim, degree> &flux,
                                      Values &residual) const
{
  flux.interpolate(gas, cells, own);
  Galerkin<dim, degree>::distribute(flux, residual);
  flux.add_inflow(residual);
  jump.add(cells, faces, own, state, base, residual);
}

template <int dim, int degree>
const std::vector<Index> &Residuals<dim, degree>::faces_of(const std::vector<Index> &cells)
{
  face_list.clear();
  boundary_faces.find(cells, face_list);
  return face_list;
}

template <int dim, int degree>
void Residuals<dim, degree>::add_parachutes(const std::vector<Index> &cells, const Field &state,
                                            Field &sum)
{
  for_each_batch_of(cells,
                    [&](const LaneIndices &chosen, const LaneMask mask)
                    {
                      CellBatch<dim, degree> batch;
                      Values own;
                      Values residual;
                      batches.collect(chosen, batch);
                      batches.read(batch, state, own);
                      rusanov.parachute(batch, own, base, residual);
                      batches.add(batch, mask, residual, sum);
                    });
  boundary.add_parachute(faces_of(cells), state, sum);
}

template <int dim, int degree>
void Residuals<dim, degree>::add_boundary(const std::vector<Index> &cells, const Field &state,
                                          const double factor, Field &sum)
{
  boundary.add_high_order(faces_of(cells), state, factor, sum);
}

RDMOOD_INSTANTIATE(Residuals);
} // namespace rdmood
