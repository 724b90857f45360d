#include "solver/support/parallel.hpp"

#include <omp.h>

#include <algorithm>
#include <exception>

#include "solver/support/require.hpp"

namespace pfsolve {

int resolve_threads(int requested) {
  require(requested >= 0, "threads must be positive, or 0 for all processors, not {}", requested);
  return std::min(requested > 0 ? requested : omp_get_max_threads(), omp_get_num_procs());
}

void detail::run_tasks(std::ptrdiff_t count, int threads, Task task, const void* body) {
  if (count <= 1 || threads <= 1) {
    for (std::ptrdiff_t item = 0; item < count; ++item) task(body, item, 0);
    return;
  }
  std::exception_ptr failure;
  // A static schedule gives a core the same rows on every pass, so they stay in its cache.
#pragma omp parallel for num_threads(threads) schedule(static)
  for (std::ptrdiff_t item = 0; item < count; ++item) {
    try {
      task(body, item, omp_get_thread_num());
    } catch (...) {
#pragma omp critical(pfsolve_failure)
      if (!failure) failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace pfsolve
