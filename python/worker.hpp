#pragma once

#include <functional>
#include <future>

namespace pfsolve::python {

/// Runs the work on a second thread that belongs to the calling one. That thread is kept, and with
/// it its OpenMP team; after a fork there is a new one.
///
/// OpenMP keeps its workers by thread. In a forked child, a thread that had some before the fork
/// would wait for them for ever, whichever library started them.
std::future<void> run_on_worker(std::function<void()> work);

}  // namespace pfsolve::python
