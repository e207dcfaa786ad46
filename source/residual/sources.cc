#include <rdmood/base/place.h>
#include <rdmood/residual/sources.h>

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

/// At a CFL number of one, a source takes at least this many steps to use a state up.
constexpr double steps_for_a_source = 5;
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
  space.communicator.together(
      [&]
      {
        evaluate(this->terms.gravity, gravity);
        evaluate(this->terms.rates, rates);
      });
}

template <int dim>
void Sources<dim>::evaluate(const typename SourceTerms<dim>::Term &formula, Values &values) const
{
  if (!formula.value || samples.weights.empty())
    return;
  values.list.resize(formula.is_constant ? 1 : samples.weights.size());
  auto next = values.list.begin();
  for (Index cell = 0; next != values.list.end(); ++cell)
  {
    const CellMap<dim> map = space.mesh.map(cell);
    for (const QuadraturePoint &point : samples.rule_of(cell))
      if (next != values.list.end())
        *next++ = to_record(formula.value(map.position(point.coordinates), current_time));
  }
}

template <int dim>
std::string Sources<dim>::warning() const
{
  if (!terms.rates.value || terms.rates.is_constant)
    return "";
  const auto fine_rule = simplex_rule(dim, 1, std::array{16, 7, 5}[dim - 1]);
  // What the scheme adds, the finer total, and the integral of the rate's size.
  std::array<State<dim>, 3> totals{};
  const auto add_cell = [&](const Index cell)
  {
    for (std::size_t point = samples.starts[cell]; point < samples.starts[cell + 1]; ++point)
      totals[0] += samples.weights[point] * to_vector<dim + 2>(rates[point]);
    const CellMap<dim> map = space.mesh.map(cell);
    for (const QuadraturePoint &point : fine_rule)
    {
      const State<dim> part = point.weight * map.measure_at(point.coordinates) *
                              terms.rates.value(map.position(point.coordinates), current_time);
      totals[1] += part;
      for (int c = 0; c < dim + 2; ++c)
        totals[2][c] += std::abs(part[c]);
    }
  };
  space.communicator.together(
      [&]
      {
        for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
          add_cell(cell);
      });
  for (State<dim> &total : totals)
    space.communicator.reduce(total.entries.data(), dim + 2, MPI_SUM);

  using Terms = SourceTerms<dim>;
  for (int c = 0; c < dim + 2; ++c)
    if (std::abs(totals[0][c] - totals[1][c]) > 0.05 * totals[2][c])
      return text(terms.names[c == 0    ? Terms::of_mass
                              : c > dim ? Terms::of_energy
                                        : Terms::of_momentum],
                  " is too narrow for the cells: its total rate is ", totals[0][c],
                  " in the run, but ", totals[1][c],
                  " by a finer quadrature. Widen it, or refine the mesh there.");
  return "";
}

template <int dim>
void Sources<dim>::set_time(const double time)
{
  if (std::exchange(current_time, time) == time)
    return;
  try
  {
    if (terms.gravity.depends_on_time)
      evaluate(terms.gravity, gravity);
    if (terms.rates.depends_on_time)
      evaluate(terms.rates, rates);
  }
  catch (const InputError &error)
  {
    if (this->first_problem.empty())
      this->first_problem = error.what();
  }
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
