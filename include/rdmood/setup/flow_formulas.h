#pragma once

#include <rdmood/input/settings.h>

namespace rdmood
{
/// Appends a formula for each component, or zeros if there is no text.
void add_components(Formulas &formulas, const UserText &vector, int dim);

/// A state that the user gave as formulas. Copies share their parsers.
template <int dim>
class FlowFormulas
{
public:
  /// Without a formula, the velocity is zero, and the density and pressure are one. The results'
  /// pressures are measured from `least_pressure`.
  FlowFormulas(const UserText &definitions, const FlowTexts &texts, double least_pressure = 0);

  /// With the case's definitions and gas.
  FlowFormulas(const Settings &settings, const FlowTexts &texts)
      : FlowFormulas(settings.definitions, texts, settings.material().least_pressure())
  {
  }

  bool depends_on_time() const { return formulas->depends_on_time(); }
  bool is_constant() const { return formulas->is_constant(); }

  /// Throws an InputError with the place unless it is finite, with positive density and pressure.
  Primitives<dim> operator()(const Position<dim> &position, double time) const;

  /// Of the true pressure.
  Encloser encloser() const
  {
    return [shared = formulas](const Region &region) { return shared->enclose(region); };
  }

  /// As operator(), but an exact solution may hold a vacuum or have no pressure.
  Primitives<dim> finite_value(const Position<dim> &position, double time) const;

private:
  [[noreturn]] void refuse(int slot, double value, const Position<dim> &position, double time,
                           const std::string &demand) const;

  FlowTexts texts;
  double least_pressure;
  std::shared_ptr<Formulas> formulas;
};
} // namespace rdmood
