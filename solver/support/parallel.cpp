#include "solver/support/parallel.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>

#include "solver/support/control_group.hpp"
#include "solver/support/require.hpp"
#include "solver/support/workers.hpp"

namespace pfsolve {

int processor_quota() {
  static const auto quota =
      static_cast<int>(std::clamp(std::ceil(ControlGroups().processors()), 1.0, 1e6));
  return quota;
}

int resolve_threads(int requested) {
  require(requested >= 0, "threads must be positive, or 0 for all processors, not {}", requested);
  const int wanted = requested > 0 ? requested : std::min(omp_get_max_threads(), processor_quota());
  return std::min({wanted, omp_get_num_procs(), omp_get_thread_limit()});
}

void detail::run_tasks(std::ptrdiff_t count, int threads, Task task, const void* body) {
  // Within a caller's own parallel region, OpenMP's rule on nesting holds.
  if (count > 1 && threads > 1 && omp_get_active_level() < omp_get_max_active_levels() &&
      share_with_workers(count, threads, task, body))
    return;
  for (std::ptrdiff_t item = 0; item < count; ++item) task(body, item, 0);
}

}  // namespace pfsolve
