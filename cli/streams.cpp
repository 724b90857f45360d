#include "cli/streams.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>

#include "problems/io/descriptor.hpp"

namespace pfsolve::cli {
namespace {

int lost_result = 0;

}  // namespace

void guard_standard_streams() {
  // Ctrl-C ends `tee` too, and the next line of progress would end this program.
  std::signal(SIGPIPE, SIG_IGN);
  // A file would take a closed stream's number, and get its text. The stand-in is opened the wrong
  // way round, so that using it still fails.
  for (const int number : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(number, F_GETFD) < 0) open("/dev/null", number == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

void print_log(std::string_view text) { write_all(STDERR_FILENO, text); }

void print_result(std::string_view text) {
  if (lost_result == 0 && !write_all(STDOUT_FILENO, text)) lost_result = errno;
}

int result_error() { return lost_result; }

}  // namespace pfsolve::cli
