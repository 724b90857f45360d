#pragma once

#include "pfsolve/solver/types.hpp"

namespace pfsolve {

/// The share of predictions that equal their labels.
double accuracy(const Vector& labels, const Vector& predictions);
double root_mean_squared_error(const Vector& labels, const Vector& predictions);
double mean_absolute_error(const Vector& labels, const Vector& predictions);

}  // namespace pfsolve
