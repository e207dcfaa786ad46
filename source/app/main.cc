#include <rdmood/app/detail/processor.h>
#include <rdmood/app/libraries.h>
#include <rdmood/base/errors.h>

#include <cstdlib>

#ifndef RDMOOD_HIGHER_LEVELS
#define RDMOOD_HIGHER_LEVELS
#endif

namespace
{
using namespace rdmood;

// These run before any library's own start, which may call our code and may start threads.
// NOLINTNEXTLINE(modernize-avoid-c-arrays)
[[gnu::used, gnu::section(".preinit_array")]] void (*const first_calls[])() = {
    require_this_processor, hold_stop_signals};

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
          std::_Exit(end_with(out_of_memory, could_not_go_on));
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
  explain_uncaught_memory_errors();
  receive_stop_signals();
  const Libraries libraries;
  const Communicator world;
  Program program = nullptr;
  try
  {
    program = fastest_program({RDMOOD_HIGHER_LEVELS}, world);
  }
  catch (const std::runtime_error &error)
  {
    return end_with(error.what(), bad_input, world.is_root());
  }
  return program(argc, argv, *stop_state);
}
