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

/// Calls work(the number of control points, as a constant).
template <int dim, typename Work>
void with_size(const int degree, const Work &work)
{
  if (degree == 1)
    work(std::integral_constant<int, n_control_points(dim, 1)>());
  else if (degree == 2)
    work(std::integral_constant<int, n_control_points(dim, 2)>());
  else
    work(std::integral_constant<int, n_control_points(dim, 3)>());
}
} // namespace

template <int dim>
Sources<dim>::Sources(const Space<dim> &space, SourceTerms<dim> terms)
    : space(space), terms(std::move(terms))
{
  if (empty())
    return;
  // Both integrate the basis functions as Space does, so a uniform source keeps a gas uniform.
  const int degree = space.lattice.degree;
  straight_rule = simplex_rule(dim, degree, degree + (dim == 1 ? 2 : 1));
  curved_rule = curved_cell_rule(dim, degree);

  starts.push_back(0);
  for (Index cell = 0; cell < space.mesh.n_owned; ++cell)
  {
    const CellMap<dim> map = space.mesh.map(cell);
    for (const QuadraturePoint &point : map.is_curved() ? curved_rule : straight_rule)
      weights.push_back(point.weight * map.measure_at(point.coordinates));
    starts.push_back(weights.size());
    spacings.push_back(map.chord.smallest_altitude() / degree);
    std::copy_n(space.lumped_measures(cell).begin(), space.lattice.size,
                std::back_inserter(lumped));
  }
  space.communicator.together(
      [&]
      {
        sample(this->terms.gravity, gravity);
        sample(this->terms.rates, rates);
      });
}

template <int dim>
const std::vector<QuadraturePoint> &Sources<dim>::rule_of(const Index cell) const
{
  return starts[cell + 1] - starts[cell] == straight_rule.size() ? straight_rule : curved_rule;
}

template <int dim>
void Sources<dim>::sample(const Term &term, Samples &samples) const
{
  if (!term.value || weights.empty())
    return;
  samples.values.resize(term.is_constant ? 1 : weights.size());
  auto next = samples.values.begin();
  for (Index cell = 0; next != samples.values.end(); ++cell)
  {
    const CellMap<dim> map = space.mesh.map(cell);
    for (const QuadraturePoint &point : rule_of(cell))
      if (next != samples.values.end())
        *next++ = to_record(term.value(map.position(point.coordinates), current_time));
  }
}

template <int dim>
std::string Sources<dim>::unresolved() const
{
  if (!terms.rates.value || terms.rates.is_constant)
    return "";
  const auto fine_rule = simplex_rule(dim, 1, std::array{16, 7, 5}[dim - 1]);
  // What the scheme adds, the finer total, and the integral of the rate's size.
  std::array<State<dim>, 3> totals{};
  const auto add_cell = [&](const Index cell)
  {
    for (std::size_t point = starts[cell]; point < starts[cell + 1]; ++point)
      totals[0] += weights[point] * to_vector<dim + 2>(rates[point]);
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
      sample(terms.gravity, gravity);
    if (terms.rates.depends_on_time)
      sample(terms.rates, rates);
  }
  catch (const InputError &error)
  {
    if (first_problem.empty())
      first_problem = error.what();
  }
}

template <int dim>
template <int size, typename Visitor>
RDMOOD_INLINE void Sources<dim>::for_each_sample(const Index cell, const FieldOf<dim> &state,
                                                 const Visitor &visit) const
{
  const Index *points = space.points(cell);
  const bool has_gravity = static_cast<bool>(terms.gravity.value);
  std::size_t next = starts[cell];
  for (const QuadraturePoint &point : rule_of(cell))
  {
    RecordOf<dim> source = rates[next];
    if (has_gravity)
    {
      RecordOf<dim> u{};
#pragma GCC unroll 20
      for (int i = 0; i < size; ++i)
        u += point.basis[i] * state[points[i]];
      source += pull_on<dim>(u, gravity[next]);
    }
    visit(point, weights[next++], source);
  }
}

