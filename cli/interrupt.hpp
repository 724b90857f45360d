#pragma once

#include <atomic>

namespace pfsolve::cli {

/// From now on the first SIGINT or SIGTERM sets the returned flag, and a second ends the program.
const std::atomic<bool>& catch_interrupts();

}  // namespace pfsolve::cli
