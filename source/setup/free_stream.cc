#include <rdmood/setup/boundary_setup.h>
#include <rdmood/setup/flow_formulas.h>
#include <rdmood/setup/free_stream.h>

namespace rdmood
{
template <int dim>
Primitives<dim> free_stream(const Settings &settings)
{
  const CoefficientSettings &wanted = settings.output.coefficients;
  std::vector<FlowTexts> far_fields;
  for (const BoundarySettings &boundary : settings.boundaries)
    if (boundary.type == BoundaryType::inflow)
      far_fields.push_back(
          completed(wanted.free_stream, completed(boundary.outside, settings.initial)));
  const FlowTexts &given = wanted.free_stream;
  if (far_fields.empty() && !given.density.text.empty() && !given.pressure.text.empty())
    far_fields.push_back(given);

  const std::string advice =
      ". Set the free stream's Density, Velocity and Pressure here, as constants";
  std::optional<Primitives<dim>> found;
  for (const FlowTexts &texts : far_fields)
  {
    const FlowFormulas<dim> formulas(settings, texts);
    if (!formulas.is_constant())
      wanted.origin.refuse("the free stream varies in space or time" + advice);
    const Primitives<dim> state = formulas({}, 0);
    if (found && found->entries != state.entries)
      wanted.origin.refuse("the inflows have different states" + advice);
    found = state;
  }
  if (!found)
    wanted.origin.refuse("there is no inflow" + advice);
  if (norm(vector_part(*found)) == 0)
    wanted.origin.refuse("the free stream is at rest" + advice);
  if (settings.mesh.symmetry != Symmetry::plane && dim == 2 &&
      std::abs((*found)[dim]) > 1e-4 * norm(vector_part(*found)))
    wanted.origin.refuse("the free stream is tilted against the axis. With a symmetry, y is the "
                         "radius: an angle of attack needs a 3D mesh");
  (*found)[dim + 1] += settings.material().least_pressure();
  return *found;
}

RDMOOD_INSTANTIATE_FUNCTION(free_stream);
} // namespace rdmood
