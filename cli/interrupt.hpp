#pragma once

#include <atomic>

namespace pfsolve::cli {

/// For the program's start. Until there is a model to save, SIGINT, SIGTERM and SIGHUP exit with
/// 130. A file that grows too large, or a mapped one that shrinks, becomes a message.
void handle_signals();

/// From now on the first of those signals sets the returned flag. Another, over a second later,
/// ends the program.
const std::atomic<bool>& catch_interrupts();

}  // namespace pfsolve::cli
