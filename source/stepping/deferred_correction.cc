#include <rdmood/stepping/deferred_correction.h>

namespace rdmood
{
namespace
{
Table integration_weights(const int n_nodes)
{
  const auto power = [&](const int node, const int exponent)
  { return std::pow(node / (n_nodes - 1.), exponent); };
  const Table integrals = make_table(
      n_nodes, n_nodes, [&](const int m, const int p) { return power(m, p + 1) / (p + 1); });
  return integrals * inverse(make_table(n_nodes, n_nodes, power));
}
} // namespace

template <int dim, int degree>
DeferredCorrection<dim, degree>::DeferredCorrection(Residuals<dim, degree> &residuals,
                                                    Cascade<dim> &cascade, const int n_nodes,
                                                    const int n_corrections)
    : StepCandidate<dim>(residuals.space, residuals.gas, residuals.base, residuals.terms),
      residuals(residuals), cascade(cascade), space(residuals.space), n_nodes(n_nodes),
      n_corrections(n_corrections), weights(integration_weights(n_nodes)), nodes(n_nodes),
      frozen(space.make_field()), exchange(space.halo_plan, space.communicator),
      prefetch(residuals.batches), galerkin_lanes(residuals.batches.cells.size())
{
  nodes[0].residual = frozen;
  std::fill(nodes.begin() + 1, nodes.end(), Node{frozen, frozen, frozen, frozen});
  for (std::vector<Index> &cells : cells_at.values)
    cells.reserve(space.mesh.n_owned);
}

template <int dim, int degree>
bool DeferredCorrection<dim, degree>::try_step(FieldOf<dim> &state, const double time,
                                               const double dt)
{
  start = &state;
  start_time = time;
  residuals.set_base(state);
  residuals.boundary_faces.set_end_time(time + dt);
  result.start_from(state, dt);
  if (!cascade.settle(*this))
    return false;
  state.swap(result.state);
  return true;
}

template <int dim, int degree>
void DeferredCorrection<dim, degree>::sort_cells()
{
  for (std::vector<Index> &cells : cells_at.values)
    cells.clear();
  std::fill(galerkin_lanes.begin(), galerkin_lanes.end(), 0);
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
  {
    const Level level = cascade.levels()[cell];
    cells_at[level].push_back(cell);
    if (level == Level::galerkin)
      galerkin_lanes[cell / lanes] |= 1U << cell % lanes;
  }
}

template <int dim, int degree>
void DeferredCorrection<dim, degree>::assemble()
{
  sort_cells();
  evaluate(0, *start);
  std::fill(frozen.begin(), frozen.end(), RecordOf<dim>{});
  // The middle, so that what a formula puts in is of second order.
  residuals.terms.set_time(start_time + 0.5 * result.step());
  for (const Level level : {Level::limited, Level::rusanov})
    if (residuals.settings.is_convex(level))
      residuals.add_convex(cells_at[level], level, *start, 1., frozen);

  for (int correction = 0; correction < n_corrections; ++correction)
  {
    for (int node = 1; correction > 0 && node < n_nodes; ++node)
      evaluate(node, nodes[node].state);
    // The last correction is needed at the end of the step only.
    correct(correction + 1 < n_corrections ? 1 : n_nodes - 1, correction == 0);
  }

  const FieldOf<dim> &sum = nodes.back().sum;
  result.set_some(space.by_last_cell.data(), space.by_last_cell.data() + space.n_active,
                  [&](const Index point) { return sum[point]; });
  for (Index point = space.n_active; point < space.n_points; ++point)
    result.set_one(point, sum[point]);
}

template <int dim, int degree>
void DeferredCorrection<dim, degree>::reassemble(const Demotions & /*demotions*/, IndexSet &changed)
{
  // Each correction carries a change two cells further, so the whole step is repeated.
  assemble();
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
    changed.insert(cell);
}

template <int dim, int degree>
void DeferredCorrection<dim, degree>::evaluate(const int node, const FieldOf<dim> &state)
{
  const Batches<dim, degree> &batches = residuals.batches;
  FieldOf<dim> &sum = nodes[node].residual;
  std::fill(sum.begin(), sum.end(), RecordOf<dim>{});

  CellFlux<dim, degree> flux;
  Local<dim, degree> own;
  Local<dim, degree> residual;
  for (Index batch = 0; batch < galerkin_lanes.size(); ++batch)
    if (galerkin_lanes[batch] != 0)
    {
      prefetch.cells(batch, state, sum, residuals.base.wave_speeds);
      prefetch.faces(batch, state);
      batches.read(batches.cells[batch], state, own);
      residuals.galerkin(batches.cells[batch], batches.faces[batch], own, state, flux, residual);
      batches.add(batches.cells[batch], galerkin_lanes[batch], residual, sum);
    }

  residuals.terms.set_time(start_time + node_fraction(node) * result.step());
  residuals.terms.add_high_order(cells_at[Level::galerkin], state, 1., sum);
  if (residuals.settings.is_convex(Level::limited))
    return;
  residuals.terms.add_high_order(cells_at[Level::limited], state, 1., sum);
  residuals.add_limited(cells_at[Level::limited], state, 1., sum);
}

template <int dim, int degree>
void DeferredCorrection<dim, degree>::correct(const int first_node, const bool is_first)
{
  for (int m = first_node; m < n_nodes; ++m)
  {
    FieldOf<dim> &sum = nodes[m].sum;
    const double fraction = node_fraction(m);
    const double first_weight = is_first ? fraction : weights(m, 0);
    for (Index point = 0; point < space.n_points; ++point)
    {
      RecordOf<dim> total = fraction * frozen[point] + first_weight * nodes[0].residual[point];
      for (int l = 1; !is_first && l < n_nodes; ++l)
        total += weights(m, l) * nodes[l].residual[point];
      sum[point] = total;
    }
    for (Index batch = 0; !is_first && batch < galerkin_lanes.size(); ++batch)
      if (galerkin_lanes[batch] != 0)
      {
        prefetch.cells(batch, nodes[m].rate, sum);
        residuals.schemes->add_mass_defect(batch, galerkin_lanes[batch], nodes[m].rate, sum);
      }
    if (!is_first)
      residuals.curved.add_mass_defect(cells_at[Level::galerkin], nodes[m].rate, 1., sum);
  }
  if (!residuals.settings.is_convex(Level::limited))
    add_psi(first_node, is_first);

  for (int m = first_node; m < n_nodes; ++m)
  {
    Node &node = nodes[m];
    exchange.sum(node.sum);
    space.held.apply(node.sum);
    for (Index point = 0; point < space.n_points; ++point)
    {
      node.rate[point] = space.inverse_measure[point] * node.sum[point];
      node.state[point] = result.value(point, node.sum[point]);
    }
  }
}

template <int dim, int degree>
void DeferredCorrection<dim, degree>::add_psi(const int first_node, const bool is_first)
{
  using Values = Local<dim, degree>;
  const Batches<dim, degree> &batches = residuals.batches;
  // Before the first correction, every node has the starting state.
  const int n_states = is_first ? 1 : n_nodes;
  const auto integrate = [&](const int m, const auto &at_nodes, Values &integral)
  {
    for (int l = 0; l < n_states; ++l)
    {
      const Pack weight(is_first ? node_fraction(m) : weights(m, l));
      for (std::size_t i = 0; i < integral.size(); ++i)
        integral[i] += weight * at_nodes[l][i];
    }
  };

  const auto add_batch = [&](const LaneIndices &chosen, const LaneMask mask)
  {
    CellBatch<dim, degree> cells;
    FaceBatches<dim, degree> faces;
    batches.collect(chosen, cells);
    batches.collect(chosen, faces);

    std::array<Values, max_time_nodes> limited;
    std::array<Values, max_time_nodes> unlimited;
    Values own;
    for (int l = n_states - 1; l >= 0; --l)
    {
      const FieldOf<dim> &state = l == 0 ? *start : nodes[l].state;
      batches.read(cells, state, own);
      residuals.split_for_psi(cells, faces, own, state, limited[l], unlimited[l],
                              residuals.layers_in(chosen, state));
    }

    // `own` is now the starting state, the only one that is sure to have a sound speed.
    const Psi<dim, degree> psi(residuals.gas, cells, own);
    for (int m = first_node; m < n_nodes; ++m)
    {
      Values rate{};
      Values residual{};
      if (!is_first)
        batches.read(cells, nodes[m].rate, rate);
      residuals.prepare_for_psi(chosen, cells, *start, node_fraction(m), rate);
      integrate(m, limited, residual);
      psi.limit(rate, residual);
      integrate(m, unlimited, residual);
      batches.add(cells, mask, residual, nodes[m].sum);
    }
  };
  for_each_batch_of(cells_at[Level::limited], add_batch);
}

RDMOOD_INSTANTIATE_ALL(DeferredCorrection);
} // namespace rdmood
