#pragma once

#include <algorithm>

#include "pfsolve/solver/options.hpp"

/// The one rule for when a gap is small enough.
namespace pfsolve {

inline bool has_default_tolerance(const Options& options) {
  return options.tolerance == kDefaultTolerance;
}

struct GapScales {
  double null_objective;
  /// The objective at the cold start less that now. No constant in the objective changes it.
  double gain;
  /// What the certificate adds to every gap for rounding.
  double rounding;
  /// Otherwise `null_objective` is only a value somewhere, which a constant can bring to 0.
  bool has_null_model = true;

  double least_gap() const {
    constexpr double kRoomForSteps = 4;  // which have their own rounding
    return kRoomForSteps * rounding;
  }

  /// Whether a gap says where the optimum is, and whether the constraint holds it.
  bool resolves(double gap) const {
    constexpr double kShareOfGain = 0.05;  // a multiplier is then right to about a digit
    return gap <= std::max(kShareOfGain * gain, least_gap());
  }

  double target(const Options& options) const {
    if (!has_default_tolerance(options))
      return std::max(options.tolerance * null_objective, options.absolute_tolerance);
    const double scale = has_null_model ? std::min(null_objective, gain) : gain;
    return std::max({kDefaultTolerance * scale, least_gap(), options.absolute_tolerance});
  }

  /// The target once rounding has stalled the steps. Where nothing is to be gained, the gradient's
  /// noise times the set's size can exceed `least_gap`. Nine digits of a typical row's loss then
  /// have to do, which no constant or outlier inflates; it is 0 if there is no such thing.
  double stalled_target(const Options& options, double typical_loss) const {
    constexpr double kRoomForNoise = 10;
    constexpr double kNineDigits = 1e-9;
    if (!has_default_tolerance(options)) return target(options);
    return std::max({target(options), kRoomForNoise * least_gap(), kNineDigits * typical_loss});
  }
};

}  // namespace pfsolve