template <int dim>
template <int size>
void Sources<dim>::add_cell(const Index cell, const FieldOf<dim> &state, const double factor,
                            FieldOf<dim> &residual, FieldOf<dim> *predictor) const
{
  std::array<RecordOf<dim>, size> tested{};
  std::array<RecordOf<dim>, size> projection{};
  const auto add_point =
      [&](const QuadraturePoint &point, const double weight, const RecordOf<dim> &source)
  {
    const RecordOf<dim> weighted = weight * source;
#pragma GCC unroll 20
    for (int i = 0; i < size; ++i)
    {
      tested[i] += point.basis[i] * weighted;
      projection[i] += point.projection[i] * source;
    }
  };
  for_each_sample<size>(cell, state, add_point);
  for (int i = 0; i < size; ++i)
  {
    const Index point = space.points(cell)[i];
    residual[point] -= factor * tested[i];
    // As for the flux, lumping is enough at degree 1.
    if (predictor != nullptr)
      (*predictor)[point] -=
          size == dim + 1 ? tested[i] : lumped[std::size_t(cell) * size + i] * projection[i];
  }
}

template <int dim>
void Sources<dim>::add(const FieldOf<dim> &state, FieldOf<dim> &residual,
                       FieldOf<dim> *predictor) const
{
  with_size<dim>(space.lattice.degree,
                 [&](const auto size)
                 {
                   for (Index cell = 0; !empty() && cell < space.mesh.n_owned; ++cell)
                     this->template add_cell<size>(cell, state, 1, residual, predictor);
                 });
}

template <int dim>
void Sources<dim>::add(const std::vector<Index> &cells, const FieldOf<dim> &state,
                       const double factor, FieldOf<dim> &residual) const
{
  if (!empty())
    with_size<dim>(space.lattice.degree,
                   [&](const auto size)
                   {
                     for (const Index cell : cells)
                       this->template add_cell<size>(cell, state, factor, residual, nullptr);
                   });
}

template <int dim>
typename Sources<dim>::CellValues Sources<dim>::projected(const Index cell,
                                                          const FieldOf<dim> &state) const
{
  CellValues values{};
  const auto add_point = [&](const QuadraturePoint &point, double, const RecordOf<dim> &source)
  {
    for (int i = 0; i < space.lattice.size; ++i)
      values[i] += point.projection[i] * source;
  };
  with_size<dim>(space.lattice.degree, [&](const auto size)
                 { this->template for_each_sample<size>(cell, state, add_point); });
  return values;
}

template <int dim>
RDMOOD_INLINE RecordOf<dim> Sources<dim>::mean(const Samples &samples, const Index cell,
                                               const int point) const
{
  if (samples.values.size() == 1)
    return samples[0];
  RecordOf<dim> sum{};
  std::size_t next = starts[cell];
  for (const QuadraturePoint &sample : rule_of(cell))
  {
    sum += weights[next] * sample.basis[point] * samples[next];
    ++next;
  }
  return sum / lumped[std::size_t(cell) * space.lattice.size + point];
}

template <int dim>
void Sources<dim>::add_convex(const std::vector<Index> &cells, const FieldOf<dim> &state,
                              const double factor, FieldOf<dim> &residual) const
{
  const int size = empty() ? 0 : space.lattice.size;
  for (const Index cell : cells)
    for (int i = 0; i < size; ++i)
    {
      const Index point = space.points(cell)[i];
      residual[point] -=
          factor * lumped[std::size_t(cell) * size + i] *
          (mean(rates, cell, i) + pull_on<dim>(state[point], mean(gravity, cell, i)));
    }
}

template <int dim>
void Sources<dim>::widen(const Gas<dim> &gas, const Index cell, const FieldOf<dim> &state,
                         const double dt, RecordOf<dim> &low, RecordOf<dim> &high) const
{
  if (empty())
    return;
  const auto primitives = [&](const RecordOf<dim> &u)
  { return to_record(gas.primitives(to_vector<dim + 2>(u))); };
  RecordOf<dim> fall{};
  RecordOf<dim> rise{};
  for (int i = 0; i < space.lattice.size; ++i)
  {
    const RecordOf<dim> &u = state[space.points(cell)[i]];
    const RecordOf<dim> source = mean(rates, cell, i) + pull_on<dim>(u, mean(gravity, cell, i));
    const RecordOf<dim> change = primitives(u + dt * source) - primitives(u);
    fall = smaller(fall, change);
    rise = larger(rise, change);
  }
  // The detectors take ratios of these bounds.
  for (const int slot : {0, dim + 1})
    fall[slot] = std::max(fall[slot], -0.5 * low[slot]);
  low += fall;
  high += rise;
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

template class Sources<1>;
template class Sources<2>;
template class Sources<3>;
} // namespace rdmood
