#include <rdmood/app/detail/checks/check.h>
#include <rdmood/app/detail/simulation.h>
#include <rdmood/app/memory.h>
#include <rdmood/restart/result.h>
#include <rdmood/space/detail/transfer.h>

namespace rdmood
{
template <int dim>
Simulation<dim>::Simulation(const Settings &settings, const Communicator &communicator,
                            std::ostream &log)
    : log(log), warnings(settings.warnings), physics(settings),
      geometry(geometry_that_fits<dim>(settings, communicator, log, &warnings))
{
  auto mesh = geometry.mesh(settings.mesh.refinements);
  release_freed_memory();
  problem = std::make_unique<Discretisation<dim>>(physics, std::move(mesh));
  const std::size_t n_printed = warnings.size();
  driver = settings.steady.is_on
               ? make_steady_driver<dim>(*problem, problem->initial_state(), nullptr, &geometry)
               : make_time_driver<dim>(*problem, nullptr, &warnings);
  release_freed_memory();

  const FlowView<dim> view = driver->view();
  for (const auto &entry : view.terms.entries())
    if (const std::string warning = entry.term->warning(); !warning.empty())
      warnings.push_back(warning);
  for (std::size_t i = n_printed; i < warnings.size(); ++i)
    log << "Warning: " << warnings[i] << std::endl;
  files.emplace(*problem, view, log);
}

template <int dim>
void Simulation<dim>::start()
{
  const Settings &settings = physics.settings;
  if (!settings.start_from.empty())
    driver->start_from(
        read_result(settings.start_from, settings.start_origin, problem->space, physics.gas, log));
}

template <int dim>
void Simulation<dim>::resume(const FoundCheckpoint &found)
{
  auto restart = files->load(found);
  driver->resume(std::move(restart.state), restart.clock);
  log << restart.note << std::endl;
}

template <int dim>
void Simulation<dim>::move_to(std::unique_ptr<DistributedMesh<dim>> mesh)
{
  auto next = std::make_unique<Discretisation<dim>>(physics, std::move(mesh));
  driver->move_to(
      *next, transfer(own_cells(problem->space, driver->view().state), next->space, physics.gas));
  files->follow(*next, driver->view());
  problem = std::move(next);
}

template <int dim>
Summary Simulation<dim>::run(const StopRequests &stops, const double setup_seconds,
                             const Remesher &remesher)
{
  Conclusion<dim> conclusion(*files, setup_seconds, log);
  conclusion.summary.warnings = warnings;
  const auto loop = [&]
  {
    watch_flow<dim>({*problem, files->view(), files->record});
    files->write_start();
    while (!driver->is_done())
    {
      driver->advance(*files, stops, log);
      if (auto mesh = remesher ? remesher(geometry, files->view()) : nullptr)
        move_to(std::move(mesh));
    }
    conclusion.write(driver->finish(*files, log));
  };

  files->open();
  conclusion.summary.warnings.insert(conclusion.summary.warnings.end(), files->warnings.begin(),
                                     files->warnings.end());
  try
  {
    Communicator(problem->space.communicator).watch_memory(loop);
  }
  catch (const RunFailure &failure)
  {
    conclusion.write_failure(failure.what());
    throw;
  }
  catch (const InputError &error)
  {
    conclusion.write_failure(error.what());
    throw;
  }
  conclusion.report(driver->position());
  return conclusion.summary;
}

RDMOOD_INSTANTIATE_DIMS(Simulation);
} // namespace rdmood
