#include <rdmood/base/instantiate.h>

#include <rdmood/residual/residuals.h>

namespace rdmood
{
template <int dim, int degree>
Residuals<dim, degree>::Residuals(const Space<dim> &space, const Gas<dim> &gas,
                                  const ResidualSettings &settings,
                                  BoundaryFaces<dim> &boundary_faces,
                                  std::shared_ptr<Sources<dim>> sources)
    : space(space), gas(gas), settings(settings), batches(space),
      schemes(CellSchemes<dim, degree>::create(batches, gas, settings)),
      sources(sources ? std::move(sources)
                      : std::make_shared<Sources<dim>>(space, SourceTerms<dim>())),
      boundary_faces(boundary_faces), boundary(space, gas, boundary_faces), jump(settings),
      rusanov(gas, settings.rusanov), curved(space, gas), curved_jumps(space, settings), base(space)
{
  face_list.reserve(boundary_faces.faces.size());
}

template <int dim, int degree>
void Residuals<dim, degree>::set_flux(const CellBatch<dim, degree> &cells, const Values &own,
                                      CellFlux<dim, degree> &flux) const
{
  schemes->set_flux(cells, own, flux);
}

template <int dim, int degree>
void Residuals<dim, degree>::galerkin(const CellBatch<dim, degree> &cells,
                                      const FaceBatches<dim, degree> &faces, const Values &own,
                                      const FieldOf<dim> &state, CellFlux<dim, degree> &flux,
                                      Values &residual) const
{
  set_flux(cells, own, flux);
  schemes->galerkin(cells, flux, residual);
  schemes->add_inflow(cells, flux, residual);
  jump.add(cells, faces, own, state, base, residual);
}

template <int dim, int degree>
void Residuals<dim, degree>::prepare_for_psi(const LaneIndices &chosen,
                                             const CellBatch<dim, degree> &cells,
                                             const FieldOf<dim> &state, const double step_share,
                                             Values &rate) const
{
  for (int lane = 0; !sources->empty() && lane < lanes; ++lane)
  {
    const auto gains = sources->projected(chosen[lane], state);
    for (std::size_t i = 0; i < rate.size(); ++i)
      for (int c = 0; c < dim + 2; ++c)
        rate[i][c][lane] += step_share * gains[i][c];
  }
  const PointWeights<dim, degree> weights = schemes->point_weights(cells);
  for (std::size_t i = 0; i < rate.size(); ++i)
    rate[i] = weights[i] * rate[i];
}

template <int dim, int degree>
const std::vector<Index> &Residuals<dim, degree>::faces_of(const std::vector<Index> &cells)
{
  face_list.clear();
  boundary_faces.find(cells, face_list);
  return face_list;
}

template <int dim, int degree>
void Residuals<dim, degree>::add_convex(const std::vector<Index> &cells, const Level level,
                                        const FieldOf<dim> &state, const double factor,
                                        FieldOf<dim> &sum)
{
  const auto add_batch = [&](const LaneIndices &chosen, const LaneMask mask)
  {
    CellBatch<dim, degree> batch;
    Values own;
    Values residual;
    batches.collect(chosen, batch);
    batches.read(batch, state, own);
    if (level == Level::rusanov)
      schemes->parachute(batch, own, base, residual);
    else
    {
      FaceBatches<dim, degree> faces;
      batches.collect(chosen, faces);
      schemes->flux_correction(batch, faces, own, state, base, residual);
    }
    for (std::size_t i = 0; factor != 1 && i < residual.size(); ++i)
      residual[i] = Pack(factor) * residual[i];
    batches.add(batch, mask, residual, sum);
  };
  for_each_batch_of(cells, add_batch);
  boundary.add_convex(faces_of(cells), state, factor, sum);
  sources->add_convex(cells, state, factor, sum);
}

template <int dim, int degree>
void Residuals<dim, degree>::add_boundary(const std::vector<Index> &cells,
                                          const FieldOf<dim> &state, const double factor,
                                          FieldOf<dim> &sum)
{
  boundary.add_high_order(faces_of(cells), state, factor, sum);
  curved.add_flux(cells, state, factor, sum);
  curved_jumps.add(cells, state, base, factor, sum);
  sources->add(cells, state, factor, sum);
}

RDMOOD_INSTANTIATE_ALL(Residuals);
} // namespace rdmood
