#pragma once

#include "cli/arguments.hpp"

namespace pfsolve::cli {

enum ExitCode { kSuccess = 0, kBadData = 1, kBadUsage = 2, kInterrupted = 130 };

ExitCode train(const Words& words);
ExitCode predict(const Words& words);

}  // namespace pfsolve::cli
