#pragma once

#include <fmt/format.h>

#include "pfsolve/problems/data/data_error.hpp"
#include "pfsolve/solver/types.hpp"
#include "problems/data/memory_limit.hpp"

namespace pfsolve {

/// Throws if the solver's vectors of this shape cannot fit. The system would grant them one by one,
/// and then kill the process.
inline void require_memory_for(Index features, Index outputs) {
  constexpr double kLeastVectors = 12;

  const double needed = kLeastVectors * sizeof(double) * static_cast<double>(features * outputs);
  if (needed > memory_limit()) {
    throw DataError(fmt::format(
        "out of memory: {} features need at least {:.3g} GB in this set; number them more densely",
        features, needed / 1e9));
  }
}

}  // namespace pfsolve
