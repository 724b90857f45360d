#pragma once

#include <cstddef>

namespace pfsolve {

/// `requested`, or OpenMP's default if that is zero; never more than there are processors.
int resolve_threads(int requested);

namespace detail {
using Task = void (*)(const void* body, std::ptrdiff_t item, int thread);
void run_tasks(std::ptrdiff_t count, int threads, Task task, const void* body);
}  // namespace detail

/// Calls body(item, thread) for each item in [0, count), with thread < threads. It does not
/// allocate, starts no team for one item, and passes an exception on to the caller.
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
