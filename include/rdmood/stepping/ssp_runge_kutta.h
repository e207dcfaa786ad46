#pragma once

#include <rdmood/stepping/euler_stage.h>
#include <rdmood/stepping/shu_osher_form.h>
#include <rdmood/stepping/stepper.h>

namespace rdmood
{
/// Strong-stability-preserving Runge-Kutta. The cascade checks each Euler step, and mixing
/// admissible states keeps them admissible.
template <int dim, int degree>
class SspRungeKutta : public StepperOf<dim>
{
public:
  SspRungeKutta(Residuals<dim, degree> &residuals, Cascade<dim> &cascade,
                const SchemeSettings &settings)
      : method(shu_osher_stages(settings.stepping)), euler(residuals, cascade, settings.mass),
        current(residuals.space.make_field())
  {
    if (std::any_of(method.begin(), method.end(), [](const auto &stage) { return stage.saves; }))
      saved = current;
  }

  bool try_step(FieldOf<dim> &state, double time, double dt) override;
  int stages() const override { return static_cast<int>(method.size()); }

  void rest() override
  {
    euler.discard_fields();
    discard(current);
  }

private:
  std::vector<ShuOsherStage> method;
  EulerStage<dim, degree> euler;
  FieldOf<dim> current;
  FieldOf<dim> saved;
};
} // namespace rdmood
