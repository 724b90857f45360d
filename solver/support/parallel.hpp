#pragma once

#include <cstddef>

namespace pfsolve {

/// The processors' worth of time that the control group allows, rounded up; at least 1.
int processor_quota();

/// `requested`, or if that is zero, OpenMP's default for this thread within the quota. It is never
/// more than the processors that this thread may run on.
int resolve_threads(int requested);

namespace detail {
using Task = void (*)(const void* body, std::ptrdiff_t item, int thread);
void run_tasks(std::ptrdiff_t count, int threads, Task task, const void* body);
}  // namespace detail

/// Calls body(item, thread) for each item in [0, count), with thread < threads. It allocates only
/// to start the team, starts none for one item, and passes an exception on to the caller. Items
/// must not wait for one another, since one thread may come to do them all.
template <class Body>
void parallel_for(std::ptrdiff_t count, int threads, const Body& body) {
  detail::run_tasks(
      count, threads,
      [](const void* erased, std::ptrdiff_t item, int thread) {
        (*static_cast<const Body*>(erased))(item, thread);
      },
      &body);
}

}  // namespace pfsolve
