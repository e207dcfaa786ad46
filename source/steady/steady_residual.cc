#include <rdmood/residual/residuals.h>
#include <rdmood/steady/detail/even_viscosity.h>
#include <rdmood/steady/steady_detector.h>
#include <rdmood/steady/steady_residual.h>

namespace rdmood
{
namespace
{
/// Of a variable's size, for finite differences.
constexpr double nudge = 1e-8;
/// The parachute's share in the preconditioner. With much less, its factors become unstable.
constexpr double least_damping = 0.05;

/// Each cell blends its Galerkin residual with the parachute's. Both sum to zero over the cell.
template <int dim, int degree>
class BlendedResidual : public SteadyResidual<dim>
{
public:
  using Values = Local<dim, degree>;
  using AddBlock = typename SteadyResidual<dim>::AddBlock;

  BlendedResidual(const Space<dim> &space, const Gas<dim> &gas, const SchemeSettings &scheme,
                  BoundaryFaces<dim> &boundary, const SourceTerms<dim> &sources)
      : space(space), residuals(space, gas, scheme.residual, boundary,
                                std::make_shared<Sources<dim>>(space, sources), sources.others),
        batches(residuals.batches), detector(batches),
        interface(space.interface_plan, space.communicator),
        least_share(scheme.cascade.levels.front() == Level::rusanov ? 1 : 0),
        most_share(scheme.cascade.levels.back() == Level::galerkin ? 0 : 1)
  {
    this->terms = &residuals.terms;
    for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
      if (residuals.terms.act_on(cell))
        with_terms.push_back(cell);
  }

  void evaluate(const FieldOf<dim> &state, FieldOf<dim> &residual) override
  {
    residuals.set_base(state);
    detector.check(residuals.gas, residuals.base);
    std::fill(residual.begin(), residual.end(), RecordOf<dim>{});

    CellFlux<dim, degree> flux;
    Values own;
    Values result;
    for (Index batch = 0; batch < batches.cells.size(); ++batch)
    {
      const CellBatch<dim, degree> &cells = batches.cells[batch];
      batches.read(cells, state, own);
      residuals.galerkin(cells, batches.faces[batch], own, state, flux, result);

      blend(batch, own, state, shares(batch), result);
      batches.add(cells, batches.filled_lanes[batch], result, residual);
    }

    undemoted.clear();
    for (const Index cell : with_terms)
      if (const double share = share_of(cell); share > 0)
        add_terms(cell, share, state, residual);
      else
        undemoted.push_back(cell);
    residuals.terms.add_high_order(undemoted, state, 1, residual);
    interface.sum(residual);
    space.held.apply(residual);
  }

  void set_levels(CellLevels<dim> &levels) const override
  {
    levels.reset();
    levels.forget();
    for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
    {
      const double share = share_of(cell);
      const Level wanted = share == 0  ? Level::galerkin
                           : share < 1 ? Level::limited
                                       : Level::rusanov;
      while (levels[cell] > wanted && levels[cell] != levels.bottom())
        levels.demote(cell, detector.reason(cell));
    }
  }

  double share_of(const Index cell) const override { return shares(cell / lanes)[cell % lanes]; }

  void linearise(const FieldOf<dim> &state, const FieldOf<dim> &scales,
                 const AddBlock &add) override
  {
    for (Index batch = 0; batch < batches.cells.size(); ++batch)
      linearise_cells(batch, state, scales, add);
    FieldOf<dim> nudged = state;
    FieldOf<dim> sum = space.make_field();
    for (const Index cell : with_terms)
      linearise_terms(cell, scales, nudged, sum, add);
  }

private:
  static constexpr int size = n_control_points(dim, degree);
  static constexpr int n_variables = dim + 2;

  Pack shares(const Index batch) const
  {
    return larger(Pack(least_share), most_share * detector.shares(batch));
  }

  Pack damped_shares(const Index batch) const
  {
    return least_damping + (1 - least_damping) * shares(batch);
  }

  void add_terms(const Index cell, const double share, const FieldOf<dim> &state,
                 FieldOf<dim> &residual)
  {
    one_cell.assign(1, cell);
    residuals.terms.add_high_order(one_cell, state, 1 - share, residual);
    residuals.terms.add_convex(one_cell, state, share, residual);
  }

