#include <rdmood/app/command_line.h>
#include <rdmood/app/convergence.h>
#include <rdmood/app/libraries.h>
#include <rdmood/app/stop_signals.h>

#include <iostream>

namespace
{
constexpr int bad_input = 2;
constexpr int could_not_go_on = 3;

void execute(const int argc, const char *const *argv, const rdmood::Communicator &world)
{
  using namespace rdmood;
  const CommandLine command = parse_command_line(argc, argv);
  if (!command.answer.empty())
  {
    world.on_root([&] { std::cout << command.answer; });
    return;
  }

  ParameterFile file;
  Settings settings;
  world.together(
      [&]
      {
        file = ParameterFile(command.case_file);
        for (const std::string &assignment : command.overrides)
          file.override_with(assignment);
        settings = read_settings(file);
      });

  catch_stop_signals();
  if (command.convergence_levels > 0)
    study_convergence(file, command.convergence_levels, command.options, world, std::cout);
  else
    run_case(settings, command.options, world, std::cout);
}

int report(const std::exception &error, const bool prints, const int status)
{
  if (prints)
    std::cerr << "rdmood: " + std::string(error.what()) + '\n';
  return status;
}
} // namespace

int main(int argc, char **argv)
{
  const rdmood::Libraries libraries;
  const rdmood::Communicator world;
  try
  {
    execute(argc, argv, world);
    return 0;
  }
  catch (const rdmood::InputError &error)
  {
    return report(error, world.is_root(), bad_input);
  }
  catch (const rdmood::RunFailure &error)
  {
    return report(error, world.is_root(), could_not_go_on);
  }
  catch (const std::exception &error)
  {
    // Such as memory running out. The other ranks know nothing of it, and would wait for ever.
    report(error, true, could_not_go_on);
    if (world.size() > 1)
      MPI_Abort(world.handle(), could_not_go_on);
    return could_not_go_on;
  }
}
