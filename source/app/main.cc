#include <rdmood/app/command_line.h>
#include <rdmood/app/convergence.h>
#include <rdmood/app/libraries.h>
#include <rdmood/app/stop_signals.h>

#include <cstdio>
#include <cstdlib>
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
  world.together(
      [&]
      {
        file = ParameterFile(command.case_file);
        for (const std::string &assignment : command.overrides)
          file.override_with(assignment);
      });
  const Settings settings = read_settings(file, world);

  if (command.convergence_levels > 0)
    study_convergence(file, command.convergence_levels, command.options, world, std::cout);
  else
    run_case(settings, command.options, world, std::cout);
}

int report(const char *message, const bool prints, const int status)
{
  // In one write, so that the lines of several ranks do not mix, and without allocating.
  if (prints)
    std::fprintf(stderr, "rdmood: %s\n", message);
  return status;
}

/// For an error on this rank alone. The others know nothing of it, and would wait for ever.
int give_up(const char *message, const rdmood::Communicator &world)
{
  report(message, true, could_not_go_on);
  if (world.size() > 1)
    MPI_Abort(world.handle(), could_not_go_on);
  return could_not_go_on;
}

/// Memory may also run out where nothing can catch it: at start-up, or in a library's threads.
void explain_uncaught_memory_errors()
{
  static const std::terminate_handler usual = std::get_terminate();
  std::set_terminate(
      []
      {
        try
        {
          if (const std::exception_ptr error = std::current_exception())
            std::rethrow_exception(error);
        }
        catch (const std::bad_alloc &)
        {
          std::_Exit(report(rdmood::out_of_memory, true, could_not_go_on));
        }
        catch (...)
        {
          usual();
        }
        usual();
      });
}
} // namespace

int main(int argc, char **argv)
{
  rdmood::catch_stop_signals_from_the_start();
  explain_uncaught_memory_errors();
  const rdmood::Libraries libraries;
  const rdmood::Communicator world;
  try
  {
    execute(argc, argv, world);
    return 0;
  }
  catch (const rdmood::InputError &error)
  {
    return report(error.what(), world.is_root(), bad_input);
  }
  catch (const rdmood::RunFailure &error)
  {
    return report(error.what(), world.is_root(), could_not_go_on);
  }
  catch (const std::bad_alloc &)
  {
    return give_up(rdmood::out_of_memory, world);
  }
  catch (const std::exception &error)
  {
    return give_up(error.what(), world);
  }
}
