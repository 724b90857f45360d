#pragma once

#include "solver/support/parallel.hpp"

namespace pfsolve {

/// Runs a loop on the calling thread and on an OpenMP team that is kept for that thread. Returns
/// false, having done nothing, if the team is in use or cannot be started.
///
/// A solve is thousands of short loops. With a parallel region for each, every loop would end in a
/// barrier, where all spin for milliseconds whenever another program holds one thread's processor.
/// So the team stays in one region and has no barrier: a thread that is late finds its items done
/// by the others, and one that is idle soon sleeps.
bool share_with_workers(std::ptrdiff_t count, int threads, detail::Task task, const void* body);

}  // namespace pfsolve
