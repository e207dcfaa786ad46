#include <rdmood/base/place.h>
#include <rdmood/residual/sources.h>
#include <rdmood/space/detail/rough_cells.h>

#include <numeric>
#include <utility>

namespace rdmood
{
namespace
{
/// The force and its work have the same momentum, so gravity heats nothing.
template <int dim>
RDMOOD_INLINE RecordOf<dim> pull_on(const RecordOf<dim> &state, const RecordOf<dim> &gravity)
{
  RecordOf<dim> pull = state[0] * gravity;
  double work = 0;
  for (int d = 1; d <= dim; ++d)
    work += state[d] * gravity[d];
  pull[dim + 1] = work;
  return pull;
}

/// Of enclosures at a point. One that is too large for a source clears the flag.
template <int dim>
State<dim> values_of(const Enclosures &range, bool &is_finite)
{
  State<dim> values{};
  for (int c = 0; c < dim + 2; ++c)
    if (range[c].size() <= 1e50)
      values[c] = range[c].low;
    else
      is_finite = false;
  return values;
}

/// At a CFL number of one, a source takes at least this many steps to use a state up.
constexpr double steps_for_a_source = 5;

/// Of a source that moves, with where it was a stage before.
constexpr double least_overlap = 0.6;
} // namespace

template <int dim>
Sources<dim>::Sources(const Space<dim> &space, SourceTerms<dim> terms)
    : Base(space, terms.gravity.value || terms.rates.value), terms(std::move(terms))
{
  if (empty())
    return;
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
    spacings.push_back(CellGeometry<dim>(space.mesh.cells[cell]).smallest_altitude() /
                       space.lattice.degree);
  box = box_of(space.mesh);
  start(this->terms.gravity, gravity);
  start(this->terms.rates, rates);
  if (const std::string problem = space.communicator.first_text(this->first_problem);
      !problem.empty())
    throw InputError(problem);
}

template <int dim>
void Sources<dim>::sample(const EnclosedFunction<dim> &function, const double budget,
                          FieldOf<dim> &list, const bool may_warn)
{
  RoughCells<dim> rough(space, function, budget);
  list.resize(std::max<std::size_t>(samples.weights.size(), 1));
  try
  {
    for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
    {
      const CellMap<dim> map = space.mesh.map(cell);
      const std::vector<QuadraturePoint> &rule = samples.rule_of(cell);
      RecordOf<dim> *values = &list[samples.starts[cell]];
      for (std::size_t q = 0; q < rule.size(); ++q)
        values[q] = to_record(function.value(map.position(rule[q].coordinates)));
      if (!rough.has(cell))
        continue;
      const FineRule<dim> fine = rough.rule(cell);
      const double *weights = &samples.weights[samples.starts[cell]];
      const RecordOf<dim> total =
          std::inner_product(weights, weights + rule.size(), values, RecordOf<dim>{});
      if (!fine.differs_from(
              to_vector<dim + 2>(total / std::accumulate(weights, weights + rule.size(), 0.))))
        continue;
      const auto means = fine.means(space, cell, JumpProjection::sub_cell);
      for (std::size_t q = 0; q < rule.size(); ++q)
        values[q] = std::inner_product(means.begin(), means.begin() + space.lattice.size,
                                       rule[q].basis.begin(), RecordOf<dim>{});
    }
  }
  catch (const InputError &error)
  {
    if (this->first_problem.empty())
      this->first_problem = error.what();
  }
  using Terms = SourceTerms<dim>;
  if (may_warn && space.communicator.first_text(this->first_problem).empty())
    for (const int slot : rough.doubtful_slots())
      doubt = text(terms.names[slot == 0    ? Terms::of_mass
                               : slot > dim ? Terms::of_energy
                                            : Terms::of_momentum],
                   " is too narrow for the cells, so its total may be off by several per cent. "
                   "Widen it, or refine the mesh there.");
}

template <int dim>
void Sources<dim>::start(const Term &formula, Values &values)
{
  if (!formula.value)
    return;
  if (formula.is_constant)
    return space.communicator.together([&] { values.list[0] = to_record(formula.value({}, 0)); });
  const bool is_rate = &values == &rates;
  const auto at_start = [&](const Position<dim> &x) { return formula.value(x, 0); };
  sample({at_start, is_rate ? formula.enclose : nullptr}, RoughCells<dim>::budget_for_once,
         values.list, is_rate);
  if (!formula.depends_on_time || !formula.is_product)
    return;

  // The factor of the position is then integrated once and for all.
  const auto enclose = [&](Region region)
  {
    region.factor = Factor::of_position;
    return formula.enclose(region);
  };
  bool is_finite = true;
  const auto shape = [&](const Position<dim> &x)
  {
    Region point;
    point.include(x);
    return values_of<dim>(enclose(point), is_finite);
  };
  sample({shape, is_rate ? Encloser(enclose) : nullptr}, RoughCells<dim>::budget_for_once,
         values.shape, is_rate);
  if (space.communicator.min(is_finite ? 1 : 0) == 0)
    values.shape = {};
  evaluate(formula, values);
}

template <int dim>
void Sources<dim>::evaluate(const Term &formula, Values &values)
{
  if (!values.shape.empty())
  {
    Region now = Region().during(current_time, current_time);
    now.factor = Factor::of_time;
    bool is_finite = true;
    const RecordOf<dim> factor = to_record(values_of<dim>(formula.enclose(now), is_finite));
    for (std::size_t q = 0; is_finite && q < values.shape.size(); ++q)
      values.list[q] = factor * values.shape[q];
    if (is_finite)
      return;
  }
  const auto value = [&](const Position<dim> &x) { return formula.value(x, current_time); };
  const auto enclose = [&](const Region &region)
  { return formula.enclose(region.during(current_time, current_time)); };
  sample({value, formula.enclose && &values == &rates ? Encloser(enclose) : nullptr},
         RoughCells<dim>::budget_for_a_stage, values.list, false);
}

template <int dim>
void Sources<dim>::list_forcings(std::vector<Forcing> &forcings) const
{
  for (const Term *formula : {&terms.gravity, &terms.rates})
    if (formula->depends_on_time && formula->enclose)
      forcings.push_back({formula->enclose, box});
}

template <int dim>
bool Sources<dim>::changes_between(const Term &formula, const double first, const double last)
{
  if (!formula.depends_on_time || first == last || !formula.enclose)
    return formula.depends_on_time && first != last;
  Region region = box.during(std::min(first, last), std::max(first, last));
  region.signals = &signals;
  signals.clear();
  formula.enclose(region);
  return std::any_of(signals.begin(), signals.end(),
                     [](const Enclosure &signal) { return signal.width() != 0; });
}

template <int dim>
void Sources<dim>::set_time(const double time)
{
  const double before = std::exchange(current_time, time);
  if (changes_between(terms.gravity, before, time))
    evaluate(terms.gravity, gravity);
  if (changes_between(terms.rates, before, time))
    evaluate(terms.rates, rates);
}

template <int dim>
bool Sources<dim>::moves_too_far(const double first, const double last)
{
  if (terms.rates.is_product || !terms.rates.enclose || !changes_between(terms.rates, first, last))
    return false;
  set_time(first);
  earlier_rates = rates.list;
  set_time(last);
  // Of each rate's size: its two totals, and what they have in common.
  std::array<State<dim>, 3> sums{};
  for (std::size_t q = 0; q < samples.weights.size(); ++q)
    for (int c = 0; c < dim + 2; ++c)
    {
      const double earlier = samples.weights[q] * std::abs(earlier_rates[q][c]);
      const double later = samples.weights[q] * std::abs(rates[q][c]);
      sums[0][c] += earlier;
      sums[1][c] += later;
      sums[2][c] += std::min(earlier, later);
    }
  space.communicator.reduce(sums[0].entries.data(), 3 * (dim + 2), MPI_SUM);
  for (int c = 0; c < dim + 2; ++c)
    if (sums[2][c] < least_overlap * std::min(sums[0][c], sums[1][c]))
      return true;
  return false;
}

template <int dim>
RDMOOD_INLINE RecordOf<dim> Sources<dim>::rate(const RecordOf<dim> &u,
                                               const std::size_t sample) const
{
  return needs_state() ? rates[sample] + pull_on<dim>(u, gravity[sample]) : rates[sample];
}

template <int dim>
RDMOOD_INLINE RecordOf<dim> Sources<dim>::mean(const Values &values, const Index cell,
                                               const int point) const
{
  return values.list.size() == 1
             ? values[0]
             : Base::mean(cell, point, [&](const std::size_t sample) { return values[sample]; });
}

template <int dim>
RDMOOD_INLINE RecordOf<dim> Sources<dim>::point_rate(const RecordOf<dim> &u, const Index cell,
                                                     const int point) const
{
  return mean(rates, cell, point) + pull_on<dim>(u, mean(gravity, cell, point));
}

template <int dim>
RecordOf<dim> Sources<dim>::integral(const Index cell, const int point) const
{
  return samples.lumped[std::size_t(cell) * space.lattice.size + point] * mean(rates, cell, point);
}

template <int dim>
double Sources<dim>::fastest_rate(const FieldOf<dim> &state) const
{
  return steps_for_a_source * strongest(state).rate;
}

template <int dim>
typename Sources<dim>::Strongest Sources<dim>::strongest(const FieldOf<dim> &state) const
{
  using Terms = SourceTerms<dim>;
  Strongest found;
  for (Index cell = 0; !empty() && cell < space.mesh.n_owned; ++cell)
    for (int i = 0; i < space.lattice.size; ++i)
    {
      // Rates are compared as fractions, since nearly all of them lose.
      const auto offer = [&](const double change, const double size,
                             const typename Terms::Kind kind, const bool drains)
      {
        if (change > found.rate * size)
          found = {change / size, kind, drains, cell, i};
      };
      const State<dim> u = to_vector<dim + 2>(state[space.points(cell)[i]]);
      const State<dim> rate = to_vector<dim + 2>(mean(rates, cell, i));
      const Vector<dim> pull = vector_part(to_vector<dim + 2>(mean(gravity, cell, i)));
      const Vector<dim> momentum = vector_part(u);

      // A push that lasts an Euler step takes its square from the internal energy.
      const double heat = u[0] * u[dim + 1] - 0.5 * dot(momentum, momentum);
      const double square = found.rate * found.rate * 2 * heat;
      if (u[0] * u[0] * dot(pull, pull) > square)
        offer(u[0] * norm(pull), std::sqrt(2 * heat), Terms::of_gravity, false);
      if (!terms.rates.value)
        continue;
      offer(norm(vector_part(rate)), std::sqrt(2 * heat), Terms::of_momentum, false);
      offer(dot(vector_part(rate), momentum), heat, Terms::of_momentum, true);
      offer(-rate[0] * u[dim + 1], heat, Terms::of_mass, true);
      offer(-rate[dim + 1] * u[0], heat, Terms::of_energy, true);

      // Heating is harmless until the sound that it brings outruns the step.
      const double spacing = spacings[cell];
      if (rate[dim + 1] > found.rate * found.rate * found.rate * u[0] * spacing * spacing)
        offer(std::cbrt(rate[dim + 1] / (u[0] * spacing * spacing)), 1, Terms::of_energy, false);
    }
  return found;
}

template <int dim>
std::string Sources<dim>::describe(const Strongest &source) const
{
  const char *effect = !source.drains ? "is too strong for the gas"
                       : source.kind == SourceTerms<dim>::of_mass
                           ? "empties the cell"
                           : "takes all the heat from the gas";
  return text(terms.names[source.kind], " ", effect, " at ",
              place(space.position(source.cell, source.point)));
}

template class PointwiseTerm<1, Sources<1>>;
template class PointwiseTerm<2, Sources<2>>;
template class PointwiseTerm<3, Sources<3>>;
RDMOOD_INSTANTIATE_DIMS(Sources);
} // namespace rdmood
