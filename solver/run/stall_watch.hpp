#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace pfsolve {

/// Counts the steps in a row that lowered neither the value, beyond rounding, nor the best gap.
class StallWatch {
 public:
  void observe(double value, double gap) {
    const bool progress = value < value_ - 1e-14 * std::abs(value) ||
                          (gap < 0.7 * gap_ && gap > 1e-16 * std::abs(value));
    if (progress) gap_ = std::min(gap_, gap);
    value_ = std::min(value_, value);
    failures_ = progress ? 0 : failures_ + 1;
  }
  /// On a curved set the gap is the square of the distance to the oracle's atom, so that distance
  /// still shows progress once the gap is rounding.
  void observe_distance(double distance) {
    if (distance >= 0.7 * distance_) return;
    distance_ = distance;
    failures_ = 0;
  }
  void forget_value() { value_ = std::numeric_limits<double>::infinity(); }

  int failures() const { return failures_; }
  bool stalled() const { return failures_ >= 8; }

 private:
  double value_ = std::numeric_limits<double>::infinity();
  double gap_ = std::numeric_limits<double>::infinity();
  double distance_ = std::numeric_limits<double>::infinity();
  int failures_ = 0;
};

}  // namespace pfsolve
