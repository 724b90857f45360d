#pragma once

#include <optional>

#include "solver/passes/passes.hpp"

namespace pfsolve {

/// Each column's, from runs of rows that are spread over the data, since only magnitudes matter.
Vector mean_squares(Passes& passes, const Design& design);

/// Only atoms can follow a set that is stretched by the features' sizes.
inline constexpr Index kMostStretchedWeights = 300;

/// Each feature's size, if some are so much larger than most that they would set every step.
std::optional<Vector> unlike_units(const Vector& squares, Index outputs);

}  // namespace pfsolve
