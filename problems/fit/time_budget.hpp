#pragma once

#include <algorithm>
#include <limits>

#include "solver/support/stopwatch.hpp"

namespace pfsolve {

/// A time limit that several solves share, counted from when it is made.
class TimeBudget {
 public:
  /// Of a limit on a search and its last fit, what the search may take. The last fit is to more
  /// digits, and takes as long as several of the others.
  static constexpr double kSearchShare = 0.7;

  explicit TimeBudget(double seconds) : seconds_(seconds) {}

  double spent() const { return watch_.seconds(); }
  /// A limit must be positive, and a solve that comes too late still gets its certificate.
  double left() const { return std::max(seconds_ - spent(), std::numeric_limits<double>::min()); }

 private:
  double seconds_;
  Stopwatch watch_;
};

}  // namespace pfsolve
