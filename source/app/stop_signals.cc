#include <rdmood/app/stop_signals.h>

#include <csignal>
#include <initializer_list>

namespace rdmood
{
namespace
{
volatile std::sig_atomic_t received = 0;

void note_signal(const int number)
{
  received = number;
  if (number == SIGINT)
    std::signal(SIGINT, SIG_DFL);
}
} // namespace

void catch_stop_signals()
{
  for (const int number : {SIGINT, SIGTERM, SIGUSR1})
    std::signal(number, note_signal);
  // A write beyond a file size limit should fail with a message, like one to a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
}

int stop_signal()
{
  return received;
}
} // namespace rdmood
