#pragma once

#include <fmt/core.h>
#include <unistd.h>

#include "pfsolve/problems/data/data_error.hpp"
#include "pfsolve/solver/types.hpp"

namespace pfsolve {

/// Throws if the solver's vectors of this shape cannot fit. The system would grant them one by one,
/// and then kill the process.
inline void require_memory_for(Index features, Index outputs) {
  constexpr double kLeastVectors = 12;
  static const double present =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  const double needed = kLeastVectors * sizeof(double) * static_cast<double>(features * outputs);
  if (present > 0 && needed > present) {
    throw DataError(fmt::format(
        "out of memory: {} features need at least {:.0f} GB in this set; number them more densely",
        features, needed / 1e9));
  }
}

}  // namespace pfsolve
