#include <cstdio>

#include "cli/commands.hpp"

int main(int count, char** words) {
  const pfsolve::cli::Outcome outcome = pfsolve::cli::run_program({words + 1, words + count}, {});
  std::fputs(outcome.error.c_str(), stderr);
  return outcome.code;
}
