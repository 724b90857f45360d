#pragma once

#include <functional>
#include <future>

namespace pfsolve::python {

/// Runs the work on a second thread that belongs to the calling one, with the same affinity. That
/// thread is kept, and with it its OpenMP team; after a fork there is a new one.
std::future<void> run_on_worker(std::function<void()> work);

}  // namespace pfsolve::python
