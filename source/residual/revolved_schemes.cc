#include <rdmood/element/factored_mass.h>
#include <rdmood/residual/record_sweep.h>
#include <rdmood/residual/revolved_schemes.h>
#include <rdmood/residual/weighted_mass.h>

#include <numeric>

namespace rdmood
{
namespace
{
/// A cell is near the axis if its least girth is below this share of its largest.
constexpr double near_axis = 0.4;

template <int dim, int degree, int face>
RDMOOD_INLINE void add_face_inflow(const SimplexWeight<dim, Pack> &weight,
                                   const CellFlux<dim, degree> &flux, Local<dim, degree> &residual)
{
  constexpr int size = n_control_points(dim - 1, degree);
  constexpr auto points = []
  {
    std::array<int, size> numbers{};
    for (int i = 0; i < size; ++i)
      numbers[i] = Lattice(dim, degree).row_point(face, 0, i);
    return numbers;
  }();
  const WeightedMass<dim - 1, degree> mass(weight.on_face(face), double(dim));
#pragma GCC unroll 4
  for (int c = 0; c < dim + 2; ++c)
  {
    std::array<Pack, size> inward;
#pragma GCC unroll 4
    for (int j = 0; j < size; ++j)
      inward[j] = flux.along_normal(face, points[j])[c];
#pragma GCC unroll 4
    for (int i = 0; i < size; ++i)
      residual[points[i]][c] += mass.row(i, [&](const int j) { return inward[j]; });
  }
}
} // namespace

template <int dim, int degree>
RevolvedSchemes<dim, degree>::RevolvedSchemes(const Batches<dim, degree> &batches,
                                              const Gas<dim> &gas, const ResidualSettings &settings)
    : Plane(batches, gas, settings), power(static_cast<int>(batches.space.mesh.symmetry())),
      girth_slope(unit_girth(batches.space.mesh.symmetry()))
{
  for (const Cells &cells : batches.cells)
  {
    Pack least = cells.girths[0];
    Pack most = least;
    for (const Pack &girth : cells.girths)
    {
      least = smaller(least, girth);
      most = larger(most, girth);
    }
    const bool is_near = degree > 1 && any_of(least < near_axis * most);
    division_of_batch.push_back(is_near ? divisions.size() : no_index);
    if (is_near)
      divisions.push_back(exact_division(cells, least < near_axis * most));
  }
}

template <int dim, int degree>
typename RevolvedSchemes<dim, degree>::Division
RevolvedSchemes<dim, degree>::exact_division(const Cells &cells,
                                             const Pack::mask_type &is_near) const
{
  Division division;
  for (int lane = 0; lane < lanes; ++lane)
  {
    const double scale = 1 / weight_of(cells).mean({})[lane];
    const auto mass = [&](const SimplexWeight<dim, Pack> &weight, const double factor)
    {
      return make_table(size, size,
                        [&](const int i, const int j)
                        {
                          return factor * Tables::mass(i, j) *
                                 weight.mean(Tables::lattice[i], Tables::lattice[j])[lane];
                        });
    };
    const double girth = SimplexWeight<dim, Pack>{1, cells.girths}.mean({})[lane];
    const auto over_girths = [&](const int i, const int j)
    { return i == j ? girth / girth_at(cells, i)[lane] : 0.; };

    // The other lanes interpolate, so that the result does not depend on the batches.
    const Table table = is_near[lane] ? inverse(mass(weight_of(cells), scale)) *
                                            mass(weight_of(cells).lowered(), scale * girth)
                                      : Tables::to_control * make_table(size, size, over_girths) *
                                            Tables::to_lagrange;
    for (int i = 0; i < size; ++i)
      for (int j = 0; j < size; ++j)
        division[i][j][lane] = table(i, j) / girth;
  }
  return division;
}

template <int dim, int degree>
RDMOOD_INLINE Pack RevolvedSchemes<dim, degree>::girth_at(const Cells &cells, const int point)
{
  Pack girth(0.);
#pragma GCC unroll 3
  for (int v = 0; v <= dim; ++v)
    if (Tables::lattice[point][v] != 0)
      girth += double(Tables::lattice[point][v]) / degree * cells.girths[v];
  return girth;
}

template <int dim, int degree>
RDMOOD_INLINE void RevolvedSchemes<dim, degree>::set_widening(
    const Cells &cells, const std::array<Vector<1, Pack>, size> &pushes, Flux &flux) const
{
  std::array<Pack, dim> rises;
  for (int v = 1; v <= dim; ++v)
    rises[v - 1] = cells.girths[v] - cells.girths[0];
  const Pack slope = girth_slope * cells.measure;
  for (int i = 0; i < size; ++i)
  {
    State<dim, Pack> widening = rises[0] * flux.along_normal(1, i);
    for (int v = 2; v <= dim; ++v)
      widening += rises[v - 1] * flux.along_normal(v, i);
    widening[dim] = slope * pushes[i][0];
    flux.widening[i] = widening;
  }
}

template <int dim, int degree>
void RevolvedSchemes<dim, degree>::set_flux(const Cells &cells, const Values &own, Flux &flux) const
{
  Plane::set_flux(cells, own, flux);
  std::array<Vector<2, Pack>, size> radial;
  for (int i = 0; i < size; ++i)
    radial[i] = {{own[i][0], own[i][dim]}};
  set_product<Tables::to_lagrange>(radial, radial);
  std::array<Vector<1, Pack>, size> pushes;
  for (int i = 0; i < size; ++i)
    pushes[i][0] = radial[i][1] * radial[i][1] / radial[i][0];
  set_product<Tables::to_control>(pushes, pushes);
  set_widening(cells, pushes, flux);
}

template <int dim, int degree>
void RevolvedSchemes<dim, degree>::set_convex_flux(const Cells &cells, const Values &own,
                                                   Flux &flux) const
{
  Plane::set_convex_flux(cells, own, flux);
  std::array<Vector<1, Pack>, size> pushes;
  for (int i = 0; i < size; ++i)
    pushes[i][0] = own[i][dim] * own[i][dim] / own[i][0];
  set_widening(cells, pushes, flux);
}

template <int dim, int degree>
template <bool with_widening>
RDMOOD_INLINE void RevolvedSchemes<dim, degree>::test(const Cells &cells, const Flux &flux,
                                                      Values &residual) const
{
  // girth * div F_h has the element's degree, and takes one power from the weight.
  constexpr const auto &raised = sub_cells<dim, degree>;
  const SimplexWeight<dim, Pack> weight = weight_of(cells);
#pragma GCC unroll 1
  for (int c = 0; c < dim + 2; ++c)
  {
    std::array<Pack, size> integrand{};
#pragma GCC unroll 10
    for (int i = 0; i < size && with_widening; ++i)
      integrand[i] = double(weight.power) * flux.widening[i][c];
#pragma GCC unroll 6
    for (std::size_t part = 0; part < raised.size(); ++part)
#pragma GCC unroll 3
      for (int v = 0; v <= dim; ++v)
        integrand[raised[part][v]] += double(Tables::lattice[raised[part][v]][v]) / degree *
                                      cells.girths[v] * flux.divergence[part][c];

    const std::array<Pack, size> defect =
        weight.power == 1 ? FactoredMass<dim, degree>::defect(integrand) : integrand;
#pragma GCC unroll 10
    for (int i = 0; i < size; ++i)
      residual[i][c] = weight.power == 1 ? 1. / size * integrand[i] - defect[i] : integrand[i];
  }
  if (weight.power > 1)
    residual = WeightedMass<dim, degree>(weight.lowered()).times(residual);
}

template <int dim, int degree>
void RevolvedSchemes<dim, degree>::galerkin(const Cells &cells, const Flux &flux,
                                            Values &residual) const
{
  test<true>(cells, flux, residual);
}

template <int dim, int degree>
void RevolvedSchemes<dim, degree>::predict(const Index batch, const Flux &flux,
                                           Values &residual) const
{
  const Cells &cells = this->batches.cells[batch];
  // Lumping alone is exact for constants, which is all that degree 1 needs.
  if constexpr (degree == 1)
    return galerkin(cells, flux, residual);

  Values quotient;
  if (const Index number = division_of_batch[batch]; number != no_index)
    for (int i = 0; i < size; ++i)
    {
      quotient[i] = {};
      for (int j = 0; j < size; ++j)
        quotient[i] += divisions[number][i][j] * flux.widening[j];
    }
  else
  {
    set_product<Tables::to_lagrange>(flux.widening, quotient);
#pragma GCC unroll 10
    for (int i = 0; i < size; ++i)
      quotient[i] = 1. / girth_at(cells, i) * quotient[i];
    set_product<Tables::to_control>(quotient, quotient);
  }

  const SimplexWeight<dim, Pack> weight = weight_of(cells);
  set_product<Tables::lumped_test>(flux.divergence, residual);
#pragma GCC unroll 10
  for (int i = 0; i < size; ++i)
    residual[i] = weight.mean(Tables::lattice[i]) *
                  (residual[i] + Pack(double(weight.power) / size) * quotient[i]);
}

template <int dim, int degree>
void RevolvedSchemes<dim, degree>::mass_defect(const Cells &cells, const Values &rate,
                                               Values &defect) const
{
  defect = WeightedMass<dim, degree>(weight_of(cells), cells.measure).defect(rate);
}

template <int dim, int degree>
void RevolvedSchemes<dim, degree>::add_mass_defect(const Index batch, const LaneMask mask,
                                                   const FieldOf<dim> &rate,
                                                   FieldOf<dim> &sum) const
{
  const Cells &cells = this->batches.cells[batch];
  if (weight_of(cells).power > 1)
  {
    Values values;
    this->batches.read(cells, rate, values);
    mass_defect(cells, values, values);
    return this->batches.add(cells, mask, values, sum);
  }
  std::array<Pack, dim + 1> scaled;
  for (int v = 0; v <= dim; ++v)
    scaled[v] = cells.measure * cells.girths[v];
  sweep_records(
      cells, mask, rate,
      sum, [&](const auto &values, const auto &spread) __attribute__((always_inline)) {
        std::array<typename RecordGroup<dim>::Values, dim + 1> girths;
#pragma GCC unroll 3
        for (int v = 0; v <= dim; ++v)
          girths[v] = spread(scaled[v]);
        return FactoredMass<dim, degree>::defect(values, girths);
      });
}

template <int dim, int degree>
void RevolvedSchemes<dim, degree>::add_inflow(const Cells &cells, const Flux &flux,
                                              Values &residual) const
{
  add_face_inflow<dim, degree, 0>(weight_of(cells), flux, residual);
  add_face_inflow<dim, degree, 1>(weight_of(cells), flux, residual);
  if constexpr (dim == 2)
    add_face_inflow<dim, degree, 2>(weight_of(cells), flux, residual);
}

template <int dim, int degree>
PointWeights<dim, degree> RevolvedSchemes<dim, degree>::point_weights(const Cells &cells) const
{
  PointWeights<dim, degree> weights;
#pragma GCC unroll 10
  for (int i = 0; i < size; ++i)
    weights[i] = weight_of(cells).mean(Tables::lattice[i]);
  return weights;
}

template <int dim, int degree>
void RevolvedSchemes<dim, degree>::add_widening(const Cells &cells, const Values &own,
                                                const Flux &flux, const FlowValues<dim> &base,
                                                Values &residual) const
{
  const SimplexWeight<dim, Pack> slope = weight_of(cells).lowered();
  const double times = slope.power + 1;

  // Outward flow drains a state's internal energy at most at this rate.
  std::array<Pack, size> drains;
  for (int i = 0; i < size; ++i)
  {
    const Primitives<dim, Pack> w = gather<dim + 2>(base.primitives.data(), cells.points[i]);
    drains[i] = girth_slope * cells.measure * larger(w[dim], Pack(0.)) *
                (1. + w[dim + 1] / this->gas.energy(w[0], w[dim + 1]));
    residual[i] += times / size * slope.mean(Tables::lattice[i]) * flux.widening[i];
  }

  // Lumping alone would give the axis none of it. These pairs make a linear velocity exact, and
  // their viscosity keeps the update convex.
  for (const NetEdge &edge : control_net<dim, degree>)
  {
    Exponents towards{};
    towards[edge.b] = 1;
    const Pack coupling = times * edge.weight_i * edge.weight_j * size /
                          (degree * (degree + dim + 1)) *
                          slope.mean(Tables::lattice[edge.i], towards);
    const State<dim, Pack> exchange =
        coupling * (flux.widening[edge.j] - flux.widening[edge.i] +
                    larger(drains[edge.i], drains[edge.j]) * (own[edge.i] - own[edge.j]));
    residual[edge.i] += exchange;
    residual[edge.j] -= exchange;
  }
}

template <int dim, int degree>
void RevolvedSchemes<dim, degree>::add_hoop_viscosity(const Cells &cells, const Values &own,
                                                      const FlowValues<dim> &base,
                                                      const bool only_at_jumps,
                                                      Values &residual) const
{
  // A viscosity that treats the radial momentum as a scalar drives gas off the axis, and so seeds a
  // carbuncle. A vector's Laplacian has the friction m / r^2, which cancels that. Inward flow is
  // spared, since the friction would heat an implosion ahead of its shock.
  Pack share(0.5 * weight_of(cells).power);
  Values primitives;
  this->batches.read(cells, base.primitives, primitives);
  if (only_at_jumps)
  {
    Pack least = primitives[0][dim + 1];
    Pack most = least;
    for (const auto &w : primitives)
    {
      least = smaller(least, w[dim + 1]);
      most = larger(most, w[dim + 1]);
    }
    share *= smaller(Pack(1.), 2. - 2. * least / most);
  }

  const NetViscosity<dim, degree> viscosity(this->gas, cells, primitives);
  std::array<Pack, size> frictions{};
  for (const NetEdge &edge : control_net<dim, degree>)
  {
    const Pack rise = (cells.girths[edge.a] - cells.girths[edge.b]) * (1. / degree);
    frictions[edge.i] += viscosity(edge) * rise * rise;
    frictions[edge.j] += viscosity(edge) * rise * rise;
  }
  // The floor keeps the friction as slow as the viscosity, for a point that is very near the axis.
  Pack floor(0.);
  for (int v = 0; v <= dim; ++v)
    floor = larger(floor, abs(cells.girths[v] - cells.girths[(v + 1) % (dim + 1)]) * (1. / degree));
  for (int i = 0; i < size; ++i)
  {
    const Pack girth = larger(girth_at(cells, i), floor);
    residual[i][dim] += share * weight_of(cells).mean(Tables::lattice[i]) * frictions[i] /
                        (girth * girth) * larger(own[i][dim], Pack(0.));
  }
}

template <int dim, int degree>
Pack RevolvedSchemes<dim, degree>::longest_equal_coupling(const Cells &cells) const
{
  constexpr const Lattice &lower = bernstein::Tables<dim, degree - 1>::lattice;
  const SimplexWeight<dim, Pack> weight = weight_of(cells);
  std::array<Vector<dim, Pack>, size> gradients{};
  for (int part = 0; part < lower.size; ++part)
    for (int v = 0; v <= dim; ++v)
      gradients[sub_cells<dim, degree>[part][v]] +=
          double(degree) / lower.size * weight.mean(lower[part]) * cells.normal(v);

  Pack longest(0.);
  for (int i = 0; i < size; ++i)
    for (int j = 0; j < size; ++j)
      if (i != j)
        longest = larger(longest, norm(gradients[j]) * weight.mean(Tables::lattice[i]) /
                                      weight.mean(Tables::lattice[i], Tables::lattice[j]));
  return longest / (double(size) * weight.mean({}));
}

template <int dim, int degree>
void RevolvedSchemes<dim, degree>::rusanov(const Cells &cells, const Values &own, const Flux &flux,
                                           const FlowValues<dim> &base, Values &residual) const
{
  const SimplexWeight<dim, Pack> weight = weight_of(cells);
  const PointWeights<dim, degree> weights = point_weights(cells);
  const auto add_viscosity = [&](const int i, const int j, const Pack &viscosity)
  {
    const State<dim, Pack> exchange = viscosity * (own[i] - own[j]);
    residual[i] += exchange;
    residual[j] -= exchange;
  };

  if (this->settings.rusanov == RusanovForm::sub_cell)
  {
    set_product<Tables::lumped_test>(flux.divergence, residual);
    for (int i = 0; i < size; ++i)
      residual[i] = weights[i] * residual[i];
    Values primitives;
    this->batches.read(cells, base.primitives, primitives);
    const NetViscosity<dim, degree> viscosity(this->gas, cells, primitives);
    for (const NetEdge &edge : control_net<dim, degree>)
      add_viscosity(
          edge.i, edge.j,
          viscosity(edge, edge.weight_i * weights[edge.i], edge.weight_j * weights[edge.j]));
    return add_widening(cells, own, flux, base, residual);
  }

  test<false>(cells, flux, residual);
  const bool is_equal = this->settings.rusanov == RusanovForm::equal_shares;
  if (is_equal)
  {
    const State<dim, Pack> total =
        std::accumulate(residual.begin(), residual.end(), State<dim, Pack>{});
    for (int i = 0; i < size; ++i)
      residual[i] = weights[i] / (double(size) * weight.mean({})) * total;
  }
  Pack speed(0.);
  for (int i = 0; i < size; ++i)
    speed = larger(speed, gather(base.wave_speeds.data(), cells.points[i]));
  const Pack alpha = speed * (is_equal ? longest_equal_coupling(cells) : cells.coupling);
  for (int i = 0; i < size; ++i)
    for (int j = 0; j < i; ++j)
      add_viscosity(i, j, alpha * weight.mean(Tables::lattice[i], Tables::lattice[j]));
  add_widening(cells, own, flux, base, residual);
}

RDMOOD_INSTANTIATE(RevolvedSchemes);
} // namespace rdmood
