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
  if (residuals.settings.is_convex(from))
    residuals.add_convex(cells, from, *start, -1., convex_sum);
  else
    change_high_order(cells, from, residuals.settings.is_convex(to));
  if (residuals.settings.is_convex(to))
    residuals.add_convex(cells, to, *start, 1., convex_sum);

  for (const Index cell : cells)
  {
    for (int i = 0; i < n_control_points(dim, degree); ++i)
      touched_points.insert(space.points(cell)[i]);
    for (const Index vertex : space.mesh.connectivity.vertices(cell))
      touched_vertices.insert(vertex);
  }
}

template <int dim, int degree>
void EulerStage<dim, degree>::change_high_order(const std::vector<Index> &cells, const Level from,
                                                const bool is_removed)
{
  const Batches<dim, degree> &batches = residuals.batches;
  const CellSchemes<dim, degree> &schemes = *residuals.schemes;
  const auto change_batch = [&](const LaneIndices &chosen, const LaneMask mask)
  {
    CellBatch<dim, degree> batch;
    FaceBatches<dim, degree> faces;
    CellFlux<dim, degree> flux;
    Values own;
    Values guess;
    Values defect;
    Values change{};
    batches.collect(chosen, batch);
    batches.read(batch, *start, own);
    batches.read(batch, rate.guess, guess);
    schemes.mass_defect(batch, guess, defect);
    if (is_removed)
    {
      batches.collect(chosen, faces);
      residuals.galerkin(batch, faces, own, *start, flux, change);
      for (std::size_t i = 0; i < change.size(); ++i)
        change[i] = Pack(-1.) * (change[i] + defect[i]);
    }
    else
      schemes.set_flux(batch, own, flux);

    // PSI's contribution less Galerkin's. The jumps and the inflow are the same in both.
    if (!is_removed || from == Level::limited)
    {
      Values psi;
      Values galerkin;
      residuals.prepare_for_psi(chosen, batch, *start, 1, guess);
      schemes.rusanov(batch, residuals.layers_in(chosen, *start).filled(batch, own), flux,
                      residuals.base, psi);
      Psi<dim, degree>(residuals.gas, batch, own).limit(guess, psi);
      schemes.galerkin(batch, flux, galerkin);
      for (std::size_t i = 0; i < change.size(); ++i)
        change[i] += Pack(is_removed ? -1. : 1.) * (psi[i] - (galerkin[i] + defect[i]));
    }
    batches.add(batch, mask, change, rate.sum);
  };
  for_each_batch_of(cells, change_batch);
  if (!is_removed || from == Level::limited)
    residuals.add_limited(cells, *start, is_removed ? -1. : 1., rate.sum);
  if (from == Level::galerkin)
    residuals.curved.add_mass_defect(cells, rate.guess, -1., rate.sum);
  if (!is_removed)
    return;

  residuals.terms.add_high_order(cells, *start, -1., rate.sum);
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
