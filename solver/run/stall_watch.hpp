#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace pfsolve {

/// The relative error of a long sum of losses.
inline constexpr double kValueNoise = 1e-14;

/// Counts the steps in a row that lowered neither the value, beyond rounding, nor the best gap.
class StallWatch {
 public:
  void observe(double value, double gap) {
    const bool progress = value < value_ - kValueNoise * std::abs(value) ||
                          (gap < kProgress * gap_ && gap > kLastDigit * std::abs(value));
    if (progress) gap_ = std::min(gap_, gap);
    value_ = std::min(value_, value);
    failures_ = progress ? 0 : failures_ + 1;
  }
  /// On a curved set the gap is the square of the distance to the oracle's atom, so that distance
  /// still shows progress once the gap is rounding.
  void observe_distance(double distance) {
    if (distance >= kProgress * distance_) return;
    distance_ = distance;
    failures_ = 0;
  }
  void forget_value() { value_ = std::numeric_limits<double>::infinity(); }

  int failures() const { return failures_; }
  bool stalled() const { return failures_ >= kMostFailures; }

 private:
  /// Noise alone seldom beats the best so far by this factor.
  static constexpr double kProgress = 0.7;
  /// A gap below the value's last digit is noise, however it falls.
  static constexpr double kLastDigit = 1e-16;
  /// Enough for each of the stages' remedies to have had its turn.
  static constexpr int kMostFailures = 8;

  double value_ = std::numeric_limits<double>::infinity();
  double gap_ = std::numeric_limits<double>::infinity();
  double distance_ = std::numeric_limits<double>::infinity();
  int failures_ = 0;
};

}  // namespace pfsolve
