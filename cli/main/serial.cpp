#include "cli/commands.hpp"
#include "cli/streams.hpp"

int main(int count, char** words) {
  pfsolve::cli::guard_standard_streams();
  const pfsolve::cli::Outcome outcome = pfsolve::cli::run_program({words + 1, words + count}, {});
  pfsolve::cli::print_log(outcome.error);
  return outcome.code;
}
