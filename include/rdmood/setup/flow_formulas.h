#pragma once

#include <rdmood/input/settings.h>

namespace rdmood
{
/// A state that the user gave as formulas. Copies share their parsers.
template <int dim>
class FlowFormulas
{
public:
  /// Without a formula, the velocity is zero, and the density and pressure are one.
  FlowFormulas(const UserText &definitions, const FlowTexts &texts);

  bool depends_on_time() const { return formulas->depends_on_time(); }
  bool is_constant() const { return formulas->is_constant(); }

  /// Throws an InputError with the place unless it is finite, with positive density and pressure.
  Primitives<dim> operator()(const Position<dim> &position, double time) const;

  /// The same, but an exact solution may hold a vacuum or have no pressure.
  Primitives<dim> finite_value(const Position<dim> &position, double time) const;

private:
  [[noreturn]] void refuse(int slot, double value, const Position<dim> &position, double time,
                           const char *demand) const;

  FlowTexts texts;
  std::shared_ptr<Formulas> formulas;
};
} // namespace rdmood
