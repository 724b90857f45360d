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
  void forget_value() { value_ = std::numeric_limits<double>::infinity(); }

  int failures() const { return failures_; }
  bool stalled() const { return failures_ >= 8; }

 private:
  double value_ = std::numeric_limits<double>::infinity();
  double gap_ = std::numeric_limits<double>::infinity();
  int failures_ = 0;
};

}  // namespace pfsolve
