#include <rdmood/base/instantiate.h>
#include <rdmood/stepping/euler_stage.h>

namespace rdmood
{
template <int dim, int degree>
EulerStage<dim, degree>::EulerStage(Residuals<dim, degree> &residuals, Cascade<dim> &cascade,
                                    const MassSettings &mass)
    : StepCandidate<dim>(residuals.space, residuals.gas, residuals.base, residuals.terms),
      residuals(residuals), cascade(cascade), space(residuals.space), rate(residuals, mass),
      halo(space.halo_plan, space.communicator), convex_sum(space.make_field()),
      n_other_cells(space.n_active, 0), touched_points(space.n_active),
      touched_vertices(space.mesh.connectivity.n_vertices()),
      news(space.interface_plan, space.communicator), vertex_at(space.n_active, no_index)
{
  convex_cells.reserve(space.mesh.n_owned);
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
    for (int i = 0; i < space.lattice.size; ++i)
    {
      if (i <= dim)
        vertex_at[space.points(cell)[i]] = space.mesh.connectivity.vertices(cell)[i];
      ++n_other_cells[space.points(cell)[i]];
    }
}

template <int dim, int degree>
bool EulerStage<dim, degree>::advance(const FieldOf<dim> &from, const double time, const double dt,
                                      FieldOf<dim> &to)
{
  start = &from;
  residuals.set_base(from);
  residuals.terms.set_time(time);
  residuals.boundary_faces.set_end_time(time + dt);
  result.start_from(from, dt);
  const bool is_admissible = cascade.settle(*this);
  forget_convex_cells();
  if (is_admissible)
    to.swap(result.state);
  return is_admissible;
}

template <int dim, int degree>
void EulerStage<dim, degree>::discard_fields()
{
  rate.discard_fields();
  for (FieldOf<dim> *field :
       {&result.state, &result.primitives, &residuals.base.primitives, &convex_sum})
    discard(*field);
}

template <int dim, int degree>
void EulerStage<dim, degree>::assemble()
{
  rate.compute(*start, halo, result);
  if (const Level top = cascade.levels().top(); top != Level::galerkin)
  {
    replace(cascade.own_cells(), Level::galerkin, top);
    refresh();
    touched_vertices.clear();
  }
}

template <int dim, int degree>
void EulerStage<dim, degree>::reassemble(const Demotions &demotions, IndexSet &changed)
{
  for (const Level from : {Level::galerkin, Level::limited})
    if (!demotions[from].empty())
      replace(demotions[from], from, cascade.levels().below(from));
  refresh();

  for (const Index vertex : touched_vertices.members())
    for (const Corner &corner : space.mesh.connectivity.around(vertex))
      if (corner.cell < space.mesh.n_owned)
        changed.insert(corner.cell);
  touched_vertices.clear();
}

template <int dim, int degree>
void EulerStage<dim, degree>::replace(const std::vector<Index> &cells, const Level from,
                                      const Level to)
{
  if (!residuals.settings.is_convex(to))
    replace_by_psi(cells);
  else
  {
    if (residuals.settings.is_convex(from))
      residuals.add_convex(cells, from, *start, -1., convex_sum);
    else
      remove_high_order(cells, from);
    residuals.add_convex(cells, to, *start, 1., convex_sum);
  }

  for (const Index cell : cells)
  {
    for (int i = 0; i < n_control_points(dim, degree); ++i)
      touched_points.insert(space.points(cell)[i]);
    for (const Index vertex : space.mesh.connectivity.vertices(cell))
      touched_vertices.insert(vertex);
  }
}

template <int dim, int degree>
void EulerStage<dim, degree>::psi_change(const LaneIndices &chosen,
                                         const CellBatch<dim, degree> &cells, const Values &own,
                                         const CellFlux<dim, degree> &flux, const Values &guess,
                                         Values &change) const
{
  Values flux_rate = guess;
  residuals.prepare_for_psi(chosen, cells, *start, 1, flux_rate);
  residuals.schemes->rusanov(cells, own, flux, residuals.base, change);
  Psi<dim, degree>(residuals.gas, cells, own).limit(flux_rate, change);

  Values galerkin;
  Values defect;
  residuals.schemes->galerkin(cells, flux, galerkin);
  residuals.schemes->mass_defect(cells, guess, defect);
  for (std::size_t i = 0; i < change.size(); ++i)
    change[i] -= galerkin[i] + defect[i];
}

template <int dim, int degree>
void EulerStage<dim, degree>::replace_by_psi(const std::vector<Index> &cells)
{
  const Batches<dim, degree> &batches = residuals.batches;
  for_each_batch_of(cells,
                    [&](const LaneIndices &chosen, const LaneMask mask)
                    {
                      CellBatch<dim, degree> batch;
                      CellFlux<dim, degree> flux;
                      Values own;
                      Values guess;
                      Values change;
                      batches.collect(chosen, batch);
                      batches.read(batch, *start, own);
                      batches.read(batch, rate.guess, guess);
                      residuals.schemes->set_flux(batch, own, flux);
                      psi_change(chosen, batch, own, flux, guess, change);
                      batches.add(batch, mask, change, rate.sum);
                    });
  residuals.curved.add_mass_defect(cells, rate.guess, -1., rate.sum);
}

template <int dim, int degree>
void EulerStage<dim, degree>::remove_high_order(const std::vector<Index> &cells, const Level from)
{
  const Batches<dim, degree> &batches = residuals.batches;
  const auto remove_batch = [&](const LaneIndices &chosen, const LaneMask mask)
  {
    CellBatch<dim, degree> batch;
    FaceBatches<dim, degree> faces;
    CellFlux<dim, degree> flux;
    Values own;
    Values guess;
    Values residual;
    Values defect;
    Values change{};
    batches.collect(chosen, batch);
    batches.collect(chosen, faces);
    batches.read(batch, *start, own);
    batches.read(batch, rate.guess, guess);
    residuals.galerkin(batch, faces, own, *start, flux, residual);
    residuals.schemes->mass_defect(batch, guess, defect);
    if (from == Level::limited)
      psi_change(chosen, batch, own, flux, guess, change);
    for (std::size_t i = 0; i < residual.size(); ++i)
      residual[i] = Pack(-1.) * (residual[i] + defect[i] + change[i]);
    batches.add(batch, mask, residual, rate.sum);
  };
  for_each_batch_of(cells, remove_batch);
  residuals.terms.add_high_order(cells, *start, -1., rate.sum);
  if (from == Level::galerkin)
    residuals.curved.add_mass_defect(cells, rate.guess, -1., rate.sum);

  for (const Index cell : cells)
  {
    convex_cells.push_back(cell);
    for (int i = 0; i < n_control_points(dim, degree); ++i)
      if (const Index point = space.points(cell)[i]; --n_other_cells[point] == 0)
        rate.sum[point] = RecordOf<dim>{};
  }
}

template <int dim, int degree>
void EulerStage<dim, degree>::forget_convex_cells()
{
  for (const Index cell : convex_cells)
    for (int i = 0; i < n_control_points(dim, degree); ++i)
    {
      const Index point = space.points(cell)[i];
      ++n_other_cells[point];
      convex_sum[point] = RecordOf<dim>{};
    }
  convex_cells.clear();
}

template <int dim, int degree>
void EulerStage<dim, degree>::refresh()
{
  const auto share = [&](const Index point) { return rate.sum[point] + convex_sum[point]; };
  halo.start(share);
  news.start(
      [&](const Index point) {
        return filled(vertex_at[point] != no_index && touched_vertices.contains(vertex_at[point]));
      });
  const std::vector<Index> &points = touched_points.members();
  result.set_some(points.data(), points.data() + points.size(), share);
  touched_points.clear();

  halo.finish([&](const Index point, const RecordOf<dim> &total) { result.set_one(point, total); });
  news.finish(
      [&](const Index point, const Record &count)
      {
        if (count[0] > 0)
          touched_vertices.insert(vertex_at[point]);
      });
}

RDMOOD_INSTANTIATE_ALL(EulerStage);
} // namespace rdmood
