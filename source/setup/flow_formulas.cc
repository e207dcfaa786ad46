#include <rdmood/base/place.h>
#include <rdmood/input/text.h>
#include <rdmood/setup/flow_formulas.h>

namespace rdmood
{
void add_components(Formulas &formulas, const UserText &vector, const int dim)
{
  std::vector<std::string> components = split_list(vector.text, ';');
  if (components.empty())
    components.assign(dim, "0");
  for (const std::string &component : components)
    formulas.add({component, vector.origin});
  if (components.size() != static_cast<std::size_t>(dim))
    vector.refuse(text("the mesh has ", dim, " dimension(s), but '", vector.text, "' has ",
                       components.size(), " component(s). Separate them with ';'"));
}

template <int dim>
FlowFormulas<dim>::FlowFormulas(const UserText &definitions, const FlowTexts &texts,
                                const double least_pressure)
    : texts(texts), least_pressure(least_pressure),
      formulas(std::make_shared<Formulas>(definitions, dim))
{
  const auto add_scalar = [&](const UserText &formula) {
    formulas->add({formula.text.empty() ? "1" : formula.text, formula.origin});
  };

  add_scalar(texts.density);
  add_components(*formulas, texts.velocity, dim);
  add_scalar(texts.pressure);
}

template <int dim>
Primitives<dim> FlowFormulas<dim>::finite_value(const Position<dim> &position,
                                                const double time) const
{
  const std::vector<double> &values = formulas->evaluate(position.entries.data(), time);
  Primitives<dim> w{};
  for (int slot = 0; slot < dim + 2; ++slot)
  {
    w[slot] = values[slot];
    if (!(std::abs(w[slot]) <= 1e100))
      refuse(slot, w[slot], position, time, "finite, and at most 1e100 in size");
  }
  w[dim + 1] -= least_pressure;
  return w;
}

template <int dim>
Primitives<dim> FlowFormulas<dim>::operator()(const Position<dim> &position,
                                              const double time) const
{
  const Primitives<dim> w = finite_value(position, time);
  const double pressure = w[dim + 1] + least_pressure;
  if (w[0] <= 0)
    refuse(0, w[0], position, time, "positive");
  if (w[dim + 1] <= 0)
    refuse(dim + 1, pressure, position, time,
           least_pressure == 0 ? "positive"
                               : text("above ", least_pressure, ", minus the Stiffening pressure"));
  // Beyond this the pressure is lost in the rounding of the total energy.
  if (w[dim + 1] < 1e-14 * w[0] * dot(vector_part(w), vector_part(w)))
    refuse(dim + 1, pressure, position, time,
           text("at least 1e-14 times density * speed^2",
                least_pressure == 0 ? "" : text(" above ", least_pressure)));
  return w;
}

template <int dim>
void FlowFormulas<dim>::refuse(const int slot, const double value, const Position<dim> &position,
                               const double time, const std::string &demand) const
{
  const std::array<std::pair<const UserText *, const char *>, 3> quantities{
      {{&texts.density, "density"}, {&texts.velocity, "velocity"}, {&texts.pressure, "pressure"}}};
  const auto [source, name] = quantities.at((slot + dim - 1) / dim);
  source->refuse(text("the ", name, " is ", value, " at ", place(position),
                      time > 0 ? text(" and t = ", time) : "", ", but must be ", demand));
}

RDMOOD_INSTANTIATE_DIMS(FlowFormulas);
} // namespace rdmood
