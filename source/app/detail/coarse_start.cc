#include <rdmood/app/detail/coarse_start.h>
#include <rdmood/base/instantiate.h>
#include <rdmood/space/detail/transfer.h>
#include <rdmood/steady/steady_solver.h>

namespace rdmood
{
namespace
{
/// A mesh with fewer cells saves no time, and may have another flow altogether.
constexpr double least_cells = 1000;
/// The fall of the residual after which shocks no longer move.
constexpr double settled_residual = 1e-3;
constexpr int most_coarse_iterations = 150;
} // namespace

template <int dim>
std::optional<FieldOf<dim>> flow_from_coarser_meshes(const Geometry<dim> &geometry,
                                                     const Discretisation<dim> &problem,
                                                     const std::function<bool()> &must_stop)
{
  const Settings &settings = problem.settings;
  std::optional<LooseCells<dim>> flow;
  for (int refinements = 0; refinements < settings.mesh.refinements; ++refinements)
  {
    if (problem.mesh->n_global * std::pow(0.5, dim * (settings.mesh.refinements - refinements)) <
        least_cells)
      continue;
    const Discretisation<dim> coarse(static_cast<const Physics<dim> &>(problem),
                                     geometry.mesh(refinements));
    SteadySolver<dim> solver(*coarse.mesh, coarse.space, coarse.gas, settings.scheme,
                             coarse.conditions, coarse.initial_state(), coarse.sources);
    if (flow)
      solver.start_from(transfer(std::move(*flow), coarse.space, coarse.gas));
    const auto has_settled = [&]
    {
      return solver.progress().degree == settings.scheme.degree &&
             solver.progress().residual < settled_residual;
    };
    for (int iteration = 0; !has_settled(); ++iteration)
    {
      if (iteration == most_coarse_iterations || must_stop())
        return std::nullopt;
      solver.iterate();
    }
    flow = own_cells(coarse.space, solver.state());
  }
  return flow ? std::optional(transfer(std::move(*flow), problem.space, problem.gas))
              : std::nullopt;
}

RDMOOD_INSTANTIATE_FUNCTION(flow_from_coarser_meshes);
} // namespace rdmood
