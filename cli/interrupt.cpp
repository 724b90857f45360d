#include "cli/interrupt.hpp"

#include <unistd.h>

#include <csignal>
#include <ctime>
#include <string_view>

#include "cli/commands.hpp"

namespace pfsolve::cli {
namespace {

std::atomic<bool> catching = false;
std::atomic<bool> interrupted = false;
std::atomic<std::int64_t> first_signal = 0;

void on_signal(int number, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(number, &action, nullptr);
}

void interrupt(int /*number*/) {
  // Wrappers such as timeout and mpirun deliver one request twice, so only a later one insists.
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::int64_t milliseconds = 1000 * now.tv_sec + now.tv_nsec / 1000000;
  std::int64_t first = 0;
  if (!catching ||
      (!first_signal.compare_exchange_strong(first, milliseconds) && milliseconds > first + 1000))
    _exit(kInterrupted);
  interrupted = true;
}

void report_lost_mapping(int /*number*/) {
  constexpr std::string_view kMessage =
      "pfsolve: error: a mapped file was cut short while in use, or its disk failed\n";
  [[maybe_unused]] const auto written = write(STDERR_FILENO, kMessage.data(), kMessage.size());
  _exit(kBadData);
}

}  // namespace

void handle_signals() {
  on_signal(SIGINT, interrupt);
  on_signal(SIGTERM, interrupt);
  // A closed terminal ends the work too, unless nohup has said to go on.
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) on_signal(SIGHUP, interrupt);
  on_signal(SIGBUS, report_lost_mapping);
  on_signal(SIGXFSZ, SIG_IGN);
}

const std::atomic<bool>& catch_interrupts() {
  catching = true;
  return interrupted;
}

}  // namespace pfsolve::cli
