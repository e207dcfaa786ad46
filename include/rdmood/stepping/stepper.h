#pragma once

#include <rdmood/base/record.h>

namespace rdmood
{
/// A scheme in time, with the cascade inside.
template <typename Values>
class BasicStepper
{
public:
  virtual ~BasicStepper() = default;

  /// Advances `state`, or leaves it alone and returns false if the cascade could not save the step.
  virtual bool try_step(Values &state, double time, double dt) = 0;

  /// How often a step evaluates the whole mesh's residual, without the cascade's repeats.
  virtual int stages() const = 0;

  /// Gives back the memory that holds nothing between steps, until the next one.
  virtual void rest() {}
};

template <int dim>
using StepperOf = BasicStepper<FieldOf<dim>>;
using Stepper = BasicStepper<Field>;
} // namespace rdmood