  void blend(const Index batch, const Values &own, const FieldOf<dim> &state, const Pack &share,
             Values &result) const
  {
    const CellBatch<dim, degree> &cells = batches.cells[batch];
    if (most_share > 0)
      add_layer_viscosity<dim, degree>(
          cells, own, residuals.base, *residuals.schemes,
          [&] { return residuals.layers_in(batches.numbers(batch), state); }, result);
    if (none_of(share > 0.))
      return;
    const Stratification<dim> layers = residuals.layers_in(batches.numbers(batch), state);
    Values parachute;
    residuals.schemes->parachute(cells, own, residuals.base, parachute, layers);
    if (evens_viscosity)
      even_out_viscosity<dim, degree>(residuals.gas, cells, layers.filled(cells, own),
                                      residuals.base, *residuals.schemes, parachute);
    for (int i = 0; i < size; ++i)
      result[i] = (1. - share) * result[i] + share * parachute[i];
  }

  void linearise_cells(const Index batch, const FieldOf<dim> &state, const FieldOf<dim> &scales,
                       const AddBlock &add)
  {
    const CellBatch<dim, degree> &cells = batches.cells[batch];
    const Pack share = damped_shares(batch);
    auto own_side = batches.faces[batch];
    for (auto &face : own_side)
      face.other_slopes = {};
    const auto residual_of = [&](const Values &own, Values &result)
    {
      CellFlux<dim, degree> flux;
      residuals.galerkin(cells, own_side, own, state, flux, result);

      blend(batch, own, state, share, result);
    };

    Values own;
    Values sizes;
    Values centre;
    batches.read(cells, state, own);
    batches.read(cells, scales, sizes);
    residual_of(own, centre);
    for (int j = 0; j < size; ++j)
      for (int b = 0; b < n_variables; ++b)
      {
        Values &column = columns[j * n_variables + b];
        const Pack value = own[j][b];
        own[j][b] += nudge * sizes[j][b];
        residual_of(own, column);
        const Pack inverse_step = 1. / (own[j][b] - value);
        own[j][b] = value;
        for (int i = 0; i < size; ++i)
          column[i] = inverse_step * (column[i] - centre[i]);
      }
    for (Index lane = 0; lane < lanes && batch * lanes + lane < space.mesh.n_owned; ++lane)
      add(batch * lanes + lane, reinterpret_cast<const double *>(columns.data()) + lane, lanes);
  }

  /// `nudged` holds the state and `sum` zeros, before and after.
  void linearise_terms(const Index cell, const FieldOf<dim> &scales, FieldOf<dim> &nudged,
                       FieldOf<dim> &sum, const AddBlock &add)
  {
    const double share = damped_shares(cell / lanes)[cell % lanes];
    const Index *points = space.points(cell);
    const auto residual_of = [&]
    {
      add_terms(cell, share, nudged, sum);
      std::array<State<dim>, size> result;
      for (int i = 0; i < size; ++i)
        result[i] = to_vector<n_variables>(std::exchange(sum[points[i]], RecordOf<dim>{}));
      return result;
    };

    const auto centre = residual_of();
    std::array<std::array<State<dim>, size>, size * n_variables> block;
    for (int j = 0; j < size; ++j)
      for (int b = 0; b < n_variables; ++b)
      {
        const double value = nudged[points[j]][b];
        nudged[points[j]][b] += nudge * scales[points[j]][b];
        const auto column = residual_of();
        for (int i = 0; i < size; ++i)
          block[j * n_variables + b][i] =
              1 / (nudged[points[j]][b] - value) * (column[i] - centre[i]);
        nudged[points[j]][b] = value;
      }
    add(cell, block[0][0].entries.data(), 1);
  }

  const Space<dim> &space;
  Residuals<dim, degree> residuals;
  const Batches<dim, degree> &batches;
  SteadyDetector<dim, degree> detector;
  ExchangeOf<dim> interface;

  /// What the cascade allows.
  double least_share;
  double most_share;
  /// Not at degree 1, which starts every run, and has to stay positive while shocks form.
  bool evens_viscosity = dim > 1 && degree > 1 && least_share == 0 &&
                         residuals.settings.rusanov == RusanovForm::sub_cell;

  /// The cells on which some term acts.
  std::vector<Index> with_terms;
  std::vector<Index> undemoted;
  std::vector<Index> one_cell;

  std::vector<Values> columns = std::vector<Values>(size * n_variables);
};
} // namespace

template <int dim>
std::unique_ptr<SteadyResidual<dim>>
SteadyResidual<dim>::create(const Space<dim> &space, const Gas<dim> &gas,
                            const SchemeSettings &scheme, BoundaryFaces<dim> &boundary,
                            const SourceTerms<dim> &sources)
{
  return with_degree(space.lattice.degree,
                     [&](const auto degree) -> std::unique_ptr<SteadyResidual> {
                       return std::make_unique<BlendedResidual<dim, degree>>(space, gas, scheme,
                                                                             boundary, sources);
                     });
}

RDMOOD_INSTANTIATE_DIMS(SteadyResidual);
} // namespace rdmood
