#include <rdmood/app/detail/stop_state.h>
#include <rdmood/app/stop_signals.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <ctime>
#include <initializer_list>
#include <pthread.h>
#include <string_view>
#include <unistd.h>

namespace rdmood
{
namespace
{
StopState own_stop_state;

/// By the signal itself, so that the shell or the batch system sees the cause.
[[noreturn]] void end_by(const int number)
{
  std::signal(number, SIG_DFL);
  sigset_t just_this;
  sigemptyset(&just_this);
  sigaddset(&just_this, number);
  pthread_sigmask(SIG_UNBLOCK, &just_this, nullptr);
  std::raise(number);
  // The first process of a container outlives that.
  _exit(128 + number);
}

/// `timeout` sends one signal twice in a row: to the process, and to its group.
bool is_second_interrupt()
{
  constexpr double echo_seconds = 0.02;
  timespec clock{};
  clock_gettime(CLOCK_MONOTONIC, &clock);
  const double now = static_cast<double>(clock.tv_sec) + 1e-9 * static_cast<double>(clock.tv_nsec);
  double first = -1;
  return !stop_state->first_interrupt.compare_exchange_strong(first, now) &&
         now - first > echo_seconds;
}

void note_signal(const int number)
{
  if (stop_state->may_end_set_up && stop_state->is_setting_up)
  {
    constexpr std::string_view message =
        "rdmood: A signal ended the set-up, which writes nothing.\n";
    [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
    end_by(number);
  }
  if (number == SIGINT && is_second_interrupt())
    end_by(number);
  stop_state->received = number;
}

bool is_ignored(const int number)
{
  struct sigaction action = {};
  return sigaction(number, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

sigset_t stop_signals()
{
  sigset_t signals;
  sigemptyset(&signals);
  // Even if it is ignored: a script's `rdmood &` ignores SIGINT unasked, and may then send it.
  for (const int number : {SIGINT, SIGTERM, SIGUSR1})
    sigaddset(&signals, number);
  // What nohup or `trap ''` has turned off stays off.
  for (const int number : {SIGHUP, SIGUSR2, SIGALRM, SIGVTALRM, SIGXCPU})
    if (!is_ignored(number))
      sigaddset(&signals, number);
  return signals;
}

void *wait_for_signals(void *mpirun_variable)
{
  const sigset_t signals = stop_signals();
  // At a second signal, Open MPI's mpirun ends without passing one on. Its ranks outlive it by a
  // second.
  const pid_t parent = getppid();
  const timespec pause{0, 20000000};
  for (;;)
    if (const int number =
            sigtimedwait(&signals, nullptr, mpirun_variable != nullptr ? &pause : nullptr);
        number > 0)
      note_signal(number);
    else if (mpirun_variable != nullptr && getppid() != parent)
      note_signal(SIGTERM);
}
} // namespace

StopState *stop_state = &own_stop_state;

void catch_stop_signals()
{
  struct sigaction action = {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  sigemptyset(&action.sa_mask);
  const sigset_t signals = stop_signals();
  for (int number = 1; number < NSIG; ++number)
    if (sigismember(&signals, number) == 1)
      sigaction(number, &action, nullptr);
  // A write beyond a file size limit should fail with a message, like one to a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  // The results matter more than the progress lines, whose reader Ctrl-C ends first.
  std::signal(SIGPIPE, SIG_IGN);
}

void catch_stop_signals_from_the_start()
{
  stop_state->may_end_set_up = true;
  mark_set_up(true);
  catch_stop_signals();
}

void hold_stop_signals()
{
  const sigset_t signals = stop_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

void receive_stop_signals()
{
  catch_stop_signals_from_the_start();
  // Where a limit allows no further thread, the handlers have to do.
  const sigset_t signals = stop_signals();
  if (pthread_t thread{};
      pthread_create(&thread, nullptr, wait_for_signals, std::getenv("OMPI_COMM_WORLD_SIZE")) != 0)
    pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
}

void mark_set_up(const bool is_under_way)
{
  stop_state->is_setting_up = is_under_way;
}

int stop_signal()
{
  return stop_state->received;
}
} // namespace rdmood
